"""``entbench estimate --quantity mi``."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from entbench._base.errors import InputError
from entbench._cli.shared import emit, quantity_option
from entbench._model.quantity import ENTROPY, MUTUAL_INFORMATION, quantity_named

DEFAULT_ESTIMATORS = "backoff,shuffle,zhang,hernandez-samengo,plugin"

_FLAGS = {
    "x": ("A,B", "Pairs: the column of one variable, or several as one."),
    "y": ("A,B", "Pairs: the column of the other variable."),
    "permutations": ("N", "Pairs: for the p-value; 0 for none.  [default: 999, or fewer if slow]"),
    "seed": ("N", "Pairs: seeds the p-value and random estimators.  [default: 0]"),
}


def or_mutual_information(of_entropy: Callable[..., int]) -> Callable[..., int]:
    """Give the command ``--quantity`` and the flags of pairs. Entropy's code sees none of them."""

    @functools.wraps(of_entropy)
    def command(*, quantity: str | None, **flags: Any) -> int:
        if quantity_named(ENTROPY.name if quantity is None else quantity) is MUTUAL_INFORMATION:
            return _of_pairs(**flags)
        for name in _FLAGS:
            if flags.pop(name) is not None:
                raise InputError(f"--{name} is for mutual information: add --quantity mi")
        return of_entropy(**flags)

    for name, (value, text) in reversed(_FLAGS.items()):
        repeats = {"multiple": True, "callback": lambda _, __, given: ",".join(given) or None}
        settings: dict[str, Any] = repeats if name in ("x", "y") else {}
        click.option(f"--{name}", metavar=value, help=text, **settings)(command)
    return quantity_option(command)


def _of_pairs(
    *,
    files: tuple[str, ...],
    estimators: tuple[str, ...],
    level: str,
    alphabet: str | None,
    permutations: str | None,
    seed: str | None,
    jobs: str | None,
    unit: str | None,
    format: str | None,
    plot: Any,
    plugins: tuple[str, ...],
    disable_plugins: tuple[str, ...],
    **others: Any,
) -> int:
    from entbench._base.numbers import whole_number
    from entbench._information.display import display
    from entbench._information.records import Settings, information_records
    from entbench._plugins.registry import registry
    from entbench._plugins.selection import select_estimators
    from entbench._reading.options import Options
    from entbench._reading.read import read_files

    # Mistyped flags are refused before a long read.
    reading = {field.name: others.pop(field.name, None) for field in fields(Options)}
    for name in (name for name, value in others.items() if value):
        raise InputError(f"--{name.replace('_', '-')} does not apply to mutual information")
    options = Options.checked(**{**reading, "quantity": MUTUAL_INFORMATION.name})
    loaded = registry(plugins, disable_plugins)
    choices = select_estimators(estimators or DEFAULT_ESTIMATORS, loaded, None, MUTUAL_INFORMATION)
    settings = Settings.checked(
        unit=unit or "nats",
        level=level,
        alphabet=alphabet,
        permutations=permutations,
        rng=whole_number(seed or 0, "seed", minimum=0),
        jobs=jobs,
    )
    samples = read_files(files, options, loaded)
    records = information_records(samples, choices, settings, loaded.files)
    emit(display(records, format or "table"))
    if plot:
        from entbench._plots.files import save
        from entbench._plots.intervals import draw_intervals

        save(draw_intervals(records), plot)
    return int(any(record["error"] for record in records))
