"""Writing the report on the real populations."""

from dataclasses import replace
from pathlib import Path

import entbench_datasets
from entbench import InputError
from entbench._report.report_data import ReportData
from reports.generators import hedge_scores, pages, parts
from reports.generators.real.headline import headline_chart
from reports.generators.studies import GetStudy


def publish(get_study: GetStudy, folder: Path) -> None:
    study, wide = get_study("real"), get_study("wide")
    labels = {
        part: {f"real[name={table.name}]" for table in tables}
        for part, tables in entbench_datasets.split().items()
    }
    everything = ReportData.of_study(study)
    if not {source.name for source in everything.sources} <= labels["held-out"] | labels["tuning"]:
        raise InputError("the real study has sources that are not shipped tables")
    held_out = everything.part(lambda row: row["data"] in labels["held-out"])
    tuning = everything.part(lambda row: row["data"] in labels["tuning"])
    endless = ReportData.of_study(wide).part(parts.is_endless)
    compared = {"held out": held_out, "tuning": tuning, "all real": everything, "endless": endless}
    drawn = {"Real, held out": held_out, "Real, tuning": tuning, "Synthetic, endless": endless}

    cells, wide_cells = hedge_scores.scored_cells(study), hedge_scores.scored_cells(wide)
    unseen = cells[cells["data"].isin(labels["held-out"])]
    seen = {
        "tuning": cells[cells["data"].isin(labels["tuning"])],
        "endless": wide_cells[wide_cells["data"].isin([one.name for one in endless.sources])],
    }
    figures = {
        "headline": headline_chart(held_out),
        "finite-and-endless": parts.rmse_chart(drawn, "RMSE on finite tables and endless sources"),
        **pages.overview_charts(held_out, "leaderboard", "calibration", "profile"),
        **pages.overview_charts(everything, "domains", "rmse", "coverage"),
    }
    by_size = unseen.sort_values("n", kind="stable")
    pages.write_report(
        "real",
        study,
        folder,
        figures,
        everything=everything,
        held_out=held_out,
        endless=endless,
        sparse_cells=sum(row["distinct_ratio"] > 0.8 for row in held_out.of("hedge")),
        rmse_by_part=parts.side_by_side(compared, "rmse"),
        intervals_by_part=parts.side_by_side(compared, "interval"),
        targets=hedge_scores.targets_table({"held out": unseen}, seen),
        rivals=hedge_scores.rivals_table(unseen),
        by_size=replace(hedge_scores.breakdown(by_size, "N", by_size["n"].astype(str)), notes=()),
        by_sparseness=hedge_scores.by_sparseness(unseen),
        most_missed=hedge_scores.worst_cells(cells, "unflagged_misses"),
        least_accurate=hedge_scores.worst_cells(cells, "relative_rmse"),
    )
