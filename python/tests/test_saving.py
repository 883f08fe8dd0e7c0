"""What a saved file knows of a user's function."""

import operator
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import alltrees

STORED = Path(__file__).parent / "stored"
ASK = """
import alltrees
try:
    print(alltrees.free(7).tally("f", functions={"f": f}, save="s.json"))
except ValueError as error:
    print(error)
"""


def run(script, source, value):
    """Runs the source with a value for its @. Its first line goes to a module called helper."""
    first, _, rest = source.replace("@", value).partition("\n")
    Path("helper.py").write_text(first)
    return script(f"import sys; sys.dont_write_bytecode = True\n{rest}{ASK}")


@pytest.mark.parametrize(
    "source",
    [
        "\nK = @\ndef f(t): return sum(p == K for p in t.parents)",
        "def g(t): return @\nfrom helper import g\ndef f(t): return g(t)",
        "K = @\nimport helper\ndef f(t): return helper.K",
        "K = @\ndef f(t):\n    from helper import K\n    return K",
        "\ndef f(t, *, k=@): return k",
        "\nclass C:\n    def m(self, t): return @\nf = C().m",
        "\nclass C:\n    def m(self, t): return self.k\nc = C(); c.k = @; f = c.m",
        "\nimport numpy\nK = numpy.int64(@)\ndef f(t): return K",
        "\nfrom sage.all__sagemath_graphs import Integer\nK = Integer(@)\ndef f(t): return K",
        "\nimport functools\nf = functools.partial(lambda k, t: k, @)",
        "\nimport numba\nK = @\nf = numba.cfunc('int64(CPointer(int32), int32)')(lambda v, n: K)",
        "\nimport ctypes\nf = ctypes.CDLL('./lib.so').f@",
        "\nimport ctypes\nlib = ctypes.CDLL('./lib.so')\ndef f(t): return lib.f@(None, 0)",
    ],
)
def test_a_change_to_anything_that_a_function_reaches_is_another_question(script, source):
    code = b"int f1(const int *v, int n) { return 1; } int f2(const int *v, int n) { return 2; }"
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", "lib.so"], input=code, check=True)
    answer = run(script, source, "1")
    assert answer.startswith("{") and run(script, source, "1") == answer
    assert "its function f" in run(script, source, "2")


def test_what_a_function_cannot_reach_may_change(script):
    answer = run(script, "\ndef f(t): return t.order", "")
    changed = '\norder = 5\n\ndef f(t):\n    """The order."""\n    return t.order'
    assert answer == "{7: 11}\n" == run(script, changed, "")


def test_a_function_that_reads_a_file_needs_a_version():
    Path("k").write_text("3")
    trees, functions = alltrees.free(5), {"f": lambda tree: int(Path("k").read_text())}
    with pytest.raises(ValueError, match="versions="):
        trees.tally("f", functions=functions, save="s.json")
    for _ in range(2):
        assert trees.tally("f", functions=functions, save="s.json", versions={"f": 1}) == {3: 3}
    with pytest.raises(ValueError, match="its function f"):
        trees.tally("f", functions=functions, save="s.json", versions={"f": 2})


def test_an_integer_and_its_float_merge_to_one_row(command):
    trees = alltrees.free(8)
    first = set(trees.shard(0, 2))
    functions = {"f": lambda tree: 1 if tree in first else 1.0}
    for index in range(2):
        trees.shard(index, 2).tally("f", functions=functions, save=f"{index}.json")
    assert command("merge", "0.json", "1.json") == ["1\t23"]


def test_a_cancelled_search_of_process_1_never_looks_finished():
    code = """if True:
        import os, signal, threading, alltrees
        assert os.getpid() == 1
        threading.Timer(0.5, os.kill, [1, signal.SIGTERM]).start()
        try:
            print(list(alltrees.free(40).find("energy < 0", save="s.json")))
        except SystemExit as error:
            print("ended with", error.code)
    """
    words = ["unshare", "--user", "--map-root-user", "--pid", "--fork", sys.executable, "-c", code]
    assert subprocess.check_output(words, text=True, timeout=100) == "ended with 143\n"


def test_files_of_format_version_1_know_their_functions(command):
    """The function is a built-in, since version 1's hash of bytecode would hold for one Python only."""
    shutil.copytree(STORED, ".", dirs_exist_ok=True)
    trees, functions = alltrees.free(9), {"f": operator.methodcaller("evaluate", "3 * leaves")}
    assert command("merge", "0.json", "1.json") == command("tally", 9, "3 * leaves")
    resumed = trees.shard(1, 2).tally("f", functions=functions, save="1.json")
    assert resumed == trees.shard(1, 2).tally("3 * leaves")
    with pytest.raises(ValueError, match="its function f"):
        trees.shard(1, 2).tally("f", functions={"f": hash}, save="1.json")
