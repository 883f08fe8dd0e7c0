"""What differs on Windows. `.ci/wine` runs this in a folder that has the files that it names."""

import concurrent.futures
import json
import os
import subprocess
import time
from pathlib import Path

import pytest

import alltrees

HOME = Path(__file__).parent.resolve()
COMMAND = str(HOME / "alltrees.exe")


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*words, status=0):
    ran = subprocess.run([COMMAND, *map(str, words)], capture_output=True, timeout=200)
    assert ran.returncode == status, ran.stderr
    return (ran.stdout + ran.stderr).decode()


def test_shards_are_saved_and_merged_by_a_wildcard():
    for index in range(3):
        run(
            "tally",
            12,
            "randic",
            "wiener % 3",
            "--shard",
            f"{index}/3",
            "--save",
            f"[{index}].json",
        )
    assert run("merge", "*.json").encode() == (HOME / "linux.txt").read_bytes()
    assert sorted(os.listdir()) == ["[0].json", "[1].json", "[2].json"]


def test_a_running_save_is_replaced_and_can_be_read_but_not_shared():
    question = ["tally", "40", "wiener", "--enumerate", "--save", "s.json"]
    seen, deadline = set(), time.monotonic() + 120
    with subprocess.Popen([COMMAND, *question]) as first:
        try:
            while len(seen) < 2:
                assert time.monotonic() < deadline
                assert first.poll() is None
                time.sleep(0.3)
                if os.path.exists("s.json"):
                    seen.update(
                        it["next"] for it in json.loads(Path("s.json").read_text())["parts"]
                    )
            assert "in use by another run" in run(*question, status=1)
            assert "not finished" in run("merge", "s.json", status=1)
        finally:
            first.kill()
    assert run(*question[:3], "--calculate", "--save", "s.json").startswith("1521\t1\n")


def test_stored_files_open():
    assert alltrees.merge([HOME / "stored/saved-v2/counted.json"]) == {5: 0, 6: 0, 7: 1, 8: 3}


def test_the_mending_command_is_for_cmd():
    run("shard", 12, "--shards", 3, "--out-dir", "my trees", "--compress", "zstd")
    next(Path("my trees").glob("shard-*")).unlink()
    command = run("verify", "my trees", status=1).splitlines()[-1].strip()
    subprocess.run(command.replace("alltrees", COMMAND, 1), shell=True, check=True)
    assert "is whole" in run("verify", "my trees")


def test_a_loaded_function_has_a_large_stack():
    rows = run("tally", 9, "deep > 0", "--load", f"{HOME / 'deep.dll'}:deep", "-j1")
    assert rows == "1\t47\n"


def test_outputs():
    assert run("gen", 12, "-o", "NUL") == ""
    assert os.listdir() == []
    for order in 3, 2:
        run("gen", order, "-f", "weights", "-o", "trees")
    assert Path("trees").read_bytes() == b"1 1\n"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([COMMAND, "gen", "40"], **pipes) as endless:
        endless.stdout.readline()
        endless.stdout.close()
        assert (endless.wait(200), endless.stderr.read()) == (0, b"")


def test_the_package_answers_and_saves():
    trees = alltrees.free(12)
    lines = (HOME / "linux.txt").read_text().splitlines()
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        tally = trees.tally("randic", "wiener % 3", executor=pool, save="s.json")
    rows = [[float(f"{a:.12g}"), b, count] for (a, b), count in tally.items()]
    assert rows == [[float(cell) for cell in line.split("\t")] for line in lines]
    assert alltrees.merge(["s.json"]) == tally
    assert trees.table("wiener")["wiener"].max() == 286
    with pytest.raises(FileNotFoundError):
        list(alltrees.read("absent.txt"))


def test_the_memory_is_the_machines():
    with open(r"Z:\proc\meminfo") as file:
        gibibytes = int(file.readline().split()[1]) / 2**20
    with pytest.raises(MemoryError) as error:
        alltrees.free(40).table("n")
    assert abs(float(str(error.value).split("there are ")[1].split(":")[0]) - gibibytes) < 1
