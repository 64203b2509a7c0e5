"""Differences of gamma functions, in forms that keep their digits when the arguments are huge."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

Floats = NDArray[np.float64]
# scipy is untyped here, and these names give its results a type.
digamma: np.ufunc = special.psi
log_gamma: np.ufunc = special.gammaln
expit: np.ufunc = special.expit

DIGAMMA_1 = -np.euler_gamma
_STIRLING_FROM = 1e4
# The continued fraction of ``trigamma_excess``, from its innermost term outwards. They are arrays
# because numpy converts a Python float anew at each operation.
_INNERMOST_SHIFT, _HALF = np.array(3.3485665645498743), np.array(0.5)
_NUMERATORS_AND_SHIFTS = [
    (np.array(6.95776228128973), np.array(-1.5919870619265575)),
    (np.array(0.2835974246243547), np.array(-0.25784426273372185)),
    (np.array(0.11115812932116835), np.array(-1 / 3)),
]


def largest(x: Floats) -> float:
    """Return ``x.max()``, or 0 if there is none, in a fraction of its time on a small array."""
    return x.item(x.argmax()) if x.size else 0.0


def trigamma(x: Floats) -> Floats:
    result: Floats = special.zeta(2, x)
    return result


def tetragamma(x: Floats) -> Floats:
    result: Floats = -2.0 * special.zeta(3, x)
    return result


def trigamma_excess(x: Floats) -> Floats:
    """Return x ψ₁(x) − 1 for x ≥ 1, to a relative error of 5e-8. It falls like 1/(2x).

    This is a continued fraction fitted to the reciprocal by least squares, since on large arrays
    scipy's trigamma is some thirty times slower. tuning/fit_trigamma.py makes the fit.
    """
    fraction = x + _INNERMOST_SHIFT
    for numerator, shift in _NUMERATORS_AND_SHIFTS:
        fraction = numerator / fraction
        fraction += x
        fraction += shift
    excess: Floats = _HALF / fraction
    return excess


def inverse_digamma(y: Floats) -> Floats:
    """Solve ψ(x) = y by Newton's method, from the two asymptotes of ψ."""
    x: Floats = np.where(y > -2.22, np.exp(y) + 0.5, 1 / (DIGAMMA_1 - np.minimum(y, -2.22)))
    for _ in range(6):
        x = x - (digamma(x) - y) / trigamma(x)
    return x


def log_rising_excess(x: Floats, k: Floats | float) -> Floats:
    """Return ln Γ(x + k) − ln Γ(x) − k ln x, which is Σ ln(1 + l/x) over 0 ≤ l < k."""
    direct: Floats = log_gamma(x + k) - log_gamma(x) - k * np.log(x)
    if largest(x) < _STIRLING_FROM:
        return direct
    r = k / x
    log_ratio = np.log1p(r)
    total = x + k
    leading = total * log_ratio - k
    if np.max(k) > _STIRLING_FROM:  # the line above then loses too much where r is small
        tiny = np.minimum(r, 1e-3)
        series = k * tiny * (1 / 2 - tiny * (1 / 6 - tiny * (1 / 12 - tiny / 20)))
        leading = np.where(r < 1e-3, series, leading)
    return np.where(x < _STIRLING_FROM, direct, leading - log_ratio / 2 - r / total / 12)


def log_beta(x: Floats, y: Floats | float) -> Floats:
    """Return ln B(x, y), with a rounding error that follows the smaller argument."""
    small, large = np.minimum(x, y), np.maximum(x, y)
    result: Floats = log_gamma(small) - small * np.log(large) - log_rising_excess(large, small)
    return result
