"""``entbench estimate``."""

from pathlib import Path
from typing import Any

import click

from entbench._cli.estimate_pairs import or_mutual_information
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


@click.command("estimate")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--estimators",
    "-e",
    multiple=True,
    metavar="A,B",
    help="Names as in entbench list, or all.  [default: the recommended one, then pym,cae,plugin; "
    "in CSV and JSON, those three]",
)
@level_option
@alphabet_option
@click.option("--jobs", metavar="N", help="Worker processes.  [default: all cores for long work]")
@unit_option
@format_option
@plot_option
@reading_flags
@plugin_option
@disable_option
@or_mutual_information
def command(
    files: tuple[str, ...],
    estimators: tuple[str, ...],
    level: str,
    alphabet: str | None,
    jobs: str | None,
    unit: str | None,
    format: str | None,
    plot: Path | None,
    plugins: tuple[str, ...],
    disable_plugins: tuple[str, ...],
    **reading: Any,
) -> int:
    """Estimate the entropy of your own data.

    FILE is a table, a list, running text or any format that entbench list shows, compressed or
    not; a folder of such files; or - for standard input. One line on standard error says how it
    was read. Unless you choose estimators, a recommended value and interval come first. Beside
    each interval stands how often it held the truth on similar samples of the benchmark.

    \b
    entbench estimate otus.tsv --plot entropies.pdf
    entbench estimate otus.tsv --estimators pym,cae
    entbench estimate plots.csv --samples-in rows --id Plot --drop Latitude
    entbench estimate book.txt --as text --unit bits
    entbench estimate spikes.csv --bin 0.01
    entbench estimate trials.csv --quantity mi --x response --y stimulus
    """
    from entbench._base.numbers import confidence_level, whole_number
    from entbench._estimating.advice.defaults import DEFAULT_ESTIMATORS, recommended_first
    from entbench._estimating.display import display
    from entbench._estimating.records import estimate_records
    from entbench._plugins.registry import registry
    from entbench._plugins.selection import select_estimators
    from entbench._reading.options import Options
    from entbench._reading.read import read_files

    # Mistyped flags are refused before a long read.
    loaded = registry(plugins, disable_plugins)
    recommend = not estimators and format not in ("csv", "json")
    selection = recommended_first(loaded) if recommend else estimators or DEFAULT_ESTIMATORS
    choices = select_estimators(selection, loaded)
    options, confidence = Options.checked(**reading), confidence_level(level)
    size = None if alphabet is None else whole_number(alphabet, "alphabet", minimum=1)
    workers = None if jobs is None else whole_number(jobs, "jobs", minimum=1)
    samples = read_files(files, options, loaded)
    records = estimate_records(
        samples.items(),
        choices,
        unit=unit or "nats",
        level=confidence,
        alphabet=size,
        jobs=workers,
        plugin_files=loaded.files,
    )
    try:
        emit(display(records, format or "table", recommend=recommend))
    finally:  # a pager that is closed early must not cost the figure
        if plot:
            from entbench._plots.files import save
            from entbench._plots.intervals import draw_intervals

            save(draw_intervals(records), plot)
    return int(any(record["error"] for record in records))
