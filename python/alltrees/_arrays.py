"""Giving arrays the type that the user asks for, with no value wrapped or cut off."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy
from numpy.typing import DTypeLike, NDArray


def number_type(dtype: DTypeLike) -> numpy.dtype[Any]:
    wanted = numpy.dtype(dtype)
    if wanted.kind not in "biufcO":
        raise TypeError(f"dtype is a type of numbers, bool or object, not {wanted}")
    return wanted


def column_types(
    expressions: Sequence[str], dtype: DTypeLike | Mapping[str, DTypeLike] | None
) -> dict[str, numpy.dtype[Any]]:
    """The type of each expression that is given one."""
    if not isinstance(dtype, Mapping):
        return {} if dtype is None else dict.fromkeys(expressions, number_type(dtype))
    for unknown in dtype.keys() - expressions:
        raise ValueError(f"dtype has {unknown!r}, which is not among the expressions")
    return {text: number_type(it) for text, it in dtype.items()}  # type: ignore[arg-type]


def converted(array: NDArray[Any], dtype: numpy.dtype[Any], name: str) -> NDArray[Any]:
    """The array in another type. A float may round, and as in a condition, any number but 0 is true."""
    if dtype.kind == "O" or not array.size:
        return array.astype(dtype)
    if isinstance(array.flat[0], tuple):
        raise TypeError(f"{name} is a sequence, so its dtype can only be object")
    if dtype.kind in "iu":
        limits: Any = numpy.iinfo(dtype)
        if array.dtype.kind != "i" and array.dtype.kind != "u" and (array % 1 != 0).any():
            raise ValueError(f"{name} has values that are not whole, which {dtype} cannot hold")
    elif dtype.kind == "b":
        return array.astype(dtype)
    else:
        limits = numpy.finfo(dtype)
    for end in array.min(), array.max():
        if not int(limits.min) <= int(end) <= int(limits.max):
            raise OverflowError(f"{name} has the value {end}, which {dtype} cannot hold")
    return array.astype(dtype)
