"""Regenerate reports/curve: ``python -m reports.generators.curve``."""

from pathlib import Path

import click
import pandas as pd

import entbench_datasets
from reports.generators.curve.measure import measure
from reports.generators.curve.publish import publish

_SEED = 1


@click.command()
@click.option("--trials", default=100, help="Samples for each table and N.")
@click.option("--redraw", is_flag=True, help="Rewrite the page from the stored summary.csv.")
@click.option("--out", metavar="FOLDER", default=Path(__file__).parents[2] / "curve", type=Path)
def main(trials: int, redraw: bool, out: Path) -> None:
    """Measure the curve's band on every real population."""
    summary = out / "summary.csv"
    if not redraw:
        rows = [
            {"part": part, **row}
            for part, tables in entbench_datasets.split().items()
            for table in tables
            for row in measure(table.name, trials, _SEED)
        ]
        out.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(rows).to_csv(summary, index=False, float_format="%.6g")
    publish(pd.read_csv(summary), out)


if __name__ == "__main__":
    main()
