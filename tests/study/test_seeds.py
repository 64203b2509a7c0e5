"""Every expected value here was computed by release 0.1.0. Never regenerate them."""

import pytest

import entbench
from entbench._plugins.registry import registry
from entbench._plugins.selection import select_sources
from entbench._study import seeds
from tests.study.support import run


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ((0, "powerlaw", 100), 0x6FD8FAC5D4CB492F2154F46A24E0318500000000),
        ((7, "uniform[alphabet=50]", 10, "cae"), 0xB05C7DE9C2EB9F4E01856DA1E8B9268E00000000),
        ((2**63 - 1, "词", 10**12, "é"), 0x9F3758DA9A321C6CF383F55418163D3800000000),
    ],
)
def test_streams_are_those_of_the_first_release(names, expected):
    assert seeds.stream(*names) == expected


def test_the_generator_is_that_of_the_first_release():
    bits = seeds.generator(seeds.stream(0, "powerlaw", 100) + 3).bit_generator
    assert bits.random_raw(2).tolist() == [15456997577243983066, 12034585426279976272]


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        ("powerlaw[exponent=2]", "powerlaw"),
        ("powerlaw[exponent=1,alphabet=1000]", "powerlaw[alphabet=1000,exponent=1]"),
        ("text[path=words.txt]", "textc283159864268f16"),
    ],
)
def test_sources_are_named_as_in_the_first_release(selection, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "words.txt").write_text("a b b c c c d d d d e")
    assert seeds.source_identity(select_sources(selection, registry())[0]) == expected


def test_a_fingerprint_counts_only_in_place_of_a_path():
    source = entbench.source("powerlaw")
    source.fingerprint = "revised"
    assert seeds.source_identity(select_sources(source, registry())[0]) == "powerlaw"


def test_samples_estimators_and_the_bootstrap_are_seeded_as_in_the_first_release():
    def own(counts, *, rng):
        return rng.random()

    study = {"data": "uniform[alphabet=50]", "sizes": 30, "trials": 2, "seed": 5}
    values = [0.937758567140541, 0.09978996351938807, 3.0428454878165443, 3.1239385094381773]
    assert run([own, "plugin"], **study).trials.entropy.tolist() == pytest.approx(values, 1e-12)
    resampled = run([own, "plugin"], **study, bootstrap=20).trials
    assert resampled.entropy.tolist() == pytest.approx(values, 1e-12)
    assert resampled["std"][:2].tolist() == pytest.approx([0.491583341013439, 0.445857014220929])
