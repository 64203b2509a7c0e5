from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import pytest

import entbench
from entbench._base.errors import InputError
from entbench._plugins.options import bind, options_of
from entbench._plugins.registry import registry
from entbench._plugins.selection import select_estimators

if TYPE_CHECKING:
    from decimal import Decimal


def method(
    counts,
    *,
    size: int | None = None,
    rate: float = 2.0,
    on: bool = False,
    mode: Literal["fast", "exact"] = "exact",
    label: str = "",
    path: Path = Path(),
    prior: Callable[[float], float] = math.exp,
    noted: Annotated[int, "a remark"] = 1,
    hidden: Decimal = 1,
    bare=1,
):
    return 0.0


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("size", "1e3", 1000),
        ("size", "2^64", 2**64),
        ("size", "None", None),
        ("rate", "3", 3.0),
        ("rate", "e", math.e),
        ("on", "TRUE", True),
        ("on", "0", False),
        ("mode", "FAST", "fast"),
        ("label", "007", "007"),
        ("path", "a/b", Path("a/b")),
        ("prior", math.log, math.log),
        ("noted", "4", 4),
        ("hidden", "0.5", 0.5),
        ("bare", "word", "word"),
    ],
)
def test_a_value_takes_its_annotated_type(name, given, expected):
    value = bind(options_of(method), {name: given}, "m")[name]
    assert value == expected
    assert type(value) is type(expected)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"size": "1.5"}, "option size of m must be a whole number"),
        ({"size": True}, "whole number"),
        ({"rate": "nan"}, "finite number"),
        ({"rate": "none"}, "finite number"),
        ({"on": "maybe"}, "true or false"),
        ({"mode": "exakt"}, "Did you mean 'exact'. Valid: exact, fast"),
        ({"label": 3}, "must be text"),
        ({"prior": "exp"}, "pass it from Python"),
        ({"rat": "1"}, "unknown option of m 'rat'. Did you mean 'rate'. Valid: bare, "),
        ({"counts": "1"}, "unknown option"),
    ],
)
def test_a_bad_option_is_explained(given, message):
    with pytest.raises(InputError, match=message):
        bind(options_of(method), given, "m")


def test_a_required_option_is_asked_for():
    with pytest.raises(InputError, match=r"write m\[k=\.\.\.\]"):
        bind(options_of(lambda counts, *, k: 0), {}, "m")


class Instance:
    def __call__(self, counts, *, mode: Literal["fast", "exact"] = "exact"):
        return 0.0


@pytest.mark.parametrize("function", [method, partial(method, rate=1), Instance()])
def test_postponed_annotations_are_read_from_any_callable(function):
    assert str(options_of(function)["mode"]) == "mode=exact|fast"


def test_a_grid_gives_each_choice_once_however_it_is_spelt():
    chosen = select_estimators("NSB[alphabet=[10,1e2]],nsb[alphabet=100],mle,plugin", registry())
    assert [choice.label for choice in chosen] == [
        "nsb[alphabet=10]",
        "nsb[alphabet=100]",
        "plugin",
    ]


@pytest.mark.parametrize(("typed", "meant"), [("pim", "pym"), ("Chao_Shen", "chao-shen")])
def test_a_near_miss_gets_the_nearest_name_and_the_valid_ones(typed, meant):
    with pytest.raises(ValueError, match=f"Did you mean '{meant}'. Valid: .*zhang"):
        entbench.estimate([1, 2], typed)
