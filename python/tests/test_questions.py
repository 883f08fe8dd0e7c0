"""Questions, users' functions, and errors."""

import collections
import ctypes
import decimal
import json
import os
import pty
import subprocess
import sys

import numba
import numpy
import pandas
import pytest

import alltrees

TREES = alltrees.free(12)


def plain_tally(function, trees=TREES):
    return collections.Counter(map(function, trees))


def test_each_question_agrees_with_a_loop():
    def value(text):
        return lambda tree: tree.evaluate(text)

    assert TREES.tally("diameter", "degrees", threads=3) == plain_tally(
        lambda tree: (tree.evaluate("diameter"), tree.evaluate("degrees"))
    )
    assert list(TREES.tally("wiener").items()) == sorted(plain_tally(value("wiener")).items())
    found = [tree for tree in TREES if tree.evaluate("leaves == 5 and caterpillar and radius > 3")]
    assert list(TREES.find("leaves == 5", where=["caterpillar", "radius > 3"])) == found
    assert [list(TREES.find("1", first=first)) for first in (0, 3)] == [[], list(TREES[:3])]
    assert list(alltrees.free(16).find("1")) == list(alltrees.free(16))
    assert next(alltrees.free(60).find("leaves == 5")).evaluate("leaves") == 5
    least, most = TREES.extremes("wiener")
    assert (least, most.value) == ((121, 1, max(TREES, key=value("leaves"))), 286)
    per = TREES.extremes("diameter", per="leaves")
    assert {leaves: most.value for leaves, (_, most) in per.items()} == {
        k: 13 - k for k in range(2, 12)
    }


def test_collisions():
    assert TREES.collisions("charpoly", memory="20M")[:3] == (
        551,
        488,
        119,
    )  # OEIS A226594, A006610
    assert TREES.collisions("chromatic_symmetric").shared == 0
    assert sum(TREES.collisions("charpoly", shard=(i, 3)).shared for i in range(3)) == 119
    classes = list(TREES.collision_classes("charpoly"))
    assert sum(map(len, classes)) == 119
    assert all(len({tree.evaluate("charpoly") for tree in trees}) == 1 for trees in classes)


def test_saved_shards_are_the_commands(command):
    for index in range(3):
        part = TREES.shard(index, 3).tally("leaves", where="radius > 2", save=f"{index}.json")
    assert TREES.shard(2, 3).tally("leaves", where="radius > 2", save="2.json") == part
    words = ["tally", 12, "leaves", "--where=radius > 2"]
    assert command("merge", "0.json", "1.json", "2.json") == command(*words)
    assert command(*words, "--shard=1/3", "--save=1.json") == command(*words, "--shard=1/3")
    with pytest.raises(ValueError, match="another question"):
        TREES.tally("leaves", save="0.json")


def test_a_saved_question_knows_its_function():
    def scaled(factor):
        return {"f": lambda tree: factor * tree.evaluate("wiener")}

    answer = TREES.extremes("f", functions=scaled(0.5), save="s.json")
    assert TREES.extremes("f", functions=scaled(0.5), save="s.json") == answer
    with pytest.raises(ValueError, match="its function f, or something"):
        TREES.extremes("f", functions=scaled(2), save="s.json")


@pytest.mark.parametrize("result, scale", [("int64", 2**55), ("int32", -1), ("float64", 0.5)])
def test_a_numba_function(result, scale):
    @numba.cfunc(f"{result}(CPointer(int32), int32)")
    def last(vpar, n):
        return scale * vpar[n]

    expected = plain_tally(lambda tree: scale * (tree.parents[-1] + 1))
    for _ in range(2):
        assert TREES.tally("round(f, 1)", functions={"f": last}, save="s.json") == expected


