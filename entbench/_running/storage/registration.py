"""Entering a plan into a study that may already hold results."""

import contextlib
import json
import math
import sys
from pathlib import Path
from typing import Any

from entbench._base.errors import InputError, describe
from entbench._plugins.choices import SourceChoice
from entbench._running import provenance
from entbench._running.plan import StudyPlan
from entbench._running.storage.conflicts import fixed_settings, resolve_conflicts
from entbench._running.storage.database import Database
from entbench._running.storage.metadata import (
    PluginMetadata,
    PluginTable,
    estimator_metadata,
    source_metadata,
    stored_key,
    stored_plugins,
)
from entbench._running.storage.migration import upgrade
from entbench._running.storage.reader import Reader, Series
from entbench._running.study_file import rebase_path


def register_plan(database: Database, plan: StudyPlan) -> list[Series]:
    """Return the plan's series by source, size and estimator, refusing to mix unlike results."""
    folder = plan.settings.out or Path()
    sources = {stored_key(one, folder): source_metadata(one, folder) for one in plan.sources}
    estimators = {
        stored_key(one, folder): estimator_metadata(one, folder) for one in plan.estimators
    }
    with database:
        database.execute("BEGIN")  # explicit, so that a refusal also undoes the upgrade
        upgrade(database)
        resolve_conflicts(database, plan, {"sources": sources, "estimators": estimators})
        _write_settings(database, plan, folder)
        stored_sources = _write_plugins(database, "sources", sources)
        stored_estimators = _write_plugins(database, "estimators", estimators)
        series, trials = [], plan.settings.trials
        for source_index, n in plan.cells:
            source_id, source = stored_sources[source_index]
            expected = _expected_distinct(plan.sources[source_index], n)
            for estimator_id, estimator in stored_estimators:
                series_id = _write_series(database, (source_id, n, estimator_id), trials, expected)
                series.append(Series(series_id, source_id, source, n, estimator, trials, expected))
    return series


def _write_settings(database: Database, plan: StudyPlan, folder: Path) -> None:
    settings, stored = plan.settings, Reader(database).settings()
    plugins = [rebase_path(path, Path(), folder) for path in settings.plugins]
    values: dict[str, Any] = fixed_settings(plan) | {
        "unit": settings.unit,
        "timeout": settings.timeout,
        "plugins": list(dict.fromkeys([*stored.get("plugins", []), *plugins])),
        "disable_plugins": list(settings.disable_plugins),
        "versions": provenance.environment(),
    }
    if levels := {*stored.get("calibration", ()), *settings.calibration}:
        values["calibration"] = sorted(levels)
    if settings.max_sample_fraction < math.inf:
        values["max_sample_fraction"] = settings.max_sample_fraction
    database.executemany(
        "INSERT OR REPLACE INTO settings VALUES (?, ?)",
        [(key, json.dumps(value)) for key, value in values.items()],
    )


def _write_plugins(
    database: Database, table: PluginTable, plugins: dict[str, PluginMetadata]
) -> list[tuple[int, PluginMetadata]]:
    """Add or update sources or estimators, and return the id and metadata of each."""
    database.executemany(
        f"INSERT INTO {table} (key, about) VALUES (?, ?) "
        "ON CONFLICT (key) DO UPDATE SET about = excluded.about",
        [(key, json.dumps(metadata)) for key, metadata in plugins.items()],
    )
    stored = stored_plugins(database, table)
    return [stored[key] for key in plugins]


def _write_series(
    database: Database, key: tuple[int, int, int], trials: int, expected: float | None
) -> int:
    """Add or update a series, and return its id.

    It plans the trials now asked for, or as many as it has stored if that is more. Trials that an
    abandoned run asked for and never reached are thereby forgotten.
    """
    database.execute(
        "INSERT INTO series (source, n, estimator, planned, expected_distinct) "
        "VALUES (?, ?, ?, ?, ?) ON CONFLICT (source, n, estimator) DO UPDATE SET "
        "expected_distinct = excluded.expected_distinct, planned = max(excluded.planned, "
        "(SELECT coalesce(max(trial) + 1, 0) FROM trials WHERE trials.series = series.id))",
        (*key, trials, expected),
    )
    query = "SELECT id FROM series WHERE source = ? AND n = ? AND estimator = ?"
    return int(database.execute(query, key).fetchone()[0])


def _expected_distinct(choice: SourceChoice, n: int) -> float | None:
    try:
        with contextlib.redirect_stdout(sys.stderr):
            expected = choice.source.expected_distinct(n)
        return None if expected is None else float(expected)
    except Exception as error:
        raise InputError(f"{choice.label}: expected_distinct failed: {describe(error)}") from error
