"""Waiting for work on other threads, with a progress bar, until it ends or Ctrl-C comes."""

import contextlib
import signal
import sys
import time
from collections.abc import Callable, Generator
from typing import Any

from . import _native

_FIRST_SECONDS = 1.0
_REDRAW_SECONDS = 0.2
_WIDTH = 20


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook's."""
    stream = sys.stderr
    return stream is not None and (
        type(stream).__module__.startswith("ipykernel") or stream.isatty()
    )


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


def _save_at_sigterm(job: _native.Job) -> Callable[[], None]:
    """Has the job save before SIGTERM ends the process, unless the user handles that. Returns the undoing."""

    def undo() -> None:
        # Only the main thread can set a handler.
        with contextlib.suppress(ValueError):
            if signal.getsignal(signal.SIGTERM) is save:
                signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def save(*_: object) -> None:
        job.cancel()
        undo()
        signal.raise_signal(signal.SIGTERM)
        # No signal of its own ends process 1, as in a container. That gets the status that a shell would give.
        raise SystemExit(128 + signal.SIGTERM)

    with contextlib.suppress(ValueError):
        if signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
            signal.signal(signal.SIGTERM, save)
    return undo


def results(
    job: _native.Job, progress: bool | None = False, is_saved: bool = False
) -> Generator[Any, None, None]:
    """A job's results. With `progress` None, a bar shows if somebody is watching."""
    bar = _Bar() if progress or (progress is None and _is_watched()) else None
    undo = _save_at_sigterm(job) if is_saved else lambda: None
    try:
        while (some := job.wait()) is not None:
            if bar and some:
                bar.write("")
            elif bar:
                bar.show(job)
            yield from some
    finally:
        job.cancel()
        undo()
        if bar:
            bar.write("")
