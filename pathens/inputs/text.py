"""From a path to bytes, and from bytes to text, however the file was saved."""

import codecs
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from pathens.errors import InputError

#: Bytes. The largest measured landscapes take a few percent of this.
SIZE_LIMIT = 2**30

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BINARY_FORMATS = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file",
    b"\x1f\x8b": "a gzip archive",
    b"\x89HDF": "an HDF5 file",
    b"%PDF-": "a PDF file",
    b"{\\rtf": "a rich-text document",
}
_CONTROL_CHARACTERS = [chr(code) for code in range(32) if chr(code) not in "\t\n\v\f\r"]

# Python escapes each byte that is not UTF-8 as a surrogate. Five bytes have no meaning in Windows-1252.
_WINDOWS_LETTERS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


@dataclass(frozen=True)
class Source:
    """The contents of an input file, and the name by which messages call it."""

    name: str
    data: bytes = field(repr=False)

    def has_suffix(self, suffix: str) -> bool:
        return self.name.lower().endswith(suffix)


def read_source(path: Path, name: str | None = None, limit: int = SIZE_LIMIT) -> Source:
    """Read a file of at most `limit` bytes. `name` defaults to the path."""
    name = name or str(path)
    too_large = InputError(f"{name}: the file is larger than the limit of {limit:,} bytes; is it the right file?")
    if "\0" in str(path):
        raise InputError(f"{name!r}: a file name cannot hold a NUL character")
    try:
        if path.is_dir():
            raise InputError(f"{name}: this is a folder; name a file in it")
        if path.stat().st_size > limit:
            raise too_large
        # A pipe reports no size, so the limit is also kept while reading.
        data = bytearray()
        with path.open("rb") as stream:
            while piece := stream.read(2**20):
                data += piece
                if len(data) > limit:
                    raise too_large
    except FileNotFoundError:
        raise InputError(f"{name}: no such file (looked for {path.absolute()})") from None
    except OSError as error:
        raise InputError(f"{name}: cannot read the file: {error.strerror}") from None
    return Source(name, bytes(data))


def decode(source: Source) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or a Windows code page, with "\\n" for every line end.

    A file does not say which code page it uses. Bytes that are not UTF-8 are read as Windows-1252: under any other
    page, digits, separators and English letters are still right, and different names stay different.
    """
    for signature, kind in _BINARY_FORMATS.items():
        if source.data.startswith(signature):
            raise InputError(f"{source.name}: this is {kind}, not text; save or unpack it as plain text")
    text = _characters(source).replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")  # DOS's end of file
    if found := [text.index(control) for control in _CONTROL_CHARACTERS if control in text]:
        line = text.count("\n", 0, min(found)) + 1
        raise InputError(
            f"{source.name}:{line}: found the control character {ord(text[min(found)]):#04x}, "
            "so the file is binary or damaged; save it as plain UTF-8 text"
        )
    return as_seen(text)


def is_unicode(source: Source) -> bool:
    """False where `decode` has to guess the code page."""
    try:
        source.data.decode(_wide_encoding(source.data) or "utf-8")
    except UnicodeDecodeError:
        return False
    return True


def as_seen(text: str) -> str:
    """Make texts that look the same compare equal: one form for accents, and no invisible characters."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", re.sub("[\ufeff\u200b\u200e\u200f\u2060]", "", text))


def content_lines(text: str) -> list[tuple[int, list[str]]]:
    """The number and the words of each line that has any. A word that starts with "#" begins a comment."""
    bare = re.sub(r"(?<!\S)(#|```).*", "", text)
    return [(number, words) for number, words in enumerate(map(str.split, bare.split("\n")), 1) if words]


def quoted(text: str) -> str:
    """Text from a file, short enough for a message."""
    return '"' + (text if len(text) <= 60 else f"{text[:35]}...{text[-20:]}").replace("\n", " ") + '"'


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _characters(source: Source) -> str:
    if encoding := _wide_encoding(source.data):
        try:
            return source.data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(
                f"{source.name}: the file starts as {encoding.upper()} text but breaks at byte {error.start}; "
                "save it again as UTF-8"
            ) from None
    try:
        return source.data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return source.data.decode("utf-8-sig", "surrogateescape").translate(_WINDOWS_LETTERS)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte in each digit, separator and English letter.
    even, odd = data[:4096:2], data[1:4096:2]
    for high, low, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if high.count(0) > len(high) / 4 + 4 * low.count(0):
            return encoding
    return None
