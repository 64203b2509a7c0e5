"""The tables that compare estimators across cells. ``names`` maps labels to what is printed."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby
from statistics import fmean
from typing import Literal

from entbench._study.scores.leaderboard import DomainRow, LeaderboardRow, ProfileRow
from entbench._study.scores.ranking import MAX_RMSE_RATIO, MIN_FAMILIES
from entbench._study.scores.summary import CalibrationRow
from entbench._tables.digits import MISSING, fixed, ratio, with_error
from entbench._tables.tables import Highlighted, Table

Names = Mapping[str, str]

_LEADERS_SHOWN = 3


def rmse_table(
    board: Sequence[LeaderboardRow], names: Names, profile: Sequence[ProfileRow] = ()
) -> Table:
    """Tabulate the ranking by RMSE, with a column for each factor of ``profile``."""
    factors = list(dict.fromkeys(point["factor"] for point in profile))
    shares = {(point["estimator"], point["factor"]): point["share"] for point in profile}
    lines = [
        [
            rank_text(record, board, "rmse"),
            names[record["estimator"]],
            _with_interval(
                record["robust_ratio"], record["robust_ratio_low"], record["robust_ratio_high"]
            ),
            f"{record['best_or_tie']} of {record['compared_cells']}",
            *(f"{shares[record['estimator'], factor]:.0%}" for factor in factors),
            _rare_share(record["undefined_share"] + record["failed_share"]),
        ]
        for record in board
    ]
    within = [f"<{factor:g}x" for factor in factors]
    headers = ["rank", "estimator", "robust ratio", "wins", *within, "no value"]
    note = (
        f"Robust ratio: typical RMSE over the best; no value counts as {MAX_RMSE_RATIO:g}. "
        "<2x: cells within twice the best."
    )
    return Table("Leaderboard", headers, lines, left=(0, 1, 2), notes=[note] if profile else [])


def interval_table(board: Sequence[LeaderboardRow], names: Names) -> Table:
    """Tabulate the estimators that give intervals, ranked by the interval score."""
    entrants = [record for record in board if not math.isnan(record["coverage"])]
    entrants.sort(key=lambda record: (record["interval_rank"] or 0, record["interval_score_ratio"]))
    lines = [
        [
            rank_text(record, board, "interval"),
            names[record["estimator"]],
            _with_interval(
                record["interval_score_ratio"],
                record["interval_score_ratio_low"],
                record["interval_score_ratio_high"],
            ),
            with_error(record["interval_score"], record["interval_score_mcse"]),
            fixed(100 * record["coverage"], 0),
            fixed(100 * record["worst_coverage"], 0),
            f"{record['width']:.3g}",
        ]
        for record in entrants
    ]
    headers = ("rank", "estimator", "score ratio", "mean score", "coverage %", "lowest", "width")
    title = "Intervals, by interval score (width plus a penalty for missing; lower is better)"
    return Table(title, headers, lines, left=(0, 1, 2))


def calibration_table(records: Sequence[CalibrationRow], names: Names) -> Table:
    """Tabulate each estimator's mean coverage over cells, at each level."""
    coverages: defaultdict[str, defaultdict[float, list[float]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for record in records:
        coverages[record["estimator"]][record["level"]].append(record["coverage"])
    levels = sorted({record["level"] for record in records})
    lines = [
        [shown, *(_mean_percentage(coverages[name][level]) for level in levels)]
        for name, shown in names.items()
        if name in coverages
    ]
    headers = ["estimator", *(f"{100 * level:g}%" for level in levels)]
    return Table("Calibration: mean coverage % at each level", headers, lines)


def domain_table(records: Sequence[DomainRow], names: Names) -> Table:
    """Name the leaders of each domain, with their ranks and robust ratios."""
    lines = []
    for domain, group in groupby(records, key=lambda record: record["domain"]):
        ranked = [record for record in group if record["rmse_rank"]]
        ranks = [record["rmse_rank"] for record in ranked]
        leaders = [
            f"{_rank(record['rmse_rank'], ranks)} {names[record['estimator']]} "
            f"({ratio(record['robust_ratio'])})"
            for record in ranked[:_LEADERS_SHOWN]
        ]
        if more_tied := ranks[_LEADERS_SHOWN:].count(1):
            leaders.append(f"{more_tied} more at =1")
        if ranked:
            cells, families = ranked[0]["cells"], ranked[0]["families"]
            lines.append([domain, str(cells), str(families), ", ".join(leaders)])
    headers = ("domain", "cells", "families", "leaders (robust ratio)")
    note = (
        f"From {MIN_FAMILIES} families, = means that other sources could change the order. With "
        "fewer, it allows only for Monte Carlo error, and ranks hold only for these sources."
    )
    return Table("By domain", headers, lines, left=(0, 3), notes=[note])


def rank_text(
    record: LeaderboardRow, board: Sequence[LeaderboardRow], by: Literal["rmse", "interval"]
) -> str:
    """Write a rank, such as ``=1 (1-3)``: tied for first, with an interval from 1 to 3."""
    if by == "rmse":
        rank, low, high = record["rmse_rank"], record["rmse_rank_low"], record["rmse_rank_high"]
        text = _rank(rank, [other["rmse_rank"] for other in board])
    else:
        rank = record["interval_rank"]
        low, high = record["interval_rank_low"], record["interval_rank_high"]
        text = _rank(rank, [other["interval_rank"] for other in board])
    if low != high:
        text += f" ({low}-{high})"
    return Highlighted(text, "good") if rank == 1 else text


def _rank(rank: int | None, all_ranks: Sequence[int | None]) -> str:
    if rank is None:
        return MISSING
    return f"={rank}" if all_ranks.count(rank) > 1 else str(rank)


def _with_interval(value: float, low: float, high: float) -> str:
    return ratio(value) if math.isnan(low) else f"{ratio(value)} ({ratio(low)}-{ratio(high)})"


def _mean_percentage(shares: Sequence[float]) -> str:
    return fixed(100 * fmean(shares), 0) if shares else MISSING


def _rare_share(share: float) -> str:
    if not share:
        return "0"
    return "<0.1%" if share < 0.0005 else f"{share:.1%}"
