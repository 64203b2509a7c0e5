"""Each claim of the paper's results section, in our words, with the test that it must pass."""

from entbench._tables.digits import duration
from reports.generators.paper import probes
from reports.generators.paper.evidence import (
    ALIKE,
    BEYOND_SMALL,
    LARGE,
    MODERATE,
    SMALL,
    Claim,
    Comparison,
    Evidence,
    accurate,
    alike,
    biased,
    covers,
    does_well,
    mean_interval_covers,
    overconfident,
    slightly_biased,
    smaller,
)
from reports.generators.paper.experiments import (
    DIRICHLET,
    HEAVY_TAIL,
    MOBY_DICK,
    NAMES,
    POISSON,
    POWER_LAWS,
    SPIKES,
    STICK_BREAKING,
    UNIFORM,
    ZIPF,
)

_OURS = "pym,dpm"
_CLASSICAL = "cae,zhang,gr08,mima,plugin"
_RIVALS = f"ansb,{_CLASSICAL}"
_ALL_BUT_ANSB = f"{_OURS},nsb,{_CLASSICAL}"


def claims(evidence: Evidence) -> dict[str, list[Claim]]:
    return {
        "Stick-breaking distributions": _stick_breaking(evidence),
        "ANSB's regime": _regime(evidence),
        "Power laws": _power_laws(evidence),
        "Real data": _real_data(evidence),
        "Finite and thin-tailed distributions": _finite(evidence),
        "Bias corrections and time": _general(evidence),
    }


def _stick_breaking(evidence: Evidence) -> list[Claim]:
    check = evidence.check
    return [
        Claim(
            "PYM does well on data from a Pitman-Yor process.",
            "does well",
            check(does_well, "pym", STICK_BREAKING),
        ),
        Claim(
            "DPM cannot be told from NSB with an alphabet of 10⁵.",
            "alike",
            check(alike("nsb"), "dpm", STICK_BREAKING),
        ),
        Claim(
            "DPM's intervals tend to be narrower than PYM's.",
            "smaller mean width",
            check(smaller("width", "pym"), "dpm", STICK_BREAKING),
        ),
        Claim(
            "Both intervals shrink quickly.",
            "ten times the data at least halves the width",
            probes.shrinking_intervals(evidence),
        ),
        Claim(
            "At d = 0, DPM is a little better than PYM.",
            "lower RMSE",
            check(smaller("rmse", "pym"), "dpm", DIRICHLET),
        ),
        Claim(
            "At d = 0.4, PYM is better than DPM.",
            "lower RMSE",
            check(smaller("rmse", "dpm"), "pym", HEAVY_TAIL),
        ),
        Claim(
            "Most other estimators, ANSB aside, are biased down.",
            "negative bias",
            check(biased(-1), _CLASSICAL, STICK_BREAKING),
        ),
    ]


def _regime(evidence: Evidence) -> list[Claim]:
    return [
        Claim(
            "Only 3 of the 10 experiments reach it.",
            "K/N > 0.9 at one of our sizes; the count depends on where N starts, "
            "which the paper's text does not say",
            probes.shaded_experiments(evidence, 3),
        ),
        Claim(
            "Power laws and Pitman-Yor processes with a large d are essentially never in it.",
            "K/N ≤ 0.9 on both power laws and at d = 0.4",
            probes.outside_regime(evidence, (*POWER_LAWS, HEAVY_TAIL)),
        ),
        Claim(
            "The power laws have left it by N = 4.",
            "exact expected K/N ≤ 0.9",
            probes.outside_regime_at_four(),
            always=True,
        ),
    ]


def _power_laws(evidence: Evidence) -> list[Claim]:
    check = evidence.check
    return [
        Claim(
            "PYM and DPM have a slight negative bias.",
            "slight, and not positive",
            check(slightly_biased(-1), _OURS, POWER_LAWS),
        ),
        *_coverage("Their intervals cover the truth at every size", evidence, POWER_LAWS),
        Claim(
            "In small samples, most estimators are biased down.",
            "negative bias at small N, ANSB aside",
            check(biased(-1), _ALL_BUT_ANSB, POWER_LAWS, SMALL),
        ),
        Claim(
            "ANSB is severely biased upward.",
            "bias above half the truth",
            check(biased(+1, least=0.5), "ansb", POWER_LAWS),
        ),
        Claim(
            "CAE does very well at moderate sizes.",
            "does well at moderate N",
            check(does_well, "cae", POWER_LAWS, MODERATE),
        ),
    ]


