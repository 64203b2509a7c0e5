import math
import pickle

import numpy as np
import pytest

import entbench

SITES = "site,oak,ash,elm\nwet,200,200,0\ndry,0,0,400\nbare,0,0,0\n"
HALF_AND_QUARTERS = 1.5 * math.log(2)


@pytest.fixture
def build(tmp_path):
    def source(name, text, **options):
        (tmp_path / "data").write_text(text)
        return entbench.source(name, path=tmp_path / "data", **options)

    return source


@pytest.mark.parametrize(
    ("name", "text", "options", "entropy"),
    [
        ("text", "The cat, the hat.", {}, HALF_AND_QUARTERS),
        ("text", "The cat, the hat.", {"keep_case": True}, math.log(4)),
        ("text", "ababa", {"tokens": "characters", "ngram": 2}, math.log(2)),
        ("table", SITES, {"sample": "wet"}, math.log(2)),
        ("table", SITES, {"pool": True}, HALF_AND_QUARTERS),
        ("table", SITES, {"pool": True, "drop": "elm"}, math.log(2)),
        ("table", "1\n1\n2\n", {"kind": "counts"}, HALF_AND_QUARTERS),
        ("spike-times", "unit,time\na,0.01\nb,0.03\n", {"bin": 0.01}, HALF_AND_QUARTERS),
    ],
)
def test_the_frequencies_are_the_population(build, name, text, options, entropy):
    source = pickle.loads(pickle.dumps(build(name, text, **options)))
    assert source.entropy == pytest.approx(entropy)
    assert source.alphabet == (4 if name == "spike-times" else None)
    drawn = source.draw(10**8, np.random.default_rng(0))
    assert entbench.estimate(drawn, "plugin").value == pytest.approx(entropy, abs=2e-4)


def test_a_table_needs_one_sample(build):
    with pytest.raises(ValueError, match="sample=wet or add them up with pool=true"):
        build("table", SITES)
    with pytest.raises(ValueError, match="'bare' is empty"):
        build("table", SITES, sample="bare")


def test_the_fingerprint_follows_the_population(build):
    first, same, other = (build("table", text) for text in ("a 1\nb 2", "y,2\nx,1", "a 1\nb 3"))
    assert first.fingerprint == same.fingerprint != other.fingerprint


def test_undersampling(build, cli, tmp_path):
    assert not build("table", SITES, pool=True).notes
    build("table", "a 6\nb 3\nc 1\n")
    selection = f'table[path="{tmp_path / "data"}"]'
    result = cli(
        "run", "--estimators", "mle", "--data", selection, "--sizes", 5, "--trials", 5, "--jobs", 1
    )
    assert result.status == 0
    assert "ranking holds only for N well below 10." in " ".join((result.out + result.err).split())


@pytest.fixture
def corpora(tmp_path, monkeypatch):
    import nltk

    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    monkeypatch.setenv("NLTK_DATA", str(tmp_path))

    def write(name, text):
        path = tmp_path / "corpora" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)

    yield write
    nltk.corpus.brown._unload()


def test_a_tagged_corpus(corpora):
    corpora("brown/ca01", "The/at cat/nn ,/, the/at hat/nn ./.\n")
    corpora("brown/cats.txt", "ca01 news\n")
    assert entbench.source("corpus[name=brown]").entropy == pytest.approx(HALF_AND_QUARTERS)


def test_a_treebank_loses_its_traces_and_keeps_its_brackets(corpora):
    import nltk

    tree = "( (S (DT the) (-NONE- *T*-1) (-NONE- 0) (-LRB- -LRB-) (NN cat) (DT the) (NN hat)) )"
    corpora("treebank/combined/wsj_0001.mrg", tree)
    try:
        words = entbench.source("corpus[name=treebank]")
        tokens = entbench.source("corpus[name=treebank,tokens=whitespace]")
    finally:
        nltk.corpus.treebank._unload()
    assert words.entropy == pytest.approx(HALF_AND_QUARTERS)
    assert (words.population_size, tokens.population_size) == (4, 5)


def test_a_folder_of_texts(corpora):
    corpora("mine/a.txt", "don't go")
    corpora("mine/b.txt", "Don't stay")
    corpora("mine/README", "not part of it")
    assert entbench.source("corpus[name=mine]").entropy == pytest.approx(HALF_AND_QUARTERS)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("gutenberg", "run: python -m nltk.downloader gutenberg$"),
        ("treebank_raw", "run: python -m nltk.downloader treebank$"),
        ("gutenburg", "did you mean 'gutenberg'"),
        ("../etc", "no corpus's name"),
    ],
)
def test_missing_corpora(corpora, name, cause):
    with pytest.raises(ValueError, match=cause):
        entbench.source("corpus", name=name)


def test_a_long_read_shows_progress(build, monkeypatch, capsys):
    monkeypatch.setattr("entbench._base.progress._DELAY_SECONDS", -1)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    build("text", "a b b")
    assert "Reading" in capsys.readouterr().err
