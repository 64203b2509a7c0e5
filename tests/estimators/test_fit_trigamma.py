"""The script behind the fitted coefficients of ``trigamma_excess``."""

import numpy as np

from entbench_estimators._bayes import special
from tuning import fit_trigamma


def test_the_script_reproduces_the_shipped_fraction():
    (a3, b2), (a2, b1), (a1, _) = special._NUMERATORS_AND_SHIFTS
    fitted = fit_trigamma.fit()
    np.testing.assert_allclose(fitted, [a1, b1, a2, b2, a3, special._INNERMOST_SHIFT], rtol=1e-3)
    x = np.geomspace(1, 1e9, 2000)
    refitted = 0.5 / fit_trigamma.fraction(fitted, x)
    np.testing.assert_allclose(refitted, special.trigamma_excess(x), rtol=1e-9)
