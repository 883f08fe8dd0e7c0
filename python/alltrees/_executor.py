"""Cutting a question into tasks for an executor.

A task is the question for a range of positions, and its result is the bytes of a saved file. Those are fed
to the client's own job in order, which joins them as `merge` would, and saves as any run does.
"""

from __future__ import annotations

import concurrent.futures
import dataclasses
import itertools
import math
import os
import socket
import tempfile
import time
from collections.abc import Callable
from typing import Any

from . import _native, _travel
from ._jobs import results

# The first tasks have this many trees, in case a user's function is slow.
_FIRST_TREES = 256
# A task has at most this many times the trees of one that has come back.
_MOST_GROWTH = 32
# A task should take a tenth of the run so far, within these bounds. A killed run repeats about that much.
_SECONDS = (2.0, 10.0)
# Towards the end tasks get shorter, down to this, so that the workers end together.
_SHORTEST_SECONDS = 0.4
_RESULT_BYTES = 8 << 20
# For each of the workers' threads: how many tasks are at work or waiting, and how many are not yet joined.
_ACTIVE = 2
_UNJOINED = 16
# A search that fails is cut into this many, so that it gives all the matches before the fault.
_SPLIT = 16
_RECOUNT_SECONDS = 2.0

# Starts a task's job, given its file and its positions.
Start = Callable[[str, tuple[int, int]], _native.Job]


def run_task(
    version: str, pickled: bytes, span: tuple[int, int]
) -> tuple[bytes | Exception, float]:
    """On a worker: the saved answer for some positions or else its error, and the seconds that it took."""
    if version != _native.VERSION:
        raise RuntimeError(
            f"the worker {socket.gethostname()} has alltrees {_native.VERSION}, and the client {version}"
        )
    start: Start = _travel.loads(pickled)
    began = time.monotonic()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = os.path.join(folder, "task.json")
        try:
            for _ in results(start(path, span)):
                pass
        except Exception as error:
            return error, time.monotonic() - began
        with open(path, "rb") as file:
            return file.read(), time.monotonic() - began


@dataclasses.dataclass
class _Task:
    start: int
    end: int
    future: concurrent.futures.Future[tuple[bytes | Exception, float]]
    is_measured: bool = False


class Scheduler:
    """The tasks of one job. `kind` is "search", "collisions" or "other"."""

    def __init__(self, executor: Any, start: Start, kind: str) -> None:
        is_dask = hasattr(executor, "get_executor") and hasattr(executor, "nthreads")
        self.client = executor if is_dask else None
        self.executor = executor.get_executor(pure=False) if is_dask else executor
        if not callable(getattr(self.executor, "submit", None)):
            raise TypeError(
                f"executor is a Dask Client or a concurrent.futures.Executor, not {executor!r}"
            )
        self.pickled, self.kind = _travel.dumps(start), kind
        # Those that are not yet joined, in order.
        self.tasks: list[_Task] = []
        # The positions that have no task yet, once the job has named them.
        self.left: range | None = None
        # The trees for the next task, and the fewest that are worth a task.
        self.size = self.least = _FIRST_TREES
        self.began = time.monotonic()
        self.threads, self.counted = 0, -math.inf

    def pump(self, job: _native.Job) -> None:
        """Gives the job the tasks that are done, and starts more. It never waits."""
        if self.left is None:
            wanted = job.positions()
            if wanted is None:
                return
            self.left = range(*wanted)
        for task in self.tasks:
            if task.future.done() and not task.is_measured:
                self._measure(task)
        while self.tasks and self.tasks[0].future.done() and self._join_first(job):
            pass
        self._count_threads()
        active = sum(not task.future.done() for task in self.tasks)
        # A cluster that adapts starts workers only once there are tasks.
        threads = max(self.threads, 1)
        room = min(_ACTIVE * threads - active, _UNJOINED * threads - len(self.tasks))
        if self.kind == "collisions" and self.left:
            # Each of these goes through all the trees, so there is just one for each thread.
            self.tasks += self._split(self.left.start, self.left.stop, threads)
            self.left = range(0)
        for _ in range(room):
            if self.left:
                fair = (self.left.stop - self.left.start) // (2 * _ACTIVE * threads)
                size = min(self.size, max(fair, self.least))
                part, self.left = self.left[:size], self.left[size:]
                self.tasks.append(self._submit(part.start, part.stop))

    def cancel(self) -> None:
        for task in self.tasks:
            task.future.cancel()

    def _submit(self, start: int, end: int) -> _Task:
        arguments = _native.VERSION, self.pickled, (start, end)
        return _Task(start, end, self.executor.submit(run_task, *arguments))

    def _split(self, start: int, end: int, count: int) -> list[_Task]:
        cuts = sorted({start + (end - start) * index // count for index in range(count + 1)})
        return [self._submit(*span) for span in itertools.pairwise(cuts)]

    def _measure(self, task: _Task) -> None:
        """Sizes the next tasks by one that has come back. The executor's own failures are raised here."""
        task.is_measured = True
        answer, seconds = task.future.result()
        if isinstance(answer, bytes):
            trees, (shortest, longest) = task.end - task.start, _SECONDS
            target = min(max((time.monotonic() - self.began) / 10, shortest), longest)
            most = min(
                _MOST_GROWTH, _RESULT_BYTES / len(answer) if self.kind == "search" else math.inf
            )
            self.size, self.least = (
                max(1, int(trees * min(most, it / max(seconds, 1e-6))))
                for it in (target, _SHORTEST_SECONDS)
            )

    def _join_first(self, job: _native.Job) -> bool:
        """Returns False if the job has no room for it yet."""
        first = self.tasks[0]
        answer, _ = first.future.result()
        if isinstance(answer, bytes):
            is_taken = job.feed(answer)
            del self.tasks[: int(is_taken)]
            return is_taken
        is_retyped = isinstance(answer, _native.OtherType)
        if self.kind == "search" and first.end - first.start > 1 and not is_retyped:
            self.tasks[:1] = self._split(first.start, first.end, _SPLIT)
            return True
        # What came before the error is given first, and may be all that is wanted.
        wanted = job.positions()
        if wanted and wanted[0] == first.start:
            raise answer
        return False

    def _count_threads(self) -> None:
        """A cluster's workers may come and go."""
        if time.monotonic() >= self.counted + _RECOUNT_SECONDS:
            self.counted = time.monotonic()
            if self.client is not None:
                self.threads = sum(self.client.nthreads().values())
            else:
                self.threads = getattr(self.executor, "_max_workers", None) or os.cpu_count() or 1
