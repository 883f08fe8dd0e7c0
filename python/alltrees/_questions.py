"""Questions about every tree of a family."""

from __future__ import annotations

import abc
import itertools
import os
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, SupportsIndex, TypedDict, overload

from . import _native
from ._functions import Functions, Types, checked, prepared
from ._jobs import results
from ._native import Tree
from ._numbers import whole

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray
    from typing_extensions import Unpack

_MOST_THREADS = 1024
_MOST_TOP = 1000
_LARGEST = 2**64 - 1


class Options(TypedDict, total=False):
    """What every question takes. `help(alltrees.Family)` describes them."""

    where: str | Sequence[str] | None
    functions: Functions | None
    threads: SupportsIndex | None
    method: Literal["calculate", "enumerate"] | None
    memory: SupportsIndex | str | None
    save: str | os.PathLike[str] | None
    versions: Mapping[str, object] | None
    progress: bool | None


class Extreme(NamedTuple):
    """A least or greatest value, how many trees have it, and the first that does."""

    value: int | float
    ties: int
    tree: Tree


class ShownExtreme(NamedTuple):
    """An `Extreme`, with its tree's value of each expression of `show`."""

    value: int | float
    ties: int
    tree: Tree
    shown: tuple[Any, ...]


class Collisions(NamedTuple):
    """How many trees, how many different values, how many trees share theirs, and the most that have one."""

    trees: int
    distinct: int
    shared: int
    largest: int


def _texts(expressions: Sequence[str]) -> list[str]:
    if not expressions or not all(isinstance(text, str) for text in expressions):
        raise TypeError(
            "give one or more expressions, each a string; a function gets its name from functions="
        )
    return list(expressions)


def _bytes(memory: SupportsIndex | str | None) -> int | None:
    if memory is None:
        return None
    return _native.memory_size(memory if isinstance(memory, str) else str(whole("memory", memory)))


