"""How kernels are compiled, and where the compiled code is kept.

numba's own cache goes stale when a function changes in another file, fails on a read-only install, raises on a
damaged entry and races when many jobs start at once. This one is keyed by the source of every module that a
kernel draws on, and holds one self-checking file for each kernel and signature, published by rename.
"""

import contextlib
import hashlib
import os
import pickle
import re
import sys
import tempfile
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import llvmlite
import numba
import numpy as np
from numba.core import compiler, serialize
from numba.core.caching import NullCache
from numba.core.runtime import rtsys
from numba.extending import overload

Function = TypeVar("Function", bound=Callable[..., Any])
#: A whole number in a kernel, where Python's and NumPy's are the same.
Integer = Any

#: Called whenever a kernel has to be compiled, so that a command can explain the wait.
on_compile: list[Callable[[], None]] = []


def kernel(function: Function) -> Function:
    """Compile `function` on its first call. Division by zero gives infinity or NaN, as in NumPy."""
    compiled = numba.njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    if not numba.config.DISABLE_JIT:
        compiled._cache = _KernelCache(function)
    return compiled


def inlined(function: Function) -> Function:
    """A small piece of a kernel, merged into its callers: a real call would count references to every array."""
    return numba.njit(function, error_model="numpy", inline="always")


def reordered(function: Function) -> Function:
    """A piece of a kernel whose sums may be taken in any order, and so in vector registers.

    Only for terms of one sign, where the order costs no accuracy. NaN and infinity keep their meaning.
    """
    return numba.njit(function, error_model="numpy", fastmath={"reassoc", "contract"}, forceinline=True)


def implements(generic: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    """Make kernels that call `generic` use this function when the first argument is a `kind` of named tuple."""

    def register(function: Function) -> Function:
        @overload(generic, strict=False, jit_options={"error_model": "numpy"})
        def choose(first: Any, *rest: Any) -> Any:
            return function if getattr(first, "instance_class", None) is kind else None

        return kernel(function)

    return register


def aligned(count: int, dtype: Any) -> np.ndarray:
    """An empty array of 8-byte numbers that starts on a cache line, with room to load eight from any place in it."""
    memory = np.empty(count + 16, dtype)
    return memory[-memory.ctypes.data % 64 // 8 :][:count]


@cache
def cache_folder() -> Path | None:
    """The first usable folder for compiled code, or None: then every run compiles afresh."""
    user = os.getuid() if hasattr(os, "getuid") else None
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    # For a user without a home, as in some containers, the ~ stays as it is.
    for root in os.environ.get("PATHENS_CACHE_DIR"), home.is_absolute() and home / "pathens":
        if root and _is_writable(folder := Path(root)):
            return folder
    # Cached code is executed, so in a folder that all users share it must be ours alone.
    with contextlib.suppress(OSError):
        folder = Path(tempfile.gettempdir(), f"pathens-{user}")
        if _is_writable(folder) and user in (None, folder.lstat().st_uid):
            return folder
    return None


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


@cache
def _source(module: str) -> bytes:
    stem = Path(__file__).parent.parent.joinpath(*module.split("."))
    files = stem.with_suffix(".py"), stem / "__init__.py"
    return b"".join(path.read_bytes() for path in files if path.is_file())


@cache
def _imports(module: str) -> frozenset[str]:
    return frozenset(re.findall(r"^from (pathens\.[\w.]+) import", _source(module).decode(), re.MULTILINE))


def _sources_behind(modules: set[str]) -> bytes:
    """The source of `modules` and of all of pathens that they import, directly or not."""
    pending = list(modules)
    while pending:
        pending += _imports(pending.pop()) - modules
        modules = modules.union(pending)
    return b"".join(_source(module) for module in sorted(modules))


class _KernelCache(NullCache):
    """The compiled versions of one kernel, behind the interface that numba's dispatcher calls."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        # Read now: were a file replaced before the first call, the old code would be kept under the new key.
        _sources_behind({function.__module__})

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        # A named tuple among the arguments brings the code that `implements` attached to it.
        kinds = [argument.instance_class for argument in signature if hasattr(argument, "instance_class")]
        key = hashlib.sha256(_sources_behind({owner.__module__ for owner in (self.function, *kinds)}))
        # The processor counts too: the nodes of a cluster share a home folder but not an instruction set.
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        target = codegen.magic_tuple(), vars(numba.config)["BOUNDSCHECK"]
        key.update(repr((self.function.__module__, signature, kinds, target, versions)).encode())
        folder = cache_folder()
        return folder and folder / f"{self.function.__name__}-{key.hexdigest()[:24]}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        path = self._path(signature, context.codegen())
        with contextlib.suppress(OSError):
            stored = path.read_bytes() if path else b""
            if stored[:32] == hashlib.sha256(stored[32:]).digest():
                # numba's own cache would also import all that it needs to compile, which takes half a second.
                rtsys.initialize(context)
                return compiler.CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        for notify in on_compile:
            notify()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        path = self._path(signature, compiled.codegen)
        if path is None or compiled.library.has_dynamic_globals:
            return
        payload = serialize.dumps(compiled._reduce())
        draft = path.with_name(f"{path.name}.{uuid.uuid4().hex}")
        try:
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(path)
        except OSError:  # A full disk costs the next run its head start, and nothing else.
            with contextlib.suppress(OSError):
                draft.unlink()
