"""The hash that format version 1 knows a function by. It must not change, or those files would not resume.

It misses much that a function can reach, so it decides only where a file has nothing better.
"""

import ctypes
import functools
import hashlib
import types
from typing import Any

_PLAIN = (int, float, str, bytes, type(None))


def version_1_hash(function: Any) -> str:
    try:
        return hashlib.sha256(_essence(function, set())).hexdigest()
    except (ValueError, RecursionError):
        return ""  # No file of version 1 was saved with such a function.


def _essence(thing: Any, seen: set[int]) -> bytes:
    """A function's code, with the functions and plain constants that it names; or its library's bytes."""
    if isinstance(thing, _PLAIN):
        return repr(thing).encode()
    if id(thing) in seen:
        return b""
    seen.add(id(thing))
    thing = getattr(thing, "_pyfunc", getattr(thing, "py_func", thing))
    parts: list[Any]
    if isinstance(thing, tuple):
        parts = list(thing)
    elif isinstance(thing, frozenset):
        parts = sorted(map(repr, thing))
    elif isinstance(thing, types.CodeType):
        parts = [thing.co_code, *thing.co_names, *thing.co_consts]
    elif isinstance(thing, types.FunctionType):
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        named = [thing.__globals__.get(name) for name in thing.__code__.co_names]
        ours = [
            it for it in named if getattr(it, "__module__", thing.__module__) == thing.__module__
        ]
        parts = [thing.__code__, *(thing.__defaults__ or ()), *cells, *ours]
    elif isinstance(thing, functools.partial):
        parts = [thing.func, *thing.args, *thing.keywords, *thing.keywords.values()]
    else:
        return (
            library_bytes(thing)
            or getattr(thing, "__qualname__", type(thing).__qualname__).encode()
        )
    return b"(" + b",".join(_essence(part, seen) for part in parts) + b")"


def library_bytes(function: Any) -> bytes:
    """The file that a ctypes function came from, as the command would know it."""
    owners = getattr(function, "_objects", None)
    for owner in owners.values() if isinstance(owners, dict) else ():
        if isinstance(owner, ctypes.CDLL):
            try:
                with open(owner._name, "rb") as file:
                    return file.read()
            except (OSError, TypeError):
                break
    return b""
