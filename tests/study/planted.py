"""Studies whose errors are planted, so that every score is known beforehand."""

import entbench
from tests.study.support import run

TRUTH = 1000.0
SIZE = 1000


class Cell(entbench.Source):
    """Its samples tell an estimator the cell's number, and a difficulty from 0 to 99."""

    def __init__(self, number, family, domain, truth):
        self.name, self.number = f"cell{number}", number
        self.family, self.domain, self.entropy = family, domain, truth

    def draw(self, n, rng):
        middle = 2 + int(rng.integers(100))
        return entbench.Counts.from_counts([1] * self.number + [middle, n - self.number - middle])


def planted_study(errors, families, domains=None, trials=2, truth=TRUTH, **settings):
    """Run estimators in one cell for each entry of ``families``.

    ``errors`` maps a name to a function of (cell, difficulty, rng). That returns an error, or the
    errors of the estimate and of both ends of its interval.
    """
    domains = domains or [None] * len(families)
    cells = [
        Cell(number, family, domain, truth)
        for number, (family, domain) in enumerate(zip(families, domains, strict=True))
    ]
    estimators = [_estimator(name, error, truth) for name, error in errors.items()]
    return run(estimators, cells, sizes=SIZE, trials=trials, jobs=1, **settings)


def by_cell(errors):
    return lambda cell, difficulty, rng: errors[cell]


def always(error):
    return lambda cell, difficulty, rng: error


def board(study):
    return study.leaderboard.set_index("estimator")


def _estimator(name, error, truth):
    def estimate(counts, *, rng):
        planted = error(counts.singletons, int(counts.occurrences[-2]) - 2, rng)
        if not isinstance(planted, tuple):
            return truth + planted
        value, low, high = (truth + part for part in planted)
        return entbench.Estimate(value, method="planted", bounds=lambda level: (low, high))

    return entbench.Estimator(estimate, name=name)
