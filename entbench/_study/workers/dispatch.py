"""Cutting the missing trials into blocks, and storing their results as they come."""

import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from entbench._base.progress import progress
from entbench._study.trials import Block, BlockResults

_MAX_BLOCK_ESTIMATES = 20_000
_MAX_BLOCK_GROWTH = 8  # one quick block may be luck, so the next is at most this many times as long
_TICK_SECONDS = 0.25
# The first estimates pay for imports, so the pace is not judged before this time.
_WARM_UP_SECONDS = 0.5
_FIRST_RESULT_SECONDS = 2.0


class Workers(Protocol):
    """Where blocks are computed: on this machine, or on a cluster."""

    block_seconds: float  # how long a block should take

    def capacity(self, seconds_left: float) -> int:
        """Return how many blocks may be under way, given a forecast of the time left."""

    def submit(self, block: Block) -> Future[BlockResults]:
        """Start or queue a block."""

    def result(self, future: Future[BlockResults]) -> BlockResults:
        """Return a finished block's results, or raise ``RunError``."""

    def close(self) -> None:
        """Stop whatever is still running."""


@dataclass
class Task:
    """The trials of one cell that the same estimators still lack."""

    source: int
    n: int
    estimators: tuple[int, ...]
    trials: NDArray[np.int32]
    block_size: int = 1

    @property
    def estimates(self) -> int:
        return self.trials.size * len(self.estimators)

    def take_block(self) -> Block:
        taken, self.trials = self.trials[: self.block_size], self.trials[self.block_size :]
        return Block(self.source, self.n, self.estimators, taken.tolist())

    def resize(self, trials: int, seconds: float, target: float) -> None:
        """Keep blocks short, since an interrupted one is lost, but long enough to be cheap."""
        by_time = int(trials * target / max(seconds, 1e-9))
        by_growth = max(_MAX_BLOCK_GROWTH * trials, self.block_size)
        by_memory = _MAX_BLOCK_ESTIMATES // len(self.estimators)
        self.block_size = max(1, min(by_time, by_growth, by_memory))


def tasks_of_cell(source: int, n: int, missing: Sequence[NDArray[np.bool_]]) -> list[Task]:
    """Group trials by the estimators that lack them, so that each sample is drawn once.

    ``missing[e][t]`` says whether estimator ``e`` lacks trial ``t``.
    """
    # All trials start in one group, and each estimator splits every group in two.
    groups: dict[tuple[int, ...], NDArray[np.int32]] = {
        (): np.arange(missing[0].size, dtype=np.int32)
    }
    for estimator_index, lacks in enumerate(missing):
        split = {}
        for estimators, trials in groups.items():
            split[(*estimators, estimator_index)] = trials[lacks[trials]]
            split[estimators] = trials[~lacks[trials]]
        groups = {estimators: trials for estimators, trials in split.items() if trials.size}
    return [Task(source, n, group, trials) for group, trials in groups.items() if group]


def dispatch(
    tasks: Sequence[Task],
    workers: Workers,
    store: Callable[[Block, BlockResults], None],
    tick: Callable[[], None],
) -> None:
    """Compute every task. ``tick`` is called a few times a second, also while nothing ends."""
    total = sum(task.estimates for task in tasks)
    waiting = deque(tasks)
    running: dict[Future[BlockResults], tuple[Task, Block]] = {}
    start, done = time.monotonic(), 0
    with progress("estimates", total) as advance:
        while waiting or running:
            capacity = workers.capacity(_seconds_left(time.monotonic() - start, done, total))
            while waiting and len(running) < capacity:
                task = waiting[0]
                block = task.take_block()
                running[workers.submit(block)] = task, block
                if not task.trials.size:
                    waiting.popleft()
            wait(running, timeout=_TICK_SECONDS, return_when=FIRST_COMPLETED)
            before = done
            for future in [future for future in running if future.done()]:
                task, block = running.pop(future)
                results = workers.result(future)
                store(block, results)
                task.resize(len(block.trials), results.seconds, workers.block_seconds)
                done += len(block.trials) * len(block.estimators)
            advance(done - before)
            tick()


def _seconds_left(elapsed: float, done: int, total: int) -> float:
    """Forecast the time left: zero while it is too early to say, infinite if nothing ends."""
    if not done:
        return 0.0 if elapsed < _FIRST_RESULT_SECONDS else math.inf
    if elapsed < _WARM_UP_SECONDS:
        return 0.0
    return elapsed * (total - done) / done