def test_a_ctypes_function(tmp_path, command):
    source = """
        long long last(const int *vpar, int n) { return vpar[n]; }
        long long big(const int *vpar, int n) { return 1LL << 40; }"""
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-", "-o", "f.so"], input=source.encode(), check=True
    )
    library, expected = (
        ctypes.CDLL(tmp_path / "f.so"),
        plain_tally(lambda tree: tree.parents[-1] + 1),
    )
    assert TREES.tally("last", functions={"last": library.last}, save="s.json") == expected
    assert len(command("tally", 12, "last", "--load=f.so:last", "--save=s.json")) == len(expected)
    with pytest.raises(OverflowError, match="restype"):
        TREES.tally("f", functions={"f": library.big})
    library.big.restype = ctypes.c_longlong
    assert TREES.tally("f", functions={"f": library.big}) == {2**40: 551}
    kind = ctypes.CFUNCTYPE(ctypes.c_longlong, ctypes.POINTER(ctypes.c_int), ctypes.c_int)
    assert TREES.tally("f", functions={"f": kind(lambda vpar, n: vpar[n])}) == expected
    wide = numba.cfunc("int64(CPointer(int64), int32)")(lambda vpar, n: vpar[n])
    with pytest.raises(TypeError, match="const int"):
        TREES.tally("f", functions={"f": wide})


def test_a_python_function_sees_only_the_trees_that_are_left():
    for family in [TREES, alltrees.rooted(8)]:
        seen = []
        functions = {
            "f": lambda tree, seen=seen: seen.append(tree) or numpy.bool_(tree.levels[-1] > 1)
        }
        kept = list(family.find("leaves == 4"))
        assert list(family.find("leaves == 4 and f", functions=functions)) == [
            t for t in kept if t.levels[-1] > 1
        ]
        assert set(seen) == set(kept)


def test_a_python_function_may_give_huge_integers_or_turn_to_floats():
    assert TREES.tally("f", functions={"f": lambda tree: 3**99}) == {3**99: 551}
    functions = {"f": lambda tree: 0.5 if tree == TREES[400] else 1}
    assert list(TREES.find("f > 0", functions=functions)) == list(TREES)
    assert TREES.extremes("f", functions=functions)[0] == (0.5, 1, TREES[400])
    nested = {"f": lambda tree: alltrees.free(tree.evaluate("leaves")).collisions("wiener").trees}
    assert alltrees.free(7).extremes("f", functions=nested)[1].value == 6


def test_a_python_functions_exception_comes_back_as_itself(capfd):
    mine = KeyError("mine")

    def failing(tree):
        raise mine

    for ask in [
        TREES.tally,
        TREES.extremes,
        TREES.collisions,
        TREES.table,
        lambda *a, **k: list(TREES.find(*a, **k)),
    ]:
        with pytest.raises(KeyError) as caught:
            ask("f", functions={"f": failing})
        assert caught.value is mine
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    "kind, words, mistake",
    [
        (ValueError, "from 1 to 128", "alltrees.free(0)"),
        (TypeError, "whole number", "alltrees.free(8.0)"),
        (ValueError, "backward", "alltrees.free(8, leaves=(5, 2))"),
        (ValueError, "at least 0", "alltrees.free(8, diameter=-1)"),
        (ValueError, "upper end", "alltrees.free(8, max_degree=(3, 4))"),
        (IndexError, "551 trees", "TREES[551]"),
        (ValueError, "not in the family", "TREES.index(alltrees.free(3)[0])"),
        (ValueError, "the last is 2/3", "TREES.shard(3, 3)"),
        (ValueError, "no trees", "TREES[:0].sample(1)"),
        (MemoryError, "", "TREES.sample(2**62)"),
        (MemoryError, "", "next(alltrees.free(60).batches(rows=10**30))"),
        (ValueError, "parents, weights or levels", "TREES.batches('edges')"),
        (ValueError, "without a step", "TREES[::2].tally('n')"),
        (ValueError, "did you mean wiener", "TREES.find('weiner > 3')"),
        (ValueError, "rooted trees only", "TREES.tally('height')"),
        (ZeroDivisionError, "the tree 12 1 1", "TREES.extremes('1 / (diameter - 2)')"),
        (ZeroDivisionError, "division", "TREES[0].evaluate('1 // (n - 12)')"),
        (ValueError, "no extremes", "TREES.extremes('n', where='False')"),
        (TypeError, "each a string", "TREES.tally(len)"),
        (TypeError, "'thread'", "TREES.tally('n', thread=2)"),
        (ValueError, "threads", "TREES.tally('n', threads=0)"),
        (ValueError, "at least 16M", "TREES.collisions('n', memory=5)"),
        (FileNotFoundError, "no/where", "TREES.tally('n', save='no/where')"),
        (TypeError, "must return a number", "TREES.tally('f', functions={'f': repr})"),
        (ValueError, "built in", "TREES.tally('n', functions={'wiener': hash})"),
        (
            ValueError,
            "not a finite",
            "TREES.extremes('f', functions={'f': lambda tree: float('nan')})",
        ),
        (ValueError, "format", "TREES[0].format('jpeg')"),
        (ValueError, "", "alltrees.Tree([])"),
        (ValueError, "", "alltrees.Tree([3, 3, 300])"),
    ],
)
def test_errors_are_pythons_own(kind, words, mistake):
    with pytest.raises(kind, match=words or None):
        eval(mistake)


