"""Bytes to text, and text to numbers."""

import gzip
import math

import numpy as np
import pytest

from pathens.errors import InputError
from pathens.inputs.numbers import parse_numbers
from pathens.inputs.text import Source, decode, read_source

TEXT = "état,µ\n1,2\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(encoding, line_end):
    assert decode(Source("f", TEXT.replace("\n", line_end).encode(encoding))) == TEXT


def test_what_looks_the_same_is_the_same():
    assert decode(Source("f", "e\u0301\u200btat".encode())) == "état"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        # The bytes become the test's name, on which all workers must agree: keep the clock out of them.
        (gzip.compress(b"a,b", mtime=0), "f: this is a gzip archive"),
        (b"\xd0\xcf\x11\xe0....", "f: this is an old or password-protected Office file"),
        (b"genotype,fitness\n00,1\n01,\x002\n", "f:3: found the control character 0x00"),
        (TEXT.encode("utf-16")[:-1], "f: the file starts as UTF-16 text but breaks"),
    ],
)
def test_what_is_not_text_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        decode(Source("f", data))


def test_reading_a_file(tmp_path):
    path = tmp_path / "t.csv"
    path.write_bytes(b"12345")
    assert read_source(path, "t.csv", limit=5) == Source("t.csv", b"12345")
    with pytest.raises(InputError, match="larger than the limit of 4 bytes"):
        read_source(path, limit=4)
    with pytest.raises(InputError, match="no such file"):
        read_source(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_source(tmp_path)


def numbers(cells, **options):
    return parse_numbers(cells, "f", range(2, 2 + len(cells)), "value", **options)


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["1", "-.5", "+2.", "1E-3", "\N{MINUS SIGN}4", "0.0e-400"], {}, [1, -0.5, 2, 0.001, -4, 0]),
        (["1,234", "0,5", "2,5e2"], {}, [1.234, 0.5, 250]),
        (["1,234", "7"], {"decimal_comma": True}, [1.234, 7]),
        (["1.234", "1", "2.500"], {"decimal_comma": True}, [1.234, 1, 2.5]),
        (["", "NA", "n/a", "NaN", "#N/A", "3"], {"optional": True}, [math.nan] * 5 + [3]),
    ],
)
def test_numbers(cells, options, expected):
    np.testing.assert_array_equal(numbers(cells, **options), expected)


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (["950", "1,200"], {}, "f:3: .* decimal comma or a thousands separator"),
        (["950", "1.200"], {"decimal_comma": True}, "f:3: .* decimal point or a thousands separator"),
        (["1,5", "2.5"], {}, "f:2: .* has a comma, but .* line 3 has a point"),
        (["1,234.5"], {}, "f:2: .* has a thousands separator"),
        (["1_2"], {}, "is not a number"),
        (["1", "ND"], {"optional": True}, "f:3: .* or NA if there is none"),
        (["1", "NA"], {}, "f:3: .* every row needs one"),
        (["1", "-Inf"], {}, "f:3: .* is infinite"),
        (["1e999"], {}, "is infinite"),
        (["0", "1e-999"], {}, "f:3: .* would become 0"),
        (["-1"], {"signed": False}, "is negative"),
    ],
)
def test_doubtful_numbers_are_refused(cells, options, message):
    with pytest.raises(InputError, match=message):
        numbers(cells, **options)
