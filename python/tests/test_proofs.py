"""Claims about trees of every order."""

import doctest
import math
import os
import signal
import threading

import networkx
import pytest

import alltrees
from alltrees import _proofs

OPEN = "3 * total_domination + 5 * restrained_domination <= 5 * n + 6"


def test_the_docstrings_are_true():
    assert doctest.testmod(_proofs) == (0, 3)


def test_a_verdict_is_true_only_if_proved():
    assert alltrees.prove(2, "zagreb2 <= 8 * n - 15", max_degree=4, where="n > 1", threads=1)
    verdict = alltrees.prove(1, "caterpillar", leaves=(None, 3), where=["n < 12"])
    assert not verdict
    assert (verdict.verdict, verdict.order, verdict.proved_from) == ("false", 7, 12)
    assert verdict.tree == next(iter(alltrees.free(7).find("not caterpillar")))
    verdict = alltrees.prove(3, OPEN, work=0.05)
    assert not verdict
    assert (verdict.verdict, verdict.tree, verdict.proof) == ("undecided", None, None)
    assert verdict.order > 10
    assert "work" in verdict.reason


def roman_domination(graph):
    """By a vertex's label 2, 1, or 0 with a child that has 2, or 0 with none."""
    costs = {}
    for vertex in networkx.dfs_postorder_nodes(graph, 0):
        below = [costs[it] for it in graph[vertex] if it in costs]
        free = sum(min(it[:3]) for it in below)
        helped = free + min((it[0] - min(it[:3]) for it in below), default=math.inf)
        costs[vertex] = (2 + sum(min(it) for it in below), 1 + free, helped, free)
    return min(costs[0][:3])


@pytest.mark.parametrize(("slack", "least"), [(5, 30), (40, 205), (20_000, 100_000)])
def test_networkx_reads_a_counterexample_of_any_order(slack, least):
    verdict = alltrees.prove(3, f"4 * roman_domination <= 3 * n + {slack}")
    graph = networkx.from_sparse6_bytes(verdict.sparse6.encode())
    assert networkx.is_tree(graph)
    assert len(graph) == verdict.order >= least
    assert 4 * roman_domination(graph) > 3 * len(graph) + slack
    assert (verdict.tree is None) == (least > 128)


def is_a_proof(part):
    """A second checker, from the description in docs/proving.md."""
    upper, lower = part["upper"], part["lower"]

    def bounds(summary):
        return [math.inf if it is None else it for it in summary["bounds"]]

    def is_covered(kind, case, order, costs):
        return any(
            it["case"] == case
            and it["order"] >= min(order, part["from"])
            and all(cost <= bounds(it)[to] for to, cost in enumerate(costs))
            for it in part[kind]
        )

    def least(count, pairs):
        return [min((c for at, c in pairs if at == to), default=math.inf) for to in range(count)]

    cases = len(lower["tops"])
    empty = least(cases, [(it, 0) for it in lower["initial"]])
    steps = [("forests", case, 1, empty) for case in upper["initial"]]
    for forest in part["forests"]:
        own, case = bounds(forest), forest["case"]
        for to, cost in upper["roots"][case]:
            roots = [(b, own[q] + c - cost) for q in range(cases) for b, c in lower["roots"][q]]
            steps.append(("branches", to, forest["order"], least(lower["branch_cases"], roots)))
        for other, to in upper["joins"][case]:
            for it in (it for it in part["branches"] if it["case"] == other):
                joins = [
                    (r, own[q] + bounds(it)[b]) for q in range(cases) for b, r in lower["joins"][q]
                ]
                steps.append(("forests", to, forest["order"] + it["order"], least(cases, joins)))
        best = min(own[q] + top for q, top in enumerate(lower["tops"]) if top is not None)
        top = upper["tops"][case]
        if forest["order"] >= part["from"] and top is not None and best > top:
            return False
    return all(is_covered(*step) for step in steps)


def test_the_summaries_convince_another_checker():
    parts = alltrees.prove(3, "domination == packing <= (n + leaves) / 3").proof
    assert len(parts) == 3
    for part in parts:
        assert is_a_proof(part)
        assert not is_a_proof({**part, "forests": part["forests"][:-1]})


def test_bounds_are_typed():
    assert alltrees.bounds(1, "matching", "independence") == [
        alltrees.Bound("proved", "matching == n - independence", "==", (1, 1, -1, 0))
    ]
    with pytest.warns(UserWarning, match="there may be other bounds"):
        found = alltrees.bounds(3, "restrained_domination", "leaves", work=0.2)
    assert {it.verdict for it in found} == {"proved", "undecided"}
    with pytest.warns(UserWarning, match="no tree passes"):
        assert alltrees.prove(3, "False", leaves=1)


@pytest.mark.parametrize(
    ("error", "words", "arguments", "options"),
    [
        (ValueError, "at character 5", (3, "n + wiener > 0"), {}),
        (ValueError, "no set or labelling", (1, "smallest(sets(x + neighbours(x) == 1))"), {}),
        (ZeroDivisionError, "13 1 1", (1, "1 / (leaves != 12)"), {}),
        (ValueError, "first order", (0, "n"), {}),
        (ValueError, "positive", (1, "n"), {"work": math.nan}),
        (ValueError, "empty", (1, "n"), {"leaves": (3, 2)}),
        (TypeError, "string", (1, len), {}),
        (TypeError, "height", (1, "n"), {"height": 3}),
    ],
)
def test_mistakes_are_named(error, words, arguments, options):
    with pytest.raises(error, match=words):
        alltrees.prove(*arguments, **options)


def test_ctrl_c_ends_a_long_search_that_shows_progress(capsys, request):
    # Tests that are started in the background inherit this signal ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, handler))
    timer = threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        alltrees.prove(3, OPEN, work=60, progress=True)
    assert "of the work allowed" in capsys.readouterr().err


def test_a_lean_file_is_that_of_the_command(command, tmp_path):
    command("prove", "2:", "domination <= matching", "--lean", "theirs.lean")
    assert alltrees.prove(2, "domination <= matching", lean=tmp_path / "ours.lean")
    assert (tmp_path / "ours.lean").read_bytes() == (tmp_path / "theirs.lean").read_bytes()
    assert not alltrees.prove(1, "domination <= matching", lean="none.lean")
    with pytest.raises(ValueError, match="cannot yet"):
        alltrees.prove(2, "edge_domination <= matching", lean="none.lean")
    assert not (tmp_path / "none.lean").exists()
