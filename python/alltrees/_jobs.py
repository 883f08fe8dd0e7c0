"""Waiting for work on other threads, with a progress bar, until it ends or Ctrl-C comes."""

import contextlib
import signal
import sys
import time
from collections.abc import Callable, Generator
from typing import Any, Protocol

from . import _native

_FIRST_SECONDS = 1.0
_REDRAW_SECONDS = 0.2
_WIDTH = 20
# A run with `save=` saves before any of these ends it. Windows has only the first.
_SAVING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2", "SIGXCPU")


class Helper(Protocol):
    """Something that works for a job, a moment at a time."""

    def pump(self, job: _native.Job) -> None: ...
    def cancel(self) -> None: ...


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook's."""
    stream = sys.stderr
    if type(stream).__module__.startswith("ipykernel"):
        return True
    try:
        return stream.isatty()
    except (AttributeError, ValueError):
        return False


class _Bar:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.due = self.started + _FIRST_SECONDS
        self.length = 0

    def show(self, job: _native.Job) -> None:
        now = time.monotonic()
        if now >= self.due:
            self.due = now + _REDRAW_SECONDS
            share, words = job.progress(now - self.started)
            full = int(_WIDTH * share)
            self.write(f"[{'#' * full:-<{_WIDTH}}] {words}")

    def write(self, line: str) -> None:
        if line or self.length:
            print(f"\r{line:<{self.length}}", end="" if line else "\r", file=sys.stderr, flush=True)
            self.length = len(line)


def _save_at_signals(job: _native.Job) -> Callable[[], None]:
    """Has the job save before a signal ends the process, unless the user handles that. Returns the undoing."""
    numbers = [getattr(signal, name) for name in _SAVING_SIGNALS if hasattr(signal, name)]

    def replace(old: Any, new: Any) -> None:
        # Only the main thread can set a handler.
        with contextlib.suppress(ValueError):
            for number in numbers:
                if signal.getsignal(number) is old:
                    signal.signal(number, new)

    def undo() -> None:
        replace(save, signal.SIG_DFL)

    def save(number: int, _: object) -> None:
        job.cancel()
        undo()
        signal.raise_signal(number)
        # No signal of its own ends process 1, as in a container. That gets the status that a shell would give.
        raise SystemExit(128 + number)

    replace(signal.SIG_DFL, save)
    return undo


def results(
    job: _native.Job,
    progress: bool | None = False,
    is_saved: bool = False,
    helper: Helper | None = None,
) -> Generator[Any, None, None]:
    """A job's results. With `progress` None, a bar shows if somebody is watching."""
    bar = _Bar() if progress or (progress is None and _is_watched()) else None
    undo = _save_at_signals(job) if is_saved else lambda: None
    try:
        while (some := job.wait(helper is not None)) is not None:
            if bar and some:
                bar.write("")
            elif bar:
                bar.show(job)
            yield from some
            if helper:
                helper.pump(job)
    finally:
        job.cancel()
        if helper:
            helper.cancel()
        undo()
        if bar:
            bar.write("")
