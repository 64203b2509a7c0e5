import math

import pytest

import entbench
from entbench import Estimate, Estimator, JointCounts
from entbench.checks import collect
from tests.study.toys import Echo, Unrelated, debiased


def failed(target):
    results = {check.name: check.run() for check in collect(target)}
    return {name: one.message for name, one in results.items() if one.status == "failed"}


def plugin(joint):
    return entbench.mutual_information(joint, "plugin").value


@pytest.mark.parametrize("target", [debiased, Echo, Unrelated])
def test_sound_plugins_pass_every_check(target):
    assert {check.run().status for check in collect(target)} == {"passed"}


@pytest.mark.parametrize(
    ("function", "check", "message"),
    [
        (lambda joint: plugin(joint) / math.log(2), "nats", "looks like bits"),
        (lambda joint: plugin(joint) + 0.1, "converges", "independent x and y"),
        (lambda joint: plugin(joint) + 0 / (joint.shape[1] - 1), "odd-inputs", "a single pair"),
        (lambda joint: Estimate(plugin(joint), bounds=lambda p: (-p, -2)), "intervals", "(low,"),
    ],
)
def test_a_faulty_estimator_is_caught(function, check, message):
    assert message in failed(Estimator(function, quantity="mi"))[check]


class InBits(Echo):
    def __init__(self):
        super().__init__()
        self.mutual_information /= math.log(2)


class Shuffled(Echo):
    def draw(self, n, rng):
        return JointCounts.from_pairs(*rng.integers(12, size=(2, n)))


class OneVariable(Echo):
    def draw(self, n, rng):
        return super().draw(n, rng).x


class Cramped(Echo):
    def __init__(self):
        super().__init__()
        self.alphabet = (None, 3)


@pytest.mark.parametrize(
    ("source", "check", "message"),
    [
        (InBits, "mutual-information", "looks like bits"),
        (Shuffled, "mutual-information", "of what draw really samples"),
        (OneVariable, "draws", "entbench.JointCounts"),
        (Cramped, "draws", "alphabet of y, 3"),
    ],
)
def test_a_faulty_source_is_caught(source, check, message):
    assert message in failed(source)[check]
