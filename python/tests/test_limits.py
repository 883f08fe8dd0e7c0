"""The limits that clusters set."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import alltrees


@pytest.mark.parametrize("mebibytes", [150, 450])
def test_a_table_under_a_limit_of_address_space_is_made_or_refused(script, mebibytes):
    said = script(f"""
        import resource, numpy, alltrees
        with open("/proc/self/statm") as file:
            limit = int(file.read().split()[0]) * resource.getpagesize() + ({mebibytes} << 20)
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
        for order, where in (16, None), (23, None), (26, None), (26, "wiener > 0"):
            try:
                print(len(alltrees.free(order).table("n", where=where, threads=64)["n"]))
            except MemoryError:
                print("refused")
    """).split()
    assert said[0] == "19320"
    assert said[1] in ("14828074", "refused")
    assert said[2:] == ["refused", "refused"]


def test_a_stream_without_isatty_gets_no_bar(monkeypatch):
    monkeypatch.setattr(sys, "stderr", object())
    assert alltrees.free(10).count(where="leaves == 2") == 1


def test_a_batch_systems_warning_saves_unless_it_is_ignored():
    code = """if True:
        import os, signal, threading, alltrees
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        for seconds, number in (0.2, signal.SIGHUP), (0.6, signal.SIGUSR1):
            threading.Timer(seconds, os.kill, [os.getpid(), number]).start()
        alltrees.free(40).tally("wiener", method="enumerate", save="s.json")
    """
    assert subprocess.run([sys.executable, "-c", code], timeout=200).returncode == -signal.SIGUSR1
    assert json.loads(Path("s.json").read_text())["parts"]
