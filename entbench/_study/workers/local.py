"""Workers on this machine."""

import contextlib
import os
import sys
from concurrent.futures import Future, ThreadPoolExecutor

from threadpoolctl import ThreadpoolController

from entbench._base.errors import InputError, describe, notes
from entbench._study.plan import StudyPlan
from entbench._study.trials import Block, BlockResults, Job
from entbench._study.workers.pool import WorkerPool
from entbench._study.workers.serialized_job import SerializedJob

# Starting a worker takes about half a second.
_WORTH_STARTING_SECONDS = 2.0


class LocalWorkers:
    """Runs built-ins in this process while one core will do, and all else in worker processes."""

    block_seconds = 0.25

    def __init__(self, plan: StudyPlan, job: Job, isolate: bool) -> None:
        settings = plan.settings
        self._plan, self._job, self._timeout = plan, job, settings.timeout
        self._max_workers = settings.jobs or _usable_cores()
        self._workers = settings.jobs or 1
        self._serialized_job: SerializedJob | None = None
        self._pool = WorkerPool()
        self._threads = ThreadPoolExecutor(self._max_workers)
        self._blas = ThreadpoolController()
        asked_for_workers = self._workers > 1 or self._timeout is not None
        if not isolate:
            self._max_workers = 1
        elif asked_for_workers or not _all_built_in(plan):
            self._use_processes(required=asked_for_workers)

    def capacity(self, seconds_left: float) -> int:
        """Return how many blocks may be under way, taking all cores once that is worth it."""
        if self._workers < self._max_workers and seconds_left > _WORTH_STARTING_SECONDS:
            self._workers = self._max_workers
            self._use_processes(required=False)
        in_this_process = self._serialized_job is None
        if in_this_process or self._workers < self._max_workers:
            return 1
        # With a second block queued for each, no worker waits while results are stored.
        return 2 * self._workers

    def submit(self, block: Block) -> Future[BlockResults]:
        if self._serialized_job is not None:
            return self._threads.submit(self._pool.run, self._serialized_job, block, self._timeout)
        future: Future[BlockResults] = Future()
        # One BLAS thread, as in a worker: a threaded sum can round differently.
        with self._blas.limit(limits=1), contextlib.redirect_stdout(sys.stderr):
            future.set_result(self._job.run(block))
        return future

    def result(self, future: Future[BlockResults]) -> BlockResults:
        return future.result()

    def close(self) -> None:
        if self._serialized_job is not None:
            self._pool.stop(self._serialized_job.job_id)
        self._threads.shutdown(cancel_futures=True)

    def _use_processes(self, required: bool) -> None:
        try:
            if self._serialized_job is None:
                self._serialized_job = SerializedJob.of(self._plan, self._job)
        except Exception as error:
            problem = f"the study cannot be sent to workers ({describe(error)})"
            if required:
                raise InputError(f"{problem}; run it without jobs and timeout") from error
            notes.warning("%s, so it runs in this process, on one core", problem)
            self._workers = self._max_workers = 1


def _all_built_in(plan: StudyPlan) -> bool:
    wraps_a_library = any(choice.entry.requires for choice in plan.estimators)
    return not wraps_a_library and all(choice.entry.provider.built_in for choice in plan.choices)


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
