"""``entbench curve``."""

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
from entbench._diversity.settings import DEFAULT_ASYMPTOTE, DEFAULT_COVERAGE, CurveSettings


@click.command("curve")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--sizes", multiple=True, metavar="N,N", help="Sample sizes.  [default: round numbers up to 2N]"
)
@click.option(
    "--coverage",
    default=str(DEFAULT_COVERAGE),
    metavar="P",
    help=f"Say how many observations reach this sample coverage.  [default: {DEFAULT_COVERAGE}]",
)
@click.option(
    "--estimators",
    "-e",
    multiple=True,
    default=[DEFAULT_ASYMPTOTE],
    metavar="A,B",
    help=f"What gives the asymptote of the extrapolation.  [default: {DEFAULT_ASYMPTOTE}]",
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
    sizes: tuple[str, ...],
    coverage: str,
    estimators: tuple[str, ...],
    level: str,
    alphabet: str | None,
    unit: str | None,
    format: str | None,
    plot: Path | None,
    plugins: tuple[str, ...],
    disable_plugins: tuple[str, ...],
    **reading: Any,
) -> int:
    """Show entropy and sample coverage against sample size.

    The curve is rarefied exactly below the sample's size N, and extrapolated above it. FILE is
    read as by entbench estimate.

    \b
    entbench curve otus.tsv --plot curves.pdf
    entbench curve otus.tsv --sizes 100,1000,10000 --format csv
    entbench curve book.txt --as text --coverage 0.99
    """
    from entbench._diversity.display import display
    from entbench._diversity.records import curve_records
    from entbench._plugins.registry import registry
    from entbench._plugins.selection import select_estimators
    from entbench._reading.options import Options
    from entbench._reading.read import read_files

    # Mistyped flags are refused before a long read.
    loaded = registry(plugins, disable_plugins)
    choices = select_estimators(estimators, loaded)
    settings = CurveSettings.checked(
        sizes=",".join(sizes) if sizes else None,
        coverage=coverage,
        level=level,
        unit=unit or "nats",
        alphabet=alphabet,
    )
    samples = read_files(files, Options.checked(**reading), loaded)
    records = curve_records(list(samples.items()), choices, settings)
    emit(display(records, format or "table"))
    if plot:
        from entbench._plots.curves import draw_curves
        from entbench._plots.files import save

        save(draw_curves(records), plot)
    return int(any(record["error"] for record in records))
