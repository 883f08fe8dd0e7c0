"""To and from labelled graphs. NetworkX is imported only when it is needed."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, SupportsIndex

from ._family import MAX_ORDER, free
from ._numbers import whole

if TYPE_CHECKING:
    import networkx


def _is_missing(label: object) -> bool:
    """Whether a label is None, or a value that is not equal to itself, such as NaN or pandas' NA."""
    try:
        return label is None or bool(label != label)  # noqa: PLR0124
    except TypeError:
        return True


def numbered(pairs: Iterable[Iterable[Hashable]], root: Hashable | None) -> list[tuple[int, int]]:
    """The edges with their labels numbered from 0, which is the root's if there is one.

    A pair with a missing value, as a root has for its parent in a table, is a vertex and no edge.
    """
    if hasattr(pairs, "columns") or hasattr(pairs, "edges"):
        raise TypeError("give pairs: a frame's `.values`, or for a graph use `Tree.from_networkx`")
    numbers: dict[Hashable, int] = {} if root is None else {root: 0}
    edges = []
    for pair in pairs:
        labels = list(pair)
        if len(labels) != 2:
            raise ValueError(f"an edge has two ends, not {pair!r}")
        ends = [numbers.setdefault(it, len(numbers)) for it in labels if not _is_missing(it)]
        if len(ends) == 2:
            edges.append((ends[0], ends[1]))
        if len(edges) >= MAX_ORDER or len(numbers) > 2 * MAX_ORDER:
            raise ValueError(f"a tree has at most {MAX_ORDER} vertices")
    if root is not None and edges and not any(0 in edge for edge in edges):
        raise ValueError(f"the root {root!r} is not a vertex")
    if numbers:
        _check_size(len(numbers), len(edges))
    return edges


def _check_size(vertices: int, edges: int) -> None:
    if vertices != edges + 1:
        fault = "has a cycle" if edges >= vertices > 0 else "is not connected"
        raise ValueError(f"it is no tree: with {vertices} vertices and {edges} edges, it {fault}")


def edges_of(graph: networkx.Graph[Any], root: Hashable | None) -> list[tuple[Hashable, Hashable]]:
    """The edges, if they leave out no vertex."""
    _check_size(graph.number_of_nodes(), graph.number_of_edges())
    if root is not None and root not in graph:
        raise ValueError(f"the root {root!r} is not a vertex")
    if any(map(_is_missing, graph)):
        raise ValueError("a vertex is NaN or NA, which is a missing value and no label")
    return list(graph.edges())


def graph_of(order: int, edges: list[tuple[int, int]]) -> networkx.Graph[int]:
    """The graph with the vertices from 0 to order - 1."""
    import networkx

    graph: networkx.Graph[int] = networkx.Graph()
    graph.add_nodes_from(range(order))
    graph.add_edges_from(edges)
    return graph


def nonisomorphic_trees(order: SupportsIndex) -> Iterator[networkx.Graph[int]]:
    """A NetworkX graph for each free tree of an order, in place of NetworkX's function.

    As there, order 0 has none, and a negative one raises ValueError at the first graph.
    The trees come in another order, with other labels from 0 to order - 1.
    """
    vertices = whole("the order", order)
    if vertices > 0:
        for tree in free(vertices):
            yield graph_of(vertices, tree.edges)
