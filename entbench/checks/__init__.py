"""Small named checks of an estimator or a source, for ``entbench check`` and for pytest.

In a plugin's own tests::

    @pytest.mark.parametrize("check", entbench.checks.collect("my-estimator"), ids=str)
    def test_checks(check):
        check()
"""

from entbench.checks._collect import Check, Result, collect

__all__ = ["Check", "Result", "collect"]
