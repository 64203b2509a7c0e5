"""Spreading the samples of a large table over all cores."""

import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any, TypeVar

from entbench._base.errors import RunError
from entbench._plugins.loading import PluginFile

Result = TypeVar("Result")

# Work is timed in this process first, since a worker takes about a second to start.
_TRIAL_SECONDS = 0.5
_WORTH_WORKERS_SECONDS = 2.5
_BATCH_SECONDS = 0.3


def map_in_order(
    function: Callable[[Any], Result],
    items: Sequence[Any],
    jobs: int | None,
    plugin_files: Sequence[PluginFile],
) -> Iterator[Result]:
    """Yield each item's result. If the work proves long, up to ``jobs`` workers take it over."""
    seconds = 0.0
    for done, item in enumerate(items):
        seconds_each = seconds / max(done - 1, 1)
        is_long = seconds_each * (len(items) - done) > _WORTH_WORKERS_SECONDS
        if jobs != 1 and seconds > _TRIAL_SECONDS and is_long:
            if pickled := _pickled(function):
                size = int(_BATCH_SECONDS / seconds_each) + 1
                yield from _in_workers(pickled, items[done:], size, jobs, plugin_files)
                return
            jobs = 1
        start = time.perf_counter()
        result = function(item)
        seconds += time.perf_counter() - start if done else 0  # the first call imports libraries
        yield result


def _pickled(function: Callable[[Any], Any]) -> bytes | None:
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(function))
    except Exception:  # an estimator may hold anything, such as an open connection
        return None


def _in_workers(
    pickled: bytes, items: Sequence[Any], size: int, jobs: int | None, files: Sequence[PluginFile]
) -> Iterator[Any]:
    from joblib import Parallel, delayed

    batches = (items[first : first + size] for first in range(0, len(items), size))
    pool = Parallel(jobs or -1, backend="loky", return_as="generator", batch_size=1)
    try:
        for results in pool(delayed(_run_batch)(pickled, batch, files) for batch in batches):
            yield from results
    except BrokenExecutor as error:
        raise RunError("a worker process died: try again with --jobs 1, or jobs=1") from error


def _run_batch(pickled: bytes, items: Sequence[Any], files: Sequence[PluginFile]) -> list[Any]:
    for file in files:
        file.load()  # before the functions that it defines are unpickled
    return list(map(pickle.loads(pickled), items))
