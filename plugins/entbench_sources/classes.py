"""Many values of x, each seldom seen, with a few classes y."""

import numpy as np

from entbench import JointCounts, JointSource
from entbench_sources._arrays import Floats
from entbench_sources._margins import MAX_PAIRS, MAX_VALUES, Margin, entropy
from entbench_sources._ranges import check_range


class _Classified(JointSource):
    """A margin of x, whose value k has the class probabilities ``profiles[k % len(profiles)]``."""

    domain = "classes"
    max_n = MAX_PAIRS

    def __init__(self, x: Margin, profiles: Floats) -> None:
        values = x.probabilities.size
        self._x = x
        self._edges = profiles[:, :-1].cumsum(axis=1)
        self.alphabet = values, profiles.shape[1]
        shares = np.bincount(np.arange(values) % len(profiles), x.probabilities, len(profiles))
        classes = (shares[:, None] * profiles).sum(axis=0)
        y_given_x = (shares * entropy(profiles)).sum()
        self.mutual_information = max(float(entropy(classes) - y_given_x), 0.0)
        self.entropy = float(entropy(x.probabilities) + y_given_x)

    def draw(self, n: int, rng: np.random.Generator) -> JointCounts:
        check_range("N", n, 1, self.max_n)
        x, uniforms = self._x.draw(n, rng), rng.random(n)
        profile, y = x % len(self._edges), np.zeros(n, np.int64)
        for edge in self._edges.T:
            y += uniforms >= edge[profile]
        return JointCounts.from_pairs(x, y)


class SparseClasses(_Classified):
    """Many values of x, each with its own chances of a few classes y, drawn from a Dirichlet.

    This is the prior of hernandez-samengo, so it favours that estimator. The truth is that of the
    table drawn. x has p(k) ∝ k^−exponent. Estimators are told both alphabets.

    Options:
        values: the number of values of x; times the classes, up to 1e7.
        classes: the number of values of y, from 2 to 1000.
        concentration: the sum of the Dirichlet's equal parameters; a small one ties y to x.
        exponent: from 0, which is flat, to 10.
        seed: which table is drawn.
    """

    citation = (
        "After Hernández and Samengo (2019), Estimating the mutual information between two "
        "discrete, asymmetric variables with limited samples, Entropy 21:623"
    )

    def __init__(
        self,
        *,
        values: int = 2000,
        classes: int = 2,
        concentration: float = 1,
        exponent: float = 0,
        seed: int = 0,
    ) -> None:
        check_range("classes", classes, 2, 1000)
        check_range("values", values, 1, MAX_VALUES // classes)
        check_range("concentration", concentration, 1e-3, 1e6)
        check_range("seed", seed, 0, 2**63)
        parameters = np.full(classes, concentration / classes)
        profiles = np.random.default_rng(seed).dirichlet(parameters, values)
        super().__init__(Margin(values, exponent), profiles)


class NoisyLabels(_Classified):
    """Many values of x, each of one class, which y reports with noise.

    The values of x take the classes in turn, and have p(k) ∝ k^−exponent. With the chance `noise`,
    y is any class with equal chances. Estimators are told both alphabets.

    Options:
        values: the number of values of x, up to 1e7.
        classes: the number of values of y, from 2 to 1000.
        noise: from 0, where x determines y, to 1, where I is 0.
        exponent: from 0, which is flat, to 10.
    """

    def __init__(
        self, *, values: int = 1000, classes: int = 3, noise: float = 0.3, exponent: float = 0
    ) -> None:
        check_range("classes", classes, 2, 1000)
        check_range("noise", noise, 0, 1)
        super().__init__(Margin(values, exponent), (1 - noise) * np.eye(classes) + noise / classes)


SOURCES = [SparseClasses, NoisyLabels]
