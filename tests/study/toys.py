"""A stranger's plugin for mutual information."""

import numpy as np

import entbench


class Unrelated(entbench.FiniteJointSource):
    def __init__(self, *, size: int = 12):
        super().__init__(np.ones((size, size)), alphabet=(size, size))


class Echo(entbench.FiniteJointSource):
    def __init__(self, *, size: int = 12):
        super().__init__(1 + size * np.eye(size), alphabet=(None, size))


def debiased(joint: entbench.JointCounts):
    plugin = entbench.mutual_information(joint, "plugin").value
    freedom = (joint.shape[0] - 1) * (joint.shape[1] - 1)
    std = np.sqrt(freedom / 2 / joint.n**2 + plugin / joint.n + 1e-12)
    return entbench.Estimate(plugin - freedom / (2 * joint.n), std, method="chi-squared")


def brittle(joint: entbench.JointCounts):
    if joint.distinct % 2:
        raise ArithmeticError("an odd number of cells")
    return -0.25


@entbench.hookimpl
def entbench_estimators():
    return [debiased, entbench.Estimator(brittle, in_all=False)]


@entbench.hookimpl
def entbench_sources():
    return [Unrelated, Echo]
