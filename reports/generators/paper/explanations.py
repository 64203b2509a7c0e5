"""The paper's explanatory figures, redrawn from the public functions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray

import entbench
from entbench._drawing.chart import FAINT, INK
from entbench._drawing.scales import log_ticks, number
from entbench._drawing.styles import COLOURS
from entbench_estimators import pitman_yor
from reports.generators.paper.experiments import MOBY_DICK, NAMES, SPIKES
from reports.generators.paper.probes import table_counts

Floats = NDArray[np.float64]

_BLUE, _RED, _GREY = COLOURS[0], COLOURS[1], COLOURS[4]
_SHADES = ("#ffa90e", "#bd1f01", "#832db6", "#1f66a8")
_FITTED_DRAWS, _DRAWS = 5, 40_000
_TRUE_PARAMETERS = (0.25, 40)
_HIGHEST_MEAN, _HIGHEST_SHOWN = 8, 5


def tail_fits() -> Figure:
    figure, panels = _pair()
    for axes, name in zip(panels, (MOBY_DICK, SPIKES), strict=True):
        data = table_counts(name)
        for discount, colour in ((0, _RED), (None, _BLUE)):
            d, alpha, _ = pitman_yor.fit(data, discount=discount)
            label = f"PY({d:.2f}, {alpha:.4g})" if discount is None else f"DP({alpha:.4g})"
            for seed in range(_FITTED_DRAWS):
                source = entbench.source("pitman-yor", discount=d, concentration=alpha, seed=seed)
                sample = source.draw(data.n, np.random.default_rng(seed))
                axes.plot(*_survival(sample), c=colour, lw=0.7, label=None if seed else label)
        axes.plot(*_survival(data), color=INK, lw=1.6, label="data")
        axes.set(title=f"{NAMES[name]}, N = {data.n}", xscale="log", yscale="log")
        axes.set(xlabel="count", ylabel="share of symbols seen at least that often")
        _plain_log_ticks(axes, x=True, y=True)
        axes.legend()
    return figure


def fixed_priors() -> Figure:
    figure, (left, right) = _pair()
    alpha = np.geomspace(0.01, 1e4, 200)
    for d, colour in zip((0, 0.25, 0.5, 0.75), _SHADES, strict=True):
        mean, variance = pitman_yor.prior_moments(d, alpha)
        left.plot(alpha, mean, color=colour, label=f"d = {d}")
        right.plot(alpha, np.sqrt(variance), color=colour)
    left.set(title="Prior mean of H (nats)", xlabel="α", xscale="log")
    right.set(title="Prior standard deviation of H (nats)", xlabel="α", xscale="log", yscale="log")
    _plain_log_ticks(left, x=True, y=False)
    _plain_log_ticks(right, x=True, y=True)
    left.legend()
    return figure


def flat_prior() -> Figure:
    figure, (left, right) = _pair()
    d, alpha = np.meshgrid(np.linspace(0, 0.9, 120), np.geomspace(0.01, 1e3, 120))
    h, gamma = pitman_yor.to_h_gamma(d, alpha)
    left.set(title="Mean entropy h and the tail's share γ", xlabel="α", ylabel="d", xscale="log")
    for name, values, levels, colour, places in (
        (
            "h",
            h,
            [1, 2, 4, 6, 8],
            INK,
            [(0.03, 0.4), (0.03, 0.6), (0.03, 0.76), (150, 0.2), (500, 0.5)],
        ),
        ("γ", gamma, [0.1, 0.3, 0.6, 0.9], _BLUE, [(12, 0.17), (18, 0.48), (9, 0.73), (0.2, 0.68)]),
    ):
        lines = left.contour(alpha, d, values, levels, colors=colour, linewidths=0.8)
        left.clabel(lines, fmt=f"{name} = %g", fontsize=6.5, manual=places)
    _plain_log_ticks(left, x=True, y=False)

    rng = np.random.default_rng(0)
    grid = np.linspace(0, 1, 2000, endpoint=False)
    q = np.exp(-10 / (1 - grid))
    for label, colour, tails in (
        ("γ = 0: Dirichlet processes", _BLUE, np.zeros(_DRAWS)),
        ("γ from PYM's q(γ)", _GREY, rng.choice(grid, _DRAWS, p=q / q.sum())),
        ("γ = 1: PY(d, 0)", _RED, np.ones(_DRAWS)),
    ):
        means = _HIGHEST_MEAN * (1 - rng.random(_DRAWS))
        entropies = pitman_yor.draw_entropy(*pitman_yor.from_h_gamma(means, tails), rng=rng)
        counts, edges = np.histogram(entropies, 25, (0, _HIGHEST_SHOWN))
        density = counts / (_DRAWS * np.diff(edges))
        right.stairs(density, edges, baseline=None, color=colour, label=label, lw=1.1)
    right.axhline(1 / _HIGHEST_MEAN, color=INK, lw=0.8, linestyle="--", label="flat")
    right.set(title=f"Prior density of H, with h uniform up to {_HIGHEST_MEAN}", xlabel="H (nats)")
    right.set_ylim(0, None)
    right.legend()
    return figure


def narrowing_posterior() -> Figure:
    figure, (left, right) = _pair()
    true_d, true_alpha = _TRUE_PARAMETERS
    source = entbench.source("pitman-yor", discount=true_d, concentration=true_alpha)
    rng, handles = np.random.default_rng(0), []
    for n, colour in zip((100, 1000, 10_000, 100_000), _SHADES, strict=True):
        d, alpha, density = _posterior_grid(pitman_yor.Posterior(source.draw(n, rng)))
        h, gamma = pitman_yor.to_h_gamma(d, alpha)
        edge = _level_holding(0.95, density)
        for axes, x, y in ((left, alpha, d), (right, h, gamma)):
            axes.contourf(x, y, density, [edge, np.inf], colors=colour, alpha=0.3)
            axes.contour(x, y, density, [edge], colors=colour, linewidths=0.9)
        handles.append(Patch(color=colour, alpha=0.6, label=f"N = {n}"))
    left.plot(true_alpha, true_d, "o", color=INK, mec="white")
    (truth,) = right.plot(*pitman_yor.to_h_gamma(*_TRUE_PARAMETERS), "o", color=INK, mec="white")
    truth.set_label(f"PY{_TRUE_PARAMETERS}")
    left.set(title="95% posterior regions for (α, d)", xlabel="α", ylabel="d", xscale="log")
    right.set(title="The same regions in (h, γ)", xlabel="h (nats)", ylabel="γ")
    _plain_log_ticks(left, x=True, y=False)
    right.legend(handles=[*handles, truth])
    return figure


def sampled_posteriors() -> Figure:
    figure, panels = _pair()
    sources = {"power law 6": "powerlaw[exponent=6]", "power law 1.5": "powerlaw[exponent=1.5]"}
    for axes, (name, selection) in zip(panels, sources.items(), strict=True):
        sample = entbench.draw(selection, n=100)
        draws = pitman_yor.Posterior(sample).draw_entropy(_DRAWS)
        result = entbench.estimate(sample, "pym")
        low, high = result.value - 3.5 * result.std, result.value + 5 * result.std
        counts, edges = np.histogram(draws, 70, (max(low, 0), high))
        density = counts / (_DRAWS * np.diff(edges))
        axes.stairs(density, edges, fill=True, color=_BLUE, alpha=0.5, label="posterior draws")
        x = np.linspace(low, high, 300)
        bell = np.exp(-(((x - result.value) / result.std) ** 2) / 2) / np.sqrt(2 * np.pi)
        axes.plot(x, bell / result.std, color=_RED, label="Gaussian")
        axes.axvline(entbench.source(selection).entropy, c=FAINT, ls="--", lw=0.8, label="truth")
        axes.set(title=f"100 samples of {name}", xlabel="H (nats)", ylabel="density")
        axes.legend()
    return figure


FIGURES = {
    "tail-fits": tail_fits,
    "fixed-priors": fixed_priors,
    "flat-prior": flat_prior,
    "narrowing-posterior": narrowing_posterior,
    "sampled-posteriors": sampled_posteriors,
}


def _pair() -> tuple[Figure, tuple[Axes, Axes]]:
    figure = Figure(figsize=(7.4, 2.9), layout="constrained")
    left, right = figure.subplots(1, 2)
    return figure, (left, right)


def _plain_log_ticks(axes: Axes, x: bool, y: bool) -> None:
    for axis in [axes.xaxis] * x + [axes.yaxis] * y:
        low, high = axis.get_view_interval()
        ticks = log_ticks((low, high))
        axis.set_ticks(ticks, [number(tick) for tick in ticks])
        axis.set_ticks([], minor=True)


def _survival(counts: entbench.Counts) -> tuple[Floats, Floats]:
    occurrences, symbols = np.array(sorted(counts.multiplicities.items()), dtype=np.float64).T
    return occurrences, np.cumsum(symbols[::-1])[::-1] / counts.distinct


def _posterior_grid(posterior: pitman_yor.Posterior) -> tuple[Floats, Floats, Floats]:
    """Return d, α and the density in (d, ln α), on a grid that spans the posterior's draws."""
    discounts, concentrations = posterior.draw_parameters(4000)
    lowest, highest = np.quantile(concentrations, [0.001, 0.999])
    d, alpha = np.meshgrid(
        np.linspace(discounts.min(), discounts.max(), 90), np.geomspace(lowest, highest, 90)
    )
    return d, alpha, posterior.density(d, alpha) * alpha


def _level_holding(mass: float, density: Floats) -> float:
    ordered = np.sort(density, axis=None)[::-1]
    return float(ordered[np.searchsorted(np.cumsum(ordered), mass * ordered.sum())])
