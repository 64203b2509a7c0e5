"""One run, from settings to results: plan, register, compute what is missing, summarise."""

import contextlib
from collections.abc import Sequence
from itertools import islice

from entbench._base.errors import InputError, notes
from entbench._running.execution.dispatch import Task, Workers, dispatch, tasks_of_cell
from entbench._running.execution.local import LocalWorkers
from entbench._running.outcomes import BlockResults
from entbench._running.plan import StudyPlan, make_plan
from entbench._running.settings import Settings
from entbench._running.storage import folder
from entbench._running.storage.atomic import write_atomically
from entbench._running.storage.database import Database, open_database, storage_errors
from entbench._running.storage.reader import Reader, Series
from entbench._running.storage.registration import register_plan
from entbench._running.storage.stored_settings import study_file_text
from entbench._running.storage.writer import Writer
from entbench._running.study import Study
from entbench._running.trials import Block, Job

# The series of each cell, by the cell's source index and N.
Cells = dict[tuple[int, int], Sequence[Series]]


def run_study(settings: Settings, isolate: bool = True) -> Study:
    """Compute the trials that are not yet stored, and return the study that was asked for."""
    needs_workers = settings.timeout or settings.scheduler or (settings.jobs or 1) > 1
    if needs_workers and not isolate:
        raise InputError("isolate=False runs in this process: it excludes jobs, timeout, scheduler")
    plan, out = make_plan(settings), settings.out
    with contextlib.ExitStack() as stack:
        path = None
        if out is not None:
            path = stack.enter_context(folder.claim_for_writing(out, settings.overwrite))
        stack.enter_context(storage_errors(path))
        database = open_database(path, create=True)
        stack.callback(database.rollback)  # after an error, so that the file is not left locked
        reader, series = Reader(database), register_plan(database, plan)
        if out is not None:
            text = study_file_text(reader.settings(), reader.all_series())
            write_atomically(out / folder.STUDY_FILE, text)
            folder.remove_summary(out)
        _compute(database, plan, series, isolate)
        if out is None:
            return Study(reader, series, settings.unit)
        # The study outlives our claim on the folder, so it gets a reader's connection.
        reader = Reader(open_database(path, create=False))
        study = Study(reader, series, settings.unit)
        stored = reader.all_series()  # with those of earlier runs
        whole = study if stored == series else Study(reader, stored, settings.unit)
        folder.write_summary(out, whole.format("csv"))
        return study


def _compute(database: Database, plan: StudyPlan, series: Sequence[Series], isolate: bool) -> None:
    cells, reader, writer = _cells(plan, series), Reader(database), Writer(database)
    tasks = _missing_tasks(reader, cells)
    planned = len(series) * plan.settings.trials
    already_stored = planned - sum(task.estimates for task in tasks)
    if already_stored:
        notes.info("Resuming: %d of %d estimates are already stored.", already_stored, planned)
    if not tasks:
        return
    warned_of: set[int] = set()

    def store(block: Block, results: BlockResults) -> None:
        writer.add(cells[block.source, block.n], results)
        for index in results.first_failures.keys() - warned_of:
            warned_of.add(index)
            notes.warning("%s has a failed trial; the study goes on", plan.estimators[index].label)

    # These include the levels of earlier runs, so that trials added later have them too.
    calibration_levels = tuple(reader.settings().get("calibration", ()))
    with contextlib.closing(_workers(plan, calibration_levels, isolate)) as workers:
        for one in series:
            writer.forget_failures(one)
        try:
            dispatch(tasks, workers, store, writer.commit_if_due)
        finally:
            writer.commit()


def _cells(plan: StudyPlan, series: Sequence[Series]) -> Cells:
    """Group the series, which are in the order of the plan's cells, by their cell."""
    remaining = iter(series)
    return {cell: list(islice(remaining, len(plan.estimators))) for cell in plan.cells}


def _missing_tasks(reader: Reader, cells: Cells) -> list[Task]:
    return [
        task
        for (source, n), cell in cells.items()
        for task in tasks_of_cell(source, n, [reader.missing(one) for one in cell])
    ]


def _workers(plan: StudyPlan, calibration_levels: tuple[float, ...], isolate: bool) -> Workers:
    settings = plan.settings
    job = Job(
        plan.sources,
        plan.estimators,
        settings.seed,
        settings.level,
        settings.bootstrap,
        calibration_levels,
    )
    if settings.scheduler is None:
        return LocalWorkers(plan, job, isolate)
    from entbench._running.execution.cluster import ClusterWorkers

    return ClusterWorkers(plan, job)
