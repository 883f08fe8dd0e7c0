"""Questions on a pool of processes, and on a real Dask cluster on loopback."""

import concurrent.futures
import ctypes
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import distributed
import numba
import pytest

import alltrees
from alltrees import _executor

TREES = alltrees.free(17)


def process_pool():
    return concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@pytest.fixture(scope="module")
def pool():
    with process_pool() as executor:
        yield executor


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.fixture(params=["pool", "client"])
def executor(request):
    return request.getfixturevalue(request.param)


QUESTIONS = [
    lambda trees, **it: trees.count(where="caterpillar", **it),
    lambda trees, **it: list(trees.tally("leaves", "sqrt(diameter) / 3", **it).items()),
    lambda trees, **it: trees.extremes("maximum_matchings", **it),
    lambda trees, **it: trees.extremes("randic", per="radius", top=2, show="energy", **it),
    lambda trees, **it: list(trees.find("wiener % 50 == 0", **it)),
    lambda trees, **it: list(trees.find("leaves > 9", first=700, **it)),
    lambda trees, **it: trees.collisions("charpoly", **it),
    lambda trees, **it: list(trees.collision_classes("balaban", shard=(1, 3), **it)),
    lambda trees, **it: [list(it) for it in trees.table("abc", "degrees", **it).values()],
]


@pytest.mark.parametrize("ask", QUESTIONS)
def test_the_answer_is_that_of_one_process(executor, ask):
    for trees in TREES, alltrees.rooted(13, max_degree=4)[100:3000]:
        assert ask(trees, executor=executor) == ask(trees)


def test_no_trees_and_few_trees(pool):
    assert TREES[:0].tally("leaves", executor=pool) == {}
    assert alltrees.free(1).count(executor=pool) == 1
    assert list(TREES.find("1", first=0, executor=pool)) == []
    with pytest.raises(ValueError, match="no trees"):
        TREES.extremes("wiener", where="leaves > 20", executor=pool)
    with pytest.raises(TypeError, match="Dask Client"):
        TREES.count(executor="pool")


def test_a_calculation_needs_no_worker():
    class Refusing:
        def submit(self, *_):
            raise AssertionError("a task was started")

    assert (
        alltrees.free(54).count(where="2 * matching == n", executor=Refusing()) == 5990376960443432
    )


def test_a_fault_comes_after_the_matches_before_it(pool):
    def matches(**options):
        found = []
        with pytest.raises(ZeroDivisionError) as error:
            found.extend(TREES.find("n // (leaves - 11) < -5", **options))
        return found, str(error.value)

    found, message = matches()
    assert found
    assert matches(executor=pool) == (found, message)
    assert list(TREES.find("n // (leaves - 11) < -5", first=len(found), executor=pool)) == found


def compile_library(folder, body):
    path, code = Path(folder, "f.so"), f"long long f(const int *vpar, int n) {{ return {body}; }}"
    command = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", f"{path}.new"]
    subprocess.run(command, input=code, text=True, check=True)
    os.replace(f"{path}.new", path)
    return str(path)


def test_functions_travel(executor, tmp_path):
    shift = 3
    twice = numba.njit(lambda number: 2 * number)
    library = ctypes.CDLL(compile_library(tmp_path, "vpar[n]"))
    library.f.restype = ctypes.c_longlong
    pointer = ctypes.CFUNCTYPE(ctypes.c_longlong, ctypes.POINTER(ctypes.c_int), ctypes.c_int)
    functions = {
        "real": lambda tree: tree.parents[-1] + shift if tree.weights[1] > 2 else 0.5,
        "jitted": numba.cfunc("int64(CPointer(int32), int32)")(lambda vpar, n: twice(vpar[n])),
        "plain": library.f,
        "cast": ctypes.cast(library.f, pointer),
    }
    trees = alltrees.free(13)
    tally = trees.tally(*functions, functions=functions, executor=executor)
    assert tally == trees.tally(*functions, functions=functions)


