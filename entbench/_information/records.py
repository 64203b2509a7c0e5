"""One record for each sample of pairs and each estimator."""

import contextlib
import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from entbench._base.errors import InputError, describe, notes
from entbench._base.numbers import confidence_level, per_nat, whole_number
from entbench._base.progress import progress
from entbench._base.words import listing
from entbench._estimating.parallel import map_in_order
from entbench._estimating.records import FAILED, Record
from entbench._model.estimate import Flag
from entbench._model.joint_counts import AlphabetPair, JointCounts, checked_pair
from entbench._model.quantity import MUTUAL_INFORMATION
from entbench._plugins.choices import EntropySum, EstimatorChoice
from entbench._plugins.entries import CALLER
from entbench._plugins.loading import PluginFile
from entbench._stats.independence import Independence, permutation_test

Seed = int | np.random.Generator

EMPTY = Flag("empty-sample", "The sample holds no pairs, so it has no mutual information.")
NEGATIVE = Flag(
    "negative",
    "Mutual information is never below 0, but an estimate can be, when its correction for bias "
    "exceeds what the sample shows. It is not cut off, as that would bias averages upward. Far "
    "below 0, it means that the estimator does not suit these data.",
)
ABOVE_ENTROPY = Flag(
    "above-entropy",
    "The estimate exceeds H(X) or H(Y), which the truth cannot, so a conditional entropy is below "
    "0. The sample is too small to estimate both well.",
)
UNIQUE = {
    name: Flag(
        f"unique-{name}",
        f"Nearly every {name} occurs once, as an identifier does, so no estimate means much.",
    )
    for name in "xy"
}
OBSERVED_MARGINS = "observed frequencies"

_NEARLY_ALL = 0.9
_ROUNDING = 1e-12
_IN_UNITS = (
    *("value", "std", "low", "high", "entropy_x", "entropy_y"),
    *("entropy_x_given_y", "entropy_y_given_x"),
)


@dataclass(frozen=True)
class Settings:
    """What applies to all samples and estimators."""

    unit: str
    level: float
    alphabet: AlphabetPair | None
    permutations: int | None
    rng: Seed
    jobs: int | None

    @classmethod
    def checked(
        cls, *, unit: str, level: Any, alphabet: Any, permutations: Any, rng: Seed, jobs: Any
    ) -> "Settings":
        per_nat(unit)
        return cls(
            unit,
            confidence_level(level),
            AlphabetPair.read(alphabet),
            None if permutations is None else whole_number(permutations, "permutations", minimum=0),
            rng,
            None if jobs is None else whole_number(jobs, "jobs", minimum=1),
        )


def information_records(
    samples: Mapping[Any, JointCounts | None],
    choices: Sequence[EstimatorChoice],
    settings: Settings,
    plugin_files: Sequence[PluginFile] = (),
) -> list[Record]:
    """Apply each estimator to each sample, and test each sample for independence."""
    joints = [_declared(name, joint, settings.alphabet, choices) for name, joint in samples.items()]
    # A generator and the caller's own functions may have state, which workers would not share.
    is_own = any(choice.entry.provider == CALLER for choice in choices)
    jobs = 1 if is_own or isinstance(settings.rng, np.random.Generator) else settings.jobs
    results = map_in_order(partial(_sample_records, choices, settings), joints, jobs, plugin_files)
    records = []
    with progress("Estimating", len(joints)) as advance:
        for name, rows in zip(samples, results, strict=True):
            records += [{"sample": name, **row} for row in rows]
            advance(1)
    _warn(records, len(joints))
    return records


def _declared(
    name: Any,
    joint: JointCounts | None,
    alphabet: AlphabetPair | None,
    choices: Sequence[EstimatorChoice],
) -> JointCounts | None:
    """Apply the alphabets. One that is too small is bad input, and no estimator's failure."""
    if joint is None:
        return None
    try:
        for choice in choices:
            checked_pair(choice.alphabet(None), joint.shape)
        return joint if alphabet is None else joint.with_alphabet(alphabet)
    except InputError as error:
        raise InputError(f"sample {name!r}: {error}") from None