class Questions(abc.ABC):
    """The part of a family that goes through its trees on all cores."""

    @abc.abstractmethod
    def _selection(self) -> tuple[_native.Family, tuple[int, int] | None, tuple[int, int] | None]:
        """The whole family, the span of it, and which shard that is, if it is one."""

    def _ask(
        self, start: Callable[[_native.Question], _native.Job], options: Options
    ) -> Iterator[Any]:
        """A question's results. Mistakes in it are raised at once."""
        for unknown in options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {unknown!r}")
        where, threads, save = options.get("where"), options.get("threads"), options.get("save")
        conditions = [where] if isinstance(where, str) or callable(where) else where
        conditions = _texts(conditions) if conditions else []
        count = 0 if threads is None else whole("threads", threads, 1, _MOST_THREADS)
        if (method := options.get("method")) not in (None, "calculate", "enumerate"):
            raise ValueError(f'method is "calculate", "enumerate" or None, not {method!r}')
        size = _bytes(options.get("memory"))
        path = None if save is None else os.fspath(save)
        types: Types = {}
        known_by = None
        if path is not None and prepared(options.get("functions"), types):
            from ._identity import identities

            known_by = identities(options.get("functions") or {}, options.get("versions") or {})

        def typed_job(types: Types) -> _native.Job:
            functions = prepared(options.get("functions"), types, known_by)
            return start(
                _native.Question(*self._selection(), conditions, functions, count, method, size, path)
            )

        def job() -> _native.Job:
            return checked(typed_job, options.get("functions"), types)

        def answer(current: _native.Job) -> Generator[Any, None, None]:
            # A Python function gives integers until it gives a float or a tuple. The question then starts again.
            given = 0
            while True:
                try:
                    for result in itertools.islice(
                        results(current, options.get("progress"), path is not None), given, None
                    ):
                        given += 1
                        yield result
                    return
                except _native.OtherType as error:
                    types[error.args[0]] = error.args[1]
                current = job()

        return answer(job())

    def find(
        self, condition: str, *, first: SupportsIndex | None = None, **options: Unpack[Options]
    ) -> Iterator[Tree]:
        """The trees that meet a condition, in canonical order, as they are found; at most `first`."""
        most = None if first is None else min(whole("first", first), _LARGEST)
        (text,) = _texts([condition])
        return self._ask(lambda question: question.find(text, most), options)

    def tally(self, *expressions: str, **options: Unpack[Options]) -> dict[Any, int]:
        """The number of trees with each value, ascending. For several expressions the keys are tuples.

        Reals that differ but share a float are given as `decimal.Decimal`.
        """
        texts = _texts(expressions)
        rows = self._ask(lambda question: question.tally(texts), options)
        return {values[0] if len(texts) == 1 else tuple(values): trees for values, trees in rows}

    @overload
    def extremes(
        self, expression: str, *, per: None = None, **options: Unpack[Options]
    ) -> tuple[Extreme, Extreme]: ...

    @overload
    def extremes(
        self, expression: str, *, per: str, **options: Unpack[Options]
    ) -> dict[Any, tuple[Extreme, Extreme]]: ...

    @overload
    def extremes(
        self,
        expression: str,
        *,
        per: str | None = None,
        min: bool = False,
        max: bool = False,
        top: SupportsIndex | None = None,
        all: bool = False,
        show: str | Sequence[str] = (),
        **options: Unpack[Options],
    ) -> Any: ...

    def extremes(
        self,
        expression: str,
        *,
        per: str | None = None,
        min: bool = False,
        max: bool = False,
        top: SupportsIndex | None = None,
        all: bool = False,
        show: str | Sequence[str] = (),
        **options: Unpack[Options],
    ) -> Any:
        """The least and the greatest value, as two `Extreme`s. It raises ValueError if there are no trees.

        per       a dict has the result for each value of this expression, ascending
        min, max  only that side, and so no pair
        top       each side is a list of its `top` most extreme values, up to 1000, the most extreme first
        all       each side is a list, with an entry for each tree that has the value, in canonical order
        show      an expression or several: each entry gets a fourth field `shown`, a tuple of their values
        """
        _texts([expression] if per is None else [expression, per])
        texts = _texts([show] if isinstance(show, str) else show) if show else []
        places = None if top is None else whole("top", top, 1, _MOST_TOP)
        rows = self._ask(
            lambda it: it.extremes(
                expression, per, (bool(min), bool(max)), places, bool(all), texts
            ),
            options,
        )

        def entry(value: int | float, ties: int, tree: Tree, shown: list[Any]) -> Any:
            return (
                ShownExtreme(value, ties, tree, tuple(shown))
                if texts
                else Extreme(value, ties, tree)
            )

        def result(ends: list[Any]) -> Any:
            lists = [list(itertools.starmap(entry, end)) for end in ends if end]
            sides = lists if all or places else [entries[0] for entries in lists]
            return tuple(sides) if len(sides) == 2 else sides[0]

        if per is not None:
            return {group[0]: result(ends) for group, *ends in rows}
        for _, *ends in list(rows):
            return result(ends)
        raise ValueError("there are no trees, so there are no extremes")

    def collisions(
        self,
        *expressions: str,
        shard: tuple[SupportsIndex, SupportsIndex] | None = None,
        **options: Unpack[Options],
    ) -> Collisions:
        """How many trees share the values of some expressions, which may include "chromatic_symmetric".

        It works within `memory`: bytes, or text such as "4G"; by default half of what the process may use.
        To split the work, pass `shard=(i, k)`, which takes a part of the values. The trees of a family's own
        `shard` are compared only with each other.
        """
        (counts,) = self._collide(expressions, False, shard, options)
        return Collisions(*counts)

    def collision_classes(
        self,
        *expressions: str,
        shard: tuple[SupportsIndex, SupportsIndex] | None = None,
        **options: Unpack[Options],
    ) -> Iterator[list[Tree]]:
        """For each shared value, the trees that have it, by the first of them. See `collisions`."""
        members = self._collide(expressions, True, shard, options)
        return (
            [tree for _, tree in group] for _, group in itertools.groupby(members, lambda it: it[0])
        )

    def _collide(
        self,
        expressions: Sequence[str],
        is_listed: bool,
        shard: tuple[SupportsIndex, SupportsIndex] | None,
        options: Options,
    ) -> Iterator[Any]:
        texts, part = _texts(expressions), None
        if self._selection()[2] is not None:
            cause = (
                "a shard's trees are compared only with each other: to split the work, pass shard="
            )
            warnings.warn(cause, stacklevel=3)
        if shard is not None:
            index, count = shard
            part = whole("a shard's index", index), whole("the number of shards", count)
        return self._ask(
            lambda question: question.collisions(texts, is_listed, part), options
        )

    def table(
        self,
        *expressions: str,
        dtype: DTypeLike | Mapping[str, DTypeLike] | None = None,
        **options: Unpack[Options],
    ) -> dict[str, NDArray[Any]]:
        """An array for each expression, with a row for each tree in canonical order, for `pandas.DataFrame`.

        With `where`, the rows are those of `find`, so a row's number is no index of the family.
        The arrays are of int64 or float64, or else of Python's ints or tuples. So a condition's is of
        integers, and as an index it picks rows 0 and 1. `dtype` gives another type to all, or as a dict to
        some: `dtype={"caterpillar": bool}` makes a mask. A value that the type cannot hold is an error.
        It raises MemoryError if the table cannot fit, and takes no `save`.
        """
        from ._arrays import column_types, converted

        if "save" in options:
            raise TypeError("a table cannot be saved")
        texts = _texts(expressions)
        types = column_types(texts, dtype)
        columns = zip(
            texts, self._ask(lambda question: question.table(texts), options), strict=True
        )
        return {
            text: converted(it, types[text], text) if text in types else it for text, it in columns
        }
