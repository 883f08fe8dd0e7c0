"""Pickling a user's functions for other machines: lambdas, numba's functions and C libraries too."""

from __future__ import annotations

import ctypes
import functools
import io
import os
import pickle
import socket
from typing import Any

import cloudpickle  # type: ignore[import-untyped]

from ._identity import file_sha256, library_and_symbol

_FUNCTION = ctypes._CFuncPtr  # type: ignore[attr-defined]


def dumps(thing: object) -> bytes:
    stream = io.BytesIO()
    try:
        _Pickler(stream).dump(thing)
    except (pickle.PicklingError, TypeError, ValueError) as error:
        raise TypeError(f"the functions cannot be sent to the workers: {error}") from error
    return stream.getvalue()


@functools.lru_cache(maxsize=4)
def loads(pickled: bytes) -> Any:
    """It remembers the last few, so that a worker compiles a function once for all its tasks."""
    return pickle.loads(pickled)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, thing: Any) -> Any:
        if type(thing).__name__ == "CFunc" and type(thing).__module__.startswith("numba"):
            options = {**thing._compiler.targetoptions, "locals": thing._compiler.locals}
            return _compile, (thing._pyfunc, thing._sig, options)
        if isinstance(thing, ctypes.CDLL):
            # The functions that have been looked up have their own types.
            known = {name: it for name, it in vars(thing).items() if isinstance(it, _FUNCTION)}
            return _load_library, _described(thing._name), known
        if isinstance(thing, _FUNCTION):
            return _reduce_c_function(thing)
        if isinstance(thing, type) and issubclass(thing, ctypes._Pointer):
            return ctypes.POINTER, (thing._type_,)
        return super().reducer_override(thing)


def _compile(function: Any, signature: Any, options: dict[str, Any]) -> Any:
    import numba

    return numba.cfunc(signature, **options)(function)


def _reduce_c_function(function: Any) -> Any:
    found = library_and_symbol(function)
    if found is None:
        raise TypeError(
            "a ctypes function is in no library: give the Python function or the numba cfunc itself"
        )
    path, symbol = found
    types = function.restype, function.argtypes, hasattr(function, "__name__")
    return _load_function, (_described(path), symbol, *types)


def _described(path: str | None) -> tuple[str, str]:
    """A library's whole path, and its SHA-256."""
    if not path or not os.path.isfile(path):
        raise TypeError(f"the library {path} must be loaded by the path of its file")
    return os.path.abspath(path), file_sha256(path)


def _load_library(path: str, sha256: str) -> ctypes.CDLL:
    if file_sha256(path) != sha256:
        raise ValueError(
            f"{path} has another SHA-256 on the worker {socket.gethostname()}: put the same build on each"
        )
    return ctypes.CDLL(path)


def _load_function(
    library: tuple[str, str], symbol: str, result: Any, arguments: Any, has_name: bool
) -> Any:
    function: Any = _load_library(*library)[symbol]
    function.restype = result
    if arguments is not None:
        function.argtypes = arguments
    # A cast function has no name, which is how its `int` is known to be meant.
    if not has_name:
        del function.__name__
    return function
