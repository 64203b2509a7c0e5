"""The estimators that run when the user has chosen none."""

from entbench._base.errors import InputError, notes
from entbench._estimating.advice.benchmark import benchmark
from entbench._plugins.registry import Registry

# The rows of CSV and JSON, on which programs rely.
DEFAULT_ESTIMATORS = "pym,cae,plugin"


def recommended_first(plugins: Registry) -> list[str]:
    """Name the recommended estimator, if it is there to be used, and then the default ones."""
    if why_not := why_no_recommendation(plugins):
        notes.warning(why_not)
        return [DEFAULT_ESTIMATORS]
    return [benchmark().recommended, DEFAULT_ESTIMATORS]


def why_no_recommendation(plugins: Registry) -> str | None:
    name = benchmark().recommended
    try:
        if name in plugins.estimators and plugins.estimators.find(name).provider.built_in:
            return None
    except InputError:
        return f"no value is recommended, as two plugins claim the name {name}"
    return f"no value is recommended, as the built-in {name} is switched off"
