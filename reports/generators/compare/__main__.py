"""Regenerate reports/compare: ``python -m reports.generators.compare``."""

from pathlib import Path

import click
import pandas as pd

import entbench_datasets
from reports.generators.compare.draws import draw_table
from reports.generators.compare.measure import SCORERS
from reports.generators.compare.publish import publish
from reports.generators.compare.summary import store


@click.command()
@click.option("--redraw", is_flag=True, help="Rewrite the page from the stored CSV files.")
@click.option(
    "--cache", metavar="FOLDER", type=Path, help="Keep the draws. Delete it when hedge changes."
)
@click.option("--out", metavar="FOLDER", default=Path(__file__).parents[2] / "compare", type=Path)
def main(redraw: bool, cache: Path | None, out: Path) -> None:
    """Measure entbench compare on every real population."""
    if not redraw:
        scores = []
        for part, tables in entbench_datasets.split().items():
            draws = [one for table in tables for one in draw_table(table.name, cache)]
            scores += [pd.DataFrame(score(draws)).assign(part=part) for score in SCORERS]
        store(pd.concat(scores), out)
    publish(out)


if __name__ == "__main__":
    main()
