"""Fit the continued fraction of ``trigamma_excess`` in entbench_estimators/_bayes/special.py.

For x ≥ 1, that function approximates g(x) = x ψ₁(x) − 1 by

    1 / 2g(x) = x − 1/3 + a₁/(x + b₁ + a₂/(x + b₂ + a₃/(x + b₃))).

The leading x − 1/3 is exact as x grows. The six coefficients minimise the squared relative error at
Chebyshev points in 1/x. The minimum is very flat: the shipped coefficients agree with this fit to
0.1%, and the two fractions agree to 1e-9.

Run it with ``python -m tuning.fit_trigamma``.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.special import zeta

Floats = NDArray[np.float64]

NAMES = ("a1", "b1", "a2", "b2", "a3", "b3")
POINTS = 200
LARGEST_X = 120.0  # beyond it the error falls by itself, as 1/x²


def fraction(coefficients: Floats, x: Floats) -> Floats:
    """Return the approximation of 1 / 2g(x)."""
    a1, b1, a2, b2, a3, b3 = coefficients
    result: Floats = x - 1 / 3 + a1 / (x + b1 + a2 / (x + b2 + a3 / (x + b3)))
    return result


def fit() -> Floats:
    """Return the coefficients, in the order of ``NAMES``."""
    chebyshev = (1 - np.cos(np.pi * (np.arange(POINTS) + 0.5) / POINTS)) / 2
    x = 1 / (1 / LARGEST_X + (1 - 1 / LARGEST_X) * chebyshev)
    target = 0.5 / (x * zeta(2, x) - 1)
    found = least_squares(
        lambda coefficients: 1e8 * (fraction(coefficients, x) / target - 1),
        _linearised_fit(x, target),
        jac="cs",
        max_nfev=20_000,  # the valley is long and curved
        xtol=1e-14,
        ftol=1e-14,
    )
    return np.asarray(found.x, dtype=np.float64)


def _linearised_fit(x: Floats, target: Floats) -> Floats:
    """Find a starting point: fit quadratic(x) = remainder × cubic(x), which is a linear problem."""
    remainder = target - (x - 1 / 3)
    powers = np.vander(x, 3) / x[:, None] ** 4
    solution = np.linalg.lstsq(np.hstack([powers, -remainder[:, None] * powers]), remainder / x)[0]
    numerator, denominator = solution[:3], np.append(1.0, solution[3:])
    coefficients = []
    for _ in range(3):  # Euclid's algorithm turns the ratio into a continued fraction
        monic = numerator / numerator[0]
        quotient, rest = np.polydiv(denominator, monic)
        coefficients += [numerator[0], quotient[1]]
        numerator, denominator = rest, monic
    return np.array(coefficients)


if __name__ == "__main__":
    for name, value in zip(NAMES, fit(), strict=True):
        print(f"{name} = {value:.12g}")
