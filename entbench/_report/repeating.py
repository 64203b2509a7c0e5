"""The settings and versions of a study, and the command that repeats it."""

import shlex
from collections.abc import Iterator

from entbench._base.words import plain
from entbench._study.study import Study
from entbench._tables.tables import Table

# These take one value each time that they are given.
_REPEATED = {"data": "--data", "plugins": "--plugin", "disable_plugins": "--disable-plugin"}


def command(study: Study) -> str:
    """Write the command for a POSIX shell, a flag on each line."""
    flags = []
    for key, value in study.settings.items():
        values = value if isinstance(value, list) else [value]
        words = map(str, values) if key in _REPEATED else [",".join(map(str, values))]
        flag = _REPEATED.get(key, f"--{key.replace('_', '-')}")
        flags += [f"{flag} {shlex.quote(plain(word))}" for word in words]
    return " \\\n  ".join(["entbench run", *flags])


def conditions(study: Study) -> Iterator[str]:
    """Say what the command needs, and where it does more than the study did."""
    settings = study.settings
    abouts = [about for one in study.series() for about in (one.estimator, one.source)]
    if passed := dict.fromkeys(about["label"] for about in abouts if not about["selection"]):
        yield (
            "These were passed as Python objects, so add --plugin with a file that defines them, "
            f"and drop 'python:' from their names: {', '.join(passed)}."
        )
    if "plugins" in settings or any("path=" in name for name in settings["data"]):
        yield "Paths are relative to the folder that stores the study, or else to where it was run."
    full = settings["trials"]
    for key in ("estimators", "data", "sizes"):
        full *= len(settings[key])
    skips_large_sizes = "max_sample_fraction" in settings
    if sum(row["trials"] for row in study.summary_rows()) < full and not skips_large_sizes:
        yield "The study grew over several runs; the command also fills the gaps between them."


def settings_table(study: Study) -> Table:
    rows = [
        (key, ", ".join(map(str, value)) if isinstance(value, list) else str(value))
        for key, value in study.settings.items()
    ]
    return Table("Settings", ("setting", "value"), rows, left=(0, 1))


def versions_table(study: Study) -> Table:
    return Table("Versions", ("package", "version"), list(study.versions.items()), left=(0, 1))
