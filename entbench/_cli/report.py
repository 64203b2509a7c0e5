"""``entbench report``."""

import sys
from pathlib import Path

import click

from entbench._base.errors import notes
from entbench._cli.shared import emit, format_option, unit_option


@click.command("report")
@click.argument("folder")
@unit_option
@format_option
def command(folder: str, unit: str | None, format: str | None) -> None:
    """Write a stored study's page, tables and figures.

    FOLDER is one that `entbench run --out` filled. The summary goes to standard output.
    """
    from entbench._report.report import report
    from entbench._study.run import load

    path = Path(folder).expanduser()
    study = load(path, unit=unit)
    emit(study.format(format or "table"))
    sys.stdout.flush()
    notes.info("The report is in %s", report(study, path))
