"""Stored results that a new run cannot be mixed with: refusing the run, or discarding them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from entbench._base.errors import InputError, notes
from entbench._study import provenance
from entbench._study.plan import StudyPlan
from entbench._study.storage.database import Database
from entbench._study.storage.folder import STUDY_FILE
from entbench._study.storage.reader import PluginMetadata, PluginTable, Reader, stored_plugins

_RESULT_TABLES = ("trials", "calibration_intervals", "first_failures")
_ALL_TABLES = (*_RESULT_TABLES, "series", "remarks", "sources", "estimators", "settings")
_SERIES_COLUMN = {"sources": "source", "estimators": "estimator"}

PlannedPlugins = Mapping[PluginTable, Mapping[str, PluginMetadata]]


def fixed_settings(plan: StudyPlan) -> dict[str, Any]:
    """Return the settings on which every stored number depends."""
    settings = plan.settings
    return {
        "quantity": settings.quantity.name,
        "seed": settings.seed,
        "level": settings.level,
        "bootstrap": settings.bootstrap,
    }


def resolve_conflicts(database: Database, plan: StudyPlan, plugins: PlannedPlugins) -> None:
    """Raise ``InputError`` on a conflict, or with ``overwrite`` discard the results it affects."""
    stored = Reader(database).settings()
    if not stored:
        return
    other_settings = _differences(stored, fixed_settings(plan))
    other_versions = _differences(stored["versions"], provenance.environment())
    affects_all = bool(other_settings or other_versions)
    changed_plugins = _changed_plugins(database, plugins)
    reasons = other_settings + other_versions if affects_all else list(changed_plugins.values())
    if not reasons:
        return
    if not plan.settings.overwrite:
        folder = plan.settings.out or Path()
        lost = "all its results" if affects_all else "the results that this affects"
        advice = _advice_on_versions(folder, stored["versions"]) if other_versions else ""
        raise InputError(
            f"cannot add to the study in {folder}: {'; '.join(reasons)}. {advice}"
            f"Choose another --out folder, or pass --overwrite to discard {lost}"
        )
    notes.info("Discarding stored results: %s.", "; ".join(reasons))
    if affects_all:
        for table in _ALL_TABLES:
            database.execute(f"DELETE FROM {table}")
    for plugin_table, plugin_id in changed_plugins:
        _discard_results(database, plugin_table, plugin_id)
    # By this count a Study that was opened earlier notices that its trials are gone.
    overwrites = str(stored.get("overwrites", 0) + 1)
    database.execute("INSERT OR REPLACE INTO settings VALUES ('overwrites', ?)", (overwrites,))


def _differences(stored: Mapping[str, Any], current: Mapping[str, Any]) -> list[str]:
    return [
        f"it has {key} {stored[key]}, not {value}"
        for key, value in current.items()
        if stored[key] != value
    ]


def _advice_on_versions(folder: Path, versions: Mapping[str, str]) -> str:
    old = provenance.replaced_versions(versions)
    return (
        "The study still opens with entbench report and entbench.load. "
        f"To continue it, go back to {old}. "
        f"To repeat it with the present versions: entbench run {folder / STUDY_FILE} --out NEW. "
    )


def _changed_plugins(
    database: Database, plugins: PlannedPlugins
) -> dict[tuple[PluginTable, int], str]:
    """Say what has changed about each planned plugin that is stored, by its table and id."""
    changes = {}
    for table, planned in plugins.items():
        for key, (plugin_id, stored) in stored_plugins(database, table).items():
            if key in planned and (reason := _what_changed(stored, planned[key])):
                changes[table, plugin_id] = reason
    return changes


def _what_changed(stored: PluginMetadata, current: PluginMetadata) -> str | None:
    label = current["label"]
    for name in stored["versions"] | current["versions"]:
        was, now = stored["versions"].get(name, "none"), current["versions"].get(name, "none")
        if was != now:
            return f"{label} came from {name} version {was}, not {now}"
    if stored["code"] != current["code"]:
        return f"the code of {label} has changed"
    if stored["data"] != current["data"]:
        return f"the data of {label} has changed"
    return None


def _discard_results(database: Database, plugin_table: PluginTable, plugin_id: int) -> None:
    its_series = f"SELECT id FROM series WHERE {_SERIES_COLUMN[plugin_table]} = ?"
    for table in _RESULT_TABLES:
        database.execute(f"DELETE FROM {table} WHERE series IN ({its_series})", (plugin_id,))
