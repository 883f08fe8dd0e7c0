"""The tests run on the installed package, with the command that came with it."""

import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path

import pytest

COMMAND = Path(sysconfig.get_path("scripts")) / "alltrees"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    def run(*words):
        return subprocess.check_output([COMMAND, *map(str, words)], text=True).splitlines()

    return run


@pytest.fixture
def script():
    """Runs some Python in a process of its own. The time limit only keeps a hang from lasting."""

    def run(text):
        # Whether a run lasts until this warning depends on the machine.
        words = [sys.executable, "-Wignore:enumerating will take", "-c", textwrap.dedent(text)]
        ran = subprocess.run(words, text=True, capture_output=True, timeout=200)
        assert (ran.returncode, ran.stderr) == (0, "")
        return ran.stdout

    return run
