"""A study's settings, checked."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from entbench._base.errors import InputError, unknown
from entbench._base.numbers import UNITS, confidence_level, real_number, whole_number
from entbench._model.quantity import ENTROPY, Quantity, quantity_named
from entbench._tables.tables import FORMATS

MAX_TRIALS = 10**7
MAX_ESTIMATES = 10**8
MAX_JOBS = 1024
MIN_RESAMPLES, MAX_RESAMPLES = 20, 10**5


@dataclass(frozen=True)
class Settings:
    """Everything that the flags of ``entbench run`` and a study file can say."""

    data: tuple[Any, ...]
    estimators: tuple[Any, ...] = ("all",)
    quantity: Quantity = ENTROPY
    sizes: tuple[int, ...] = (10, 100, 1000, 10000)
    trials: int = 200
    seed: int = 0
    level: float = 0.95
    bootstrap: int = 0
    calibration: tuple[float, ...] = ()
    max_sample_fraction: float = math.inf
    unit: str = "nats"
    format: str = "table"
    plugins: tuple[Path, ...] = ()
    disable_plugins: tuple[str, ...] = ()
    jobs: int | None = None
    scheduler: Any = None
    timeout: float | None = None
    out: Path | None = None
    overwrite: bool = False

    @classmethod
    def from_values(cls, values: Mapping[str, object]) -> "Settings":
        checked = check(values)
        if "data" not in checked:
            raise InputError("no data is selected: give --data, --suite or a study file")
        return cls(**checked)


def check(values: Mapping[str, object]) -> dict[str, Any]:
    """Convert each given setting, or say what is wrong with it."""
    for key in values:
        if key not in _READERS:
            raise unknown("setting", key, [*_READERS, "suite"])
    return {key: _READERS[key](value, key) for key, value in values.items()}


def _several(value: Any, key: str) -> tuple[Any, ...]:
    if isinstance(value, Mapping):
        raise InputError(f"{key} must be a list, not a table of keys")
    single = isinstance(value, str) or not isinstance(value, Iterable)
    return (value,) if single else tuple(value)


def _comma_separated(value: object, key: str) -> list[Any]:
    """Flatten 10, "10,100" or ["10,100", 1000] into a list of single values."""
    values: list[Any] = []
    for item in _several(value, key):
        values += item.split(",") if isinstance(item, str) else [item]
    return values


def _sizes(value: object, key: str) -> tuple[int, ...]:
    sizes = _comma_separated(value, key)
    if not sizes:
        raise InputError("sizes is empty")
    return tuple(sorted({whole_number(size, "a sample size", minimum=1) for size in sizes}))


def _levels(value: object, key: str) -> tuple[float, ...]:
    return tuple(sorted({confidence_level(level) for level in _comma_separated(value, key)}))


def _fraction(value: object, key: str) -> float:
    if value in ("inf", math.inf):
        return math.inf
    fraction = real_number(value, key)
    if not fraction > 0:
        raise InputError(f"{key} must be above 0, or inf for no limit, not {value}")
    return fraction


def _between(low: int, high: int) -> Callable[[object, str], int]:
    def read(value: object, key: str) -> int:
        number = whole_number(value, key, minimum=low)
        if number > high:
            raise InputError(f"{key}={number} is past the limit of {high}")
        return number

    return read


def _resamples(value: object, key: str) -> int:
    if whole_number(value, key) == 0:  # no bootstrap
        return 0
    return _between(MIN_RESAMPLES, MAX_RESAMPLES)(value, key)


def _timeout(value: object, key: str) -> float:
    seconds = real_number(value, key)
    if not 0 < seconds <= 1e6:
        raise InputError(f"timeout must be above 0 and at most 1e6 seconds, not {value}")
    return seconds


def _one_of(choices: tuple[str, ...]) -> Callable[[object, str], str]:
    def read(value: object, key: str) -> str:
        if value not in choices:
            raise unknown(key, str(value), choices)
        return str(value)

    return read


def _path(value: object, key: str) -> Path:
    if not isinstance(value, str | os.PathLike) or not os.fspath(value):
        raise InputError(f"{key} must be a path, not {value!r}")
    return Path(value).expanduser()


def _switch(value: object, key: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false, not {value!r}")
    return value


def _scheduler(value: object, key: str) -> object:
    if not isinstance(value, str) and not hasattr(value, "get_executor"):
        raise InputError(f"{key} must be an address or a distributed.Client, not {value!r}")
    return value


_READERS: dict[str, Callable[[object, str], object]] = {
    "data": _several,
    "estimators": _several,
    "quantity": lambda value, _: quantity_named(value),
    "sizes": _sizes,
    "trials": _between(1, MAX_TRIALS),
    "seed": _between(0, 2**63 - 1),
    "level": lambda value, _: confidence_level(value),
    "bootstrap": _resamples,
    "calibration": _levels,
    "max_sample_fraction": _fraction,
    "unit": _one_of(UNITS),
    "format": _one_of(FORMATS),
    "plugins": lambda value, key: tuple(_path(path, key) for path in _several(value, key)),
    "disable_plugins": lambda value, key: tuple(map(str, _several(value, key))),
    "jobs": _between(1, MAX_JOBS),
    "scheduler": _scheduler,
    "timeout": _timeout,
    "out": _path,
    "overwrite": _switch,
}