@pytest.mark.parametrize(
    "call",
    [
        "trees.tally('wiener', method='enumerate', save='s.json')",
        "alltrees.free(100).tally('wiener')",
        "next(trees.find('energy < 0'))",
        "trees.collisions('charpoly', memory='100M')",
        "trees.extremes('f', functions={'f': lambda tree: time.sleep(1000)})",
        "collections.deque(iter(trees), 0)",
    ],
)
def test_other_threads_run_and_ctrl_c_ends_an_endless_call(script, call):
    # A timer of Python's can only fire if the GIL is free. An iterator holds it, as a list's does.
    timer = (
        "signal.alarm(1)"
        if "deque" in call
        else "threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()"
    )
    assert "interrupted" in script(f"""
        import collections, os, signal, threading, time, alltrees
        for number in signal.SIGINT, signal.SIGALRM:
            signal.signal(number, signal.default_int_handler)
        trees = alltrees.free(40)
        try:
            {timer}
            {call}
        except KeyboardInterrupt:
            print("interrupted", alltrees.free(4).tally("n"))
    """)
    if "save" in call:
        with open("s.json") as file:
            assert int(json.load(file)["parts"][0]["next"]) > 0


@pytest.mark.parametrize(
    "call",
    [
        "alltrees.free(128).tally(RULES)",
        "path.evaluate(RULES)",
        "path.evaluate('sum_pairs(factorial(8000 + dist) % 7, diameter)')",
        "path.evaluate('sum_eigenvalues(sin(x / 1e50)) == 0')",
    ],
)
def test_ctrl_c_ends_work_on_the_calling_thread(script, call):
    # If the handler ran only once the work was over, all those alarms would make one call of it.
    assert "interrupted" in script(f"""
        import signal, traceback, alltrees
        RULES = " + ".join(f"number(sets(neighbours(x) * {{k}} > d))" for k in range(2, 30))
        path, calls = alltrees.Tree(range(128, 0, -1)), []
        def handle(*_):
            calls.append(1)
            if len(calls) == 3:
                raise KeyboardInterrupt
        signal.signal(signal.SIGALRM, handle)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
            {call}
        except KeyboardInterrupt as error:
            signal.setitimer(signal.ITIMER_REAL, 0)
            frames = traceback.extract_tb(error.__traceback__)
            assert not any(frame.name == "results" for frame in frames)
            print("interrupted", alltrees.free(4).tally("n"))
    """)