def _sample_records(
    choices: Sequence[EstimatorChoice], settings: Settings, joint: JointCounts | None
) -> list[Record]:
    test = Independence(math.nan, 0, 0)
    if joint and settings.permutations != 0:
        test = permutation_test(joint, np.random.default_rng(settings.rng), settings.permutations)
    flags = _unique_flags(joint) if joint else [EMPTY]
    records = []
    for choice in choices:
        record = {
            "estimator": choice.label,
            "quantity": MUTUAL_INFORMATION.name,
            "n": joint.n if joint else 0,
            "distinct": joint.distinct if joint else 0,
            "distinct_x": joint.shape[0] if joint else 0,
            "distinct_y": joint.shape[1] if joint else 0,
            "unit": settings.unit,
            **dict.fromkeys(_IN_UNITS, math.nan),
            "interval": None,
            "margins": None,
            "flags": [],
            "level": settings.level,
            **test._asdict(),
            "error": None,
        }
        try:
            # An estimator that prints must not spoil the results on standard output.
            with contextlib.redirect_stdout(sys.stderr):
                record |= _estimates(choice, joint, settings) if joint else {}
        except (Exception, SystemExit) as error:
            record |= {"flags": [FAILED], "error": describe(error)}
        record |= {field: record[field] * per_nat(settings.unit) for field in _IN_UNITS}
        records.append({**record, "flags": [*record["flags"], *flags]})
    return records


def _estimates(choice: EstimatorChoice, joint: JointCounts, settings: Settings) -> Record:
    """Return the fields that depend on the estimator, in nats."""
    result = choice(joint.with_alphabet(None), joint.alphabet, settings.rng)
    low, high = result.interval(settings.level)
    entropy_x, entropy_y = _marginal_entropies(choice, joint, settings.rng)
    flags = list(result.flags)
    if result.value < -_ROUNDING:
        flags.append(NEGATIVE)
    if result.value > min(entropy_x, entropy_y) + _ROUNDING:
        flags.append(ABOVE_ENTROPY)
    return {
        "value": result.value,
        "std": result.std,
        "low": low,
        "high": high,
        "entropy_x": entropy_x,
        "entropy_y": entropy_y,
        "entropy_x_given_y": entropy_x - result.value,
        "entropy_y_given_x": entropy_y - result.value,
        "interval": result.method,
        "margins": choice.label if isinstance(choice, EntropySum) else OBSERVED_MARGINS,
        "flags": flags,
    }


def _marginal_entropies(choice: EstimatorChoice, joint: JointCounts, rng: Seed) -> list[float]:
    """Estimate H(X) and H(Y) as the estimator does, or from the frequencies if it has no way."""
    if not isinstance(choice, EntropySum):
        shares = (totals / joint.n for totals in (joint.row_totals, joint.column_totals))
        return [float(p @ np.log(1 / p)) for p in shares]
    told = checked_pair(choice.alphabet(joint.alphabet), joint.shape) or AlphabetPair(None, None)
    of_x, of_y, _ = choice.parts(told)
    bare = joint.with_alphabet(None)
    return [of_x(bare.x, None, rng).value, of_y(bare.y, None, rng).value]


def _unique_flags(joint: JointCounts) -> list[Flag]:
    sides = {"x": joint.x, "y": joint.y}
    return [UNIQUE[name] for name, one in sides.items() if one.singletons >= _NEARLY_ALL * joint.n]


def _warn(records: Sequence[Record], samples: int) -> None:
    for record in records:
        if error := record["error"]:
            notes.warning(
                "%s failed on sample %r: %s", record["estimator"], record["sample"], error
            )
    for variable, flag in UNIQUE.items():
        if names := dict.fromkeys(repr(r["sample"]) for r in records if flag in r["flags"]):
            notes.warning(
                "nearly every %s is unique%s, as an identifier or a measurement is, so no estimate "
                "means much: choose another column, group its values, or collect more pairs",
                variable,
                f" in {listing(names)}" if samples > 1 else "",
            )
