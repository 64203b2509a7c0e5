"""``entbench compare``."""

from pathlib import Path
from typing import Any

import click

from entbench._cli.plot_flag import plot_option
from entbench._cli.reading_flags import reading_flags
from entbench._cli.shared import (
    alphabet_option,
    disable_option,
    emit,
    format_option,
    level_option,
    plugin_option,
    unit_option,
)
from entbench._diversity.comparing.settings import DEFAULT_ESTIMATOR, CompareSettings


@click.command("compare")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--reference", metavar="NAME", help="Compare each sample with this one.  [default: each pair]"
)
@click.option(
    "--estimators",
    "-e",
    multiple=True,
    default=[DEFAULT_ESTIMATOR],
    metavar="A,B",
    help=f"Any that have an interval.  [default: {DEFAULT_ESTIMATOR}]",
)
@click.option("--size", metavar="N", help="The common size.  [default: the smaller of each pair]")
@click.option(
    "--coverage", metavar="P", help="The common sample coverage.  [default: the lower of each pair]"
)
@level_option
@alphabet_option
@unit_option
@format_option
@plot_option
@reading_flags
@plugin_option
@disable_option
def command(
    files: tuple[str, ...],
    reference: str | None,
    estimators: tuple[str, ...],
    size: str | None,
    coverage: str | None,
    level: str,
    alphabet: str | None,
    unit: str | None,
    format: str | None,
    plot: Path | None,
    plugins: tuple[str, ...],
    disable_plugins: tuple[str, ...],
    **reading: Any,
) -> int:
    """Say whether populations differ in entropy.

    Give two files, or a table of samples; FILE is read as by entbench estimate. The difference is
    the first minus the second, and with several pairs the verdicts have Holm's adjustment. This
    compares populations from one sample each. It is no test between groups of subjects.

    \b
    entbench compare before.csv after.csv
    entbench compare otus.tsv --reference control --plot differences.pdf
    entbench compare otus.tsv --estimators hedge,pym --format csv
    """
    from entbench._diversity.comparing.display import display
    from entbench._diversity.comparing.records import compare_records
    from entbench._plugins.registry import registry
    from entbench._plugins.selection import select_estimators
    from entbench._reading.options import Options
    from entbench._reading.read import read_files

    # Mistyped flags are refused before a long read.
    loaded = registry(plugins, disable_plugins)
    choices = select_estimators(estimators, loaded)
    settings = CompareSettings.checked(
        reference=reference,
        size=size,
        coverage=coverage,
        level=level,
        unit=unit or "nats",
        alphabet=alphabet,
    )
    samples = read_files(files, Options.checked(**reading), loaded)
    records = compare_records(list(samples.items()), choices, settings, plugin_files=loaded.files)
    emit(display(records, format or "table"))
    if plot:
        from entbench._diversity.comparing.questions import one_for_each_question
        from entbench._plots.differences import draw_differences
        from entbench._plots.files import save

        save(draw_differences(one_for_each_question(records)), plot)
    return int(any(record["error"] for record in records))