def test_a_terminal_gets_a_bar():
    ours, theirs = pty.openpty()
    code = "import alltrees; alltrees.free(40).tally('wiener', method='enumerate')"
    # The warning of a long run is due at the same time as the bar, and may come first.
    python = [sys.executable, "-W", "ignore:enumerating will take"]
    with subprocess.Popen(["timeout", "100", *python, "-c", code], stderr=theirs) as run:
        os.close(theirs)
        shown = b""
        while b" left" not in shown:
            shown += os.read(ours, 1000)
        run.terminate()
    assert shown.startswith(b"\r[---")


def test_a_notebook_gets_a_bar_and_a_drawing():
    from jupyter_client.manager import run_kernel

    shown = []
    slow = "functions={'f': lambda tree: time.sleep(0.1) or 1}, threads=1"
    with run_kernel() as kernel:
        assert kernel.ip == "127.0.0.1"
        code = f"import alltrees, time; alltrees.free(8).tally('f', {slow}); alltrees.free(8)[3]"
        kernel.execute_interactive(
            code, output_hook=lambda it: shown.append(it["content"]), timeout=100
        )
    assert any(" trees, " in content.get("text", "") for content in shown)
    assert any("image/svg+xml" in content.get("data", {}) for content in shown)


def test_sigterm_saves_and_then_ends_the_process(tmp_path):
    # The function sends it, long before the first save is due.
    code = """if True:
        import os, signal, alltrees
        calls = iter(range(10**9))
        def f(tree):
            if next(calls) == 2000:
                os.kill(os.getpid(), signal.SIGTERM)
            return 1
        alltrees.free(8).tally("n", save="small")
        assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL
        alltrees.free(30).tally("f", functions={"f": f}, save="large")
    """
    assert subprocess.run([sys.executable, "-c", code]).returncode == -15
    assert int(json.loads((tmp_path / "large").read_text())["parts"][0]["next"]) > 2000


def test_a_newcomers_mistakes_are_named():
    trees = alltrees.free(8)
    graph, frame = trees[3].to_networkx(), pandas.DataFrame(trees[3].edges, columns=["v1", "v2"])
    for mistake, cause in [
        (lambda: alltrees.Tree.from_edges(frame), "values"),
        (lambda: alltrees.Tree.from_edges(graph), "from_networkx"),
        (lambda: graph in trees, "from_networkx"),
        (lambda: alltrees.Tree(":Bc"), "weights"),
        (lambda: trees.tally("f", functions=[len]), "dict"),
        (lambda: trees.tally("f", functions={"f": numba.njit(lambda vpar, n: n)}), "cfunc"),
    ]:
        with pytest.raises(TypeError, match=cause):
            mistake()
    assert alltrees.Tree.from_edges(frame.values) == trees[3]
    for name, ours in [("hosoya", "matchings"), ("Merrifield_Simmons_index", "independent_sets")]:
        with pytest.raises(ValueError, match=f"did you mean {ours}"):
            trees.tally(name)
    with pytest.warns(UserWarning, match="shard="):
        trees.shard(0, 2).collisions("charpoly")


def test_reals_that_share_a_float_stay_two_keys():
    keys = list(alltrees.free(4).tally("1 + wiener / 10**20"))
    assert keys == [1 + decimal.Decimal(wiener) / 10**20 for wiener in (9, 10)]
    assert alltrees.free(4).tally("wiener / 4") == {2.25: 1, 2.5: 1}


def test_a_dtype_makes_a_mask_and_wraps_nothing():
    table = TREES.table("caterpillar", "wiener", dtype={"caterpillar": bool})
    assert len(table["wiener"][table["caterpillar"]]) == TREES.tally("caterpillar")[1]
    assert TREES.table("caterpillar")["caterpillar"].dtype == numpy.int64
    with pytest.raises(OverflowError, match="wiener has the value 286"):
        TREES.table("wiener", dtype="uint8")
    with pytest.raises(ValueError, match="not whole"):
        TREES.table("randic", dtype=int)
    (narrow,), (wide,) = TREES.batches("weights"), TREES.batches("weights", dtype=int)
    assert narrow.itemsize == 1 and (wide == narrow).all() and (wide**3).max() == 12**3