def _real_data(evidence: Evidence) -> list[Claim]:
    check = evidence.check
    return [
        Claim(
            "On Moby Dick, PYM slightly overestimates.",
            "slight, and not negative",
            check(slightly_biased(+1), "pym", MOBY_DICK),
        ),
        Claim(
            "On Moby Dick, DPM slightly underestimates.",
            "slight, and not positive",
            check(slightly_biased(-1), "dpm", MOBY_DICK),
        ),
        Claim(
            "Both come closer to the whole book's entropy than the others do.",
            "smaller bias than each of the others, NSB aside",
            check(smaller("bias", _RIVALS), _OURS, MOBY_DICK),
        ),
        Claim(
            "On Moby Dick, DPM is overconfident.",
            "under-covers",
            check(overconfident, "dpm", MOBY_DICK),
        ),
        Claim(
            "PYM becomes overconfident there as data grows.",
            "under-covers at large N",
            check(overconfident, "pym", MOBY_DICK, LARGE),
        ),
        Claim(
            "Moby Dick is the hardest of the ten.",
            "its best RMSE at the largest N is the highest",
            probes.hardest_source(evidence),
        ),
        Claim(
            "No estimator has converged, even on the whole book.",
            f"moves by more than {probes.CONVERGED} from random halves to the whole",
            probes.unconverged_on_the_book(f"ansb,{_ALL_BUT_ANSB}".split(",")),
            always=True,
        ),
        Claim(
            "PYM, DPM and CAE do well on spike words.",
            "does well, on our recording",
            check(does_well, f"{_OURS},cae", SPIKES),
        ),
        *_coverage("PYM's and DPM's intervals hold the truth there", evidence, (SPIKES,)),
    ]


def _finite(evidence: Evidence) -> list[Claim]:
    check = evidence.check
    return [
        Claim(
            "On 1/n, PYM has the least bias at first.",
            "the smallest bias at small N, NSB aside",
            check(smaller("bias", f"dpm,{_RIVALS}"), "pym", ZIPF, SMALL),
        ),
        Claim(
            "With more data, DPM is better than PYM there.",
            "lower RMSE at moderate and large N",
            check(smaller("rmse", "pym"), "dpm", ZIPF, BEYOND_SMALL),
        ),
        *_coverage("On 1/n, their intervals consistently cover the truth", evidence, (ZIPF,)),
        Claim(
            "On 1/n, plug-in and Miller-Madow do worse than DPM, CAE and PYM.",
            "each of the three has a lower RMSE than both",
            check(smaller("rmse", "plugin,mima"), f"{_OURS},cae", ZIPF),
        ),
        Claim(
            "On the uniform distribution, PYM and DPM have a slight upward bias.",
            "slight, and not negative",
            check(slightly_biased(+1), _OURS, UNIFORM),
        ),
        Claim(
            "CAE is almost perfect there.",
            f"bias within {ALIKE:.0%} of the truth",
            check(accurate(ALIKE), "cae", UNIFORM),
        ),
        Claim(
            "On the Poisson distribution, all but ANSB work quite well.",
            "does well",
            check(does_well, _ALL_BUT_ANSB, POISSON),
        ),
        Claim(
            "To machine precision, it has 26 symbols.",
            "the mass beyond them is below 2⁻⁵²",
            probes.poisson_support(26),
        ),
    ]


def _general(evidence: Evidence) -> list[Claim]:
    check = evidence.check
    return [
        Claim(
            "Zhang's estimator tends to behave like Miller-Madow.",
            "alike",
            check(alike("mima"), "zhang", NAMES),
        ),
        Claim(
            "It also tends to behave like Grassberger's.",
            "alike",
            check(alike("gr08"), "zhang", NAMES),
        ),
        Claim(
            "Grassberger's tends to be the best of these three.",
            "lowest RMSE",
            check(smaller("rmse", "zhang,mima"), "gr08", NAMES),
        ),
        Claim(
            "An estimate from 10⁵ samples takes about 0.1 s.",
            "at most 0.3 s, in our code on our machine",
            check(
                lambda row, _: Comparison(
                    row["seconds"] <= 0.3, row["seconds"], duration(row["seconds"])
                ),
                _OURS,
                NAMES,
                range(100_000, 100_001),
            ),
        ),
        Claim(
            "Time grows no faster than the square root of N.",
            "PYM takes at most 10 times as long at 10⁵ as at 10³",
            probes.sublinear_time(evidence),
            always=True,
        ),
        Claim(
            "Building the histogram takes longer than the estimate.",
            "CPU time for 10⁵ spike words held as integers, in our code",
            probes.counting_outweighs_estimating(),
        ),
    ]


def _coverage(statement: str, evidence: Evidence, sources: tuple[str, ...]) -> list[Claim]:
    """Test both what the paper draws and what a reader would take it to mean."""
    return [
        Claim(
            f"{statement}: as drawn, averaged over samples.",
            "the mean interval holds the truth",
            evidence.check(mean_interval_covers, _OURS, sources),
            always=True,
        ),
        Claim(
            f"{statement}: sample by sample.",
            "does not under-cover",
            evidence.check(covers, _OURS, sources),
            always=True,
        ),
    ]
