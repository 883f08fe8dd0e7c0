"""The options of `count` and `extremes`, functions that give tuples, and the two methods."""

import collections

import numpy
import pytest

import alltrees

TREES = alltrees.free(10)


def degrees(tree):
    ends = collections.Counter(vertex for edge in tree.edges for vertex in edge)
    return tuple(numpy.bincount(list(ends.values())))


MINE = {"f": degrees, "g": degrees, "root": lambda tree: tree.parents.count(0)}


def test_count_takes_conditions():
    assert TREES.count(where="caterpillar") == 72
    assert TREES.count(where=["caterpillar", "leaves > 99"]) == 0
    assert TREES[5:50].count(where="root == 2", functions=MINE) == sum(
        tree.parents.count(0) == 2 for tree in TREES[5:50]
    )
    with pytest.raises(TypeError, match="no options"):
        TREES.count(TREES[0], where="caterpillar")


def test_the_options_of_extremes_agree_with_sorting():
    least, most = TREES.extremes("zagreb1")
    assert TREES.extremes("zagreb1", min=True) == least
    assert TREES.extremes("zagreb1", max=True) == most
    assert TREES.extremes("zagreb1", min=True, max=True, top=1) == ([least], [most])
    rows = sorted(((tree.evaluate("zagreb1"), tree) for tree in TREES), key=lambda row: row[0])
    ties = collections.Counter(value for value, _ in rows)
    assert TREES.extremes(
        "zagreb1", min=True, top=3, all=True, show=["root", "f"], functions=MINE
    ) == [
        (value, ties[value], tree, (tree.parents.count(0), degrees(tree)))
        for value, tree in rows
        if value in sorted(ties)[:3]
    ]
    per = TREES.extremes("diameter", per="leaves", max=True, show="wiener")
    assert (list(per), per[2].value, per[2].shown) == (list(range(2, 10)), 9, (165,))
    with pytest.raises(ValueError, match="top"):
        TREES.extremes("wiener", top=1001)


def test_a_function_may_give_a_tuple():
    assert TREES.tally("f", functions=MINE) == TREES.tally("degrees")
    assert TREES.tally("f[1] + root", "len(g)", functions=MINE) == TREES.tally(
        "leaves + root", "max_degree + 1", functions=MINE
    )
    assert not list(
        TREES.find("f != g or f != degrees or not unimodal(f) == unimodal(degrees)", functions=MINE)
    )
    assert TREES.collisions("f", functions=MINE) == TREES.collisions("degrees")
    assert list(TREES.table("f", functions=MINE)["f"]) == [degrees(tree) for tree in TREES]
    assert TREES.extremes("n", per="f", functions=MINE) == TREES.extremes("n", per="degrees")
    assert TREES[0].evaluate("sum(f)", MINE) == 10
    long = {"f": lambda tree: (-(10**30), *range(40), 0)}
    assert TREES.tally("f", functions=long) == {(-(10**30), *range(40)): 106}


@pytest.mark.parametrize(
    "kind, words, expression, function",
    [
        (TypeError, "tuple of integers", "f", lambda tree: (0.5,)),
        (TypeError, "a tuple each time", "f[0]", lambda tree: 3),
        (TypeError, "a tuple each time", "f", lambda tree: (1,) if tree == TREES[9] else 3),
        (ValueError, "sequence", "f + 1", degrees),
        (ValueError, "unknown name weiner", "f[0] + weiner", degrees),
    ],
)
def test_a_tuple_in_the_wrong_place_is_named(kind, words, expression, function):
    with pytest.raises(kind, match=words):
        TREES.tally(expression, functions={"f": function})


def test_tuples_are_saved_and_merged(command):
    # The first shard never calls the function, and one term must not be read back as a number.
    options = {"functions": {"f": lambda tree: (tree.evaluate("leaves"),)}, "where": "leaves > 8"}
    for _ in range(2):
        parts = [
            TREES.shard(index, 3).tally("f", save=f"{index}.json", **options) for index in range(3)
        ]
        assert [part for part in parts if part] == [{(9,): 1}]
    assert command("merge", "0.json", "1.json", "2.json") == ["9\t1"]
    for index in range(2):
        TREES.shard(index, 2).extremes(
            "wiener", max=True, show="f", functions={"f": degrees}, save=f"e{index}"
        )
    assert command("merge", "e0", "e1") == command(
        "extremes", 10, "wiener", "--max", "--show", "degrees"
    )


def test_both_methods_give_the_same_objects():
    expressions = "leaves", "wiener / 7", "sqrt(zagreb2)", "1 + diameter / 10**20"
    rows = [
        list(TREES.tally(*expressions, where="domination > 2", method=method).items())
        for method in ("calculate", "enumerate")
    ]
    assert rows[0] == rows[1]
    large = alltrees.free(90)
    assert sum(large.tally("matching").values()) == large.count() == large.count(threads=1)
    assert alltrees.free(54).count(where="2 * matching == n") == 5990376960443432
    extremes = [TREES.extremes("abc", per="leaves", method=it) for it in ("calculate", "enumerate")]
    assert extremes[0] == extremes[1]
    assert large.extremes("n", min=True).ties == large.count()
    assert list(large.find("leaves == 40", first=3)) == list(alltrees.free(90, leaves=40)[:3])
    for words, ask in [
        ("tree by tree", lambda: TREES.tally("f", functions=MINE, method="calculate")),
        ("range of ranks", lambda: TREES[:9].tally("leaves", method="calculate")),
        ("only by comparing", lambda: TREES.collisions("leaves", method="calculate")),
        ("16 MiB", lambda: large.tally("wiener", "zagreb2", method="calculate", memory="16M")),
        ("method is", lambda: TREES.tally("leaves", method="quick")),
    ]:
        with pytest.raises(ValueError, match=words):
            ask()