def test_a_worker_with_another_library_or_version_is_refused(pool, tmp_path):
    class Rebuilding:
        def submit(self, *arguments):
            compile_library(tmp_path, "n")
            return pool.submit(*arguments)

    functions = {"f": ctypes.CDLL(compile_library(tmp_path, "vpar[n - 1]")).f}
    with pytest.raises(ValueError, match="another SHA-256 on the worker"):
        TREES.tally("f", functions=functions, executor=Rebuilding())
    with pytest.raises(RuntimeError, match="and the client 0.0"):
        _executor.run_task("0.0", b"", (0, 1))


def killer(rank, marker):
    """The last parent, from a function that logs its calls and kills its process at one tree, once."""
    fatal, log = alltrees.free(15)[rank], f"{marker}.log"

    def function(tree):
        with open(log, "a") as file:
            file.write(".")
        if tree == fatal and not os.path.exists(marker):
            Path(marker).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return tree.parents[-1]

    return {"functions": {"f": function}, "versions": {"f": 1}}


def last_parents():
    return alltrees.free(15).tally("f", functions={"f": lambda tree: tree.parents[-1]})


def test_dask_outlives_a_killed_worker(client, tmp_path):
    options = killer(5000, str(tmp_path / "killed"))
    assert alltrees.free(15).tally("f", executor=client, **options) == last_parents()
    assert (tmp_path / "killed").exists()


def test_a_saved_run_goes_on_after_its_pool_is_broken(tmp_path, monkeypatch):
    monkeypatch.setattr(_executor, "_MOST_GROWTH", 1)
    trees, options = alltrees.free(15), killer(7000, str(tmp_path / "killed"))
    with process_pool() as pool, pytest.raises(concurrent.futures.BrokenExecutor):
        trees.tally("f", executor=pool, save="s.json", **options)
    done = int(json.loads(Path("s.json").read_text())["parts"][0]["next"])
    assert 0 < done <= 7000
    Path("killed.log").unlink()
    with process_pool() as pool:
        assert trees.tally("f", executor=pool, save="s.json", **options) == last_parents()
    assert Path("killed.log").stat().st_size < 2 * len(trees) - done
    assert alltrees.merge(["s.json"]) == last_parents()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_client_that_is_ended_leaves_no_tasks_and_goes_on(client, number):
    ask = "alltrees.free(40).tally('harary > 200', executor=client, save='s.json', progress=True)"
    connect = f"client = distributed.Client({client.scheduler.address!r})"
    start = "import alltrees, distributed, signal; signal.signal(2, signal.default_int_handler)"

    def done():
        parts = json.loads(Path("s.json").read_text())["parts"] if Path("s.json").exists() else []
        return int(parts[0]["next"]) if parts else 0

    def wait_until(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    before = 0
    for _ in range(2):
        words = [sys.executable, "-c", f"{start}; {connect}; {ask}"]
        with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as run:
            wait_until(lambda before=before: done() > before)
            run.send_signal(number)
            said = run.communicate(timeout=120)[1]
        assert ("KeyboardInterrupt" in said) == (number == signal.SIGINT)
        wait_until(lambda: not any(client.processing().values()))
        before = done()


def test_merge_gives_what_the_question_does(command):
    trees = alltrees.free(12)
    for number, ask in enumerate(QUESTIONS[:6]):
        files = [f"{number}-{index}.json" for index in range(3)]
        for index, file in enumerate(files):
            ask(trees.shard(index, 3), save=file)
        merged = alltrees.merge(reversed(files))
        assert (list(merged.items()) if number == 1 else merged) == ask(trees)
    for index in range(2):
        command("collisions", "8:9", "charpoly", "--shard", f"{index}/2", "--save", f"c{index}")
    whole = {order: alltrees.free(order).collisions("charpoly") for order in (8, 9)}
    assert alltrees.merge([Path("c0"), Path("c1")]) == whole
    command("find", 5, "leaves > 3", "--show", "wiener", "--save", "shown")
    assert alltrees.merge(["shown"]) == [(alltrees.Tree([5, 1, 1, 1, 1]), 16)]
    with pytest.raises(ValueError, match="shard 1 of 2 is missing"):
        alltrees.merge(["c0"])
    with pytest.raises(FileNotFoundError):
        alltrees.merge(["absent"])


def test_workers_narrow_their_parts_by_a_condition(pool):
    wanted = alltrees.free(24, leaves=5).tally("harary")
    assert alltrees.free(24).tally("harary", where="leaves == 5", executor=pool) == wanted
