"""A user's own file as the population: draws are with replacement from its frequencies."""

import hashlib
from pathlib import Path
from typing import Any, Literal

import entbench
from entbench_sources._corpora import corpus_text

Tokens = Literal["words", "characters", "whitespace"]
Normalization = Literal["nfc", "nfkc", "off"]

# Above this share of singletons, the file has probably missed over 1% of its population.
_UNDERSAMPLED = 0.01


class _Observed(entbench.FiniteSource):
    """The frequencies of one sample, taken as exact."""

    domain = "your data"

    def __init__(self, origin: Path | str, samples: dict[str, entbench.Counts | None]) -> None:
        if len(samples) > 1:
            first = next(iter(samples))
            raise ValueError(
                f"there are {len(samples)} samples, and a population is one: name one file, "
                f"and in a table pick a sample with sample={first} or add them up with pool=true"
            )
        ((name, counts),) = samples.items()
        if counts is None:
            raise ValueError(f"the sample {name!r} is empty")
        super().__init__(counts.to_array(), alphabet=counts.alphabet)
        # In hexadecimal, because Python refuses to write a huge alphabet in decimal.
        identity = f"{counts.multiplicities} {counts.alphabet or 0:x}"
        self.fingerprint = hashlib.sha256(identity.encode()).hexdigest()[:16]
        self.population_size = counts.n
        self.family = Path(origin).name  # the samples of one file are not independent evidence
        if (unseen := counts.singletons / counts.n) > _UNDERSAMPLED:
            self.notes = (
                f"The data is itself undersampled: symbols seen once make up {unseen:.0%} of its "
                f"{counts.n} observations, so about that share of the real population lies in a "
                "tail that is missing here. The ranking holds only for N "
                f"well below {counts.n}.",
            )


class Text(_Observed):
    """The words, characters or n-grams of your own text file.

    The truth is the entropy of the file's frequencies. The options are those of entbench estimate.
    """

    def __init__(
        self,
        *,
        path: Path,
        tokens: Tokens = "words",
        ngram: int = 1,
        keep_case: bool = False,
        normalize: Normalization = "nfc",
        encoding: str | None = None,
    ) -> None:
        super().__init__(
            path,
            entbench.read(
                path,
                "text",
                tokens=tokens,
                ngram=ngram,
                keep_case=keep_case,
                normalize=normalize,
                encoding=encoding,
            ),
        )


class Corpus(_Observed):
    """The words, characters or n-grams of an installed NLTK corpus, such as brown.

    The name may also be that of a folder of plain text files in nltk_data/corpora. The truth is
    the entropy of the corpus's frequencies. Nothing is downloaded.
    """

    def __init__(
        self,
        *,
        name: str,
        tokens: Tokens = "words",
        ngram: int = 1,
        keep_case: bool = False,
        normalize: Normalization = "nfc",
    ) -> None:
        with corpus_text(name) as text:
            samples = entbench.read(
                text, "text", tokens=tokens, ngram=ngram, keep_case=keep_case, normalize=normalize
            )
        super().__init__(name, samples)


class SpikeTimes(_Observed):
    """Population words from your own spike times: a file, or a folder of them.

    The truth is the entropy of the words' frequencies, and the alphabet, 2 to the power of units
    times bins, is declared. The options are those of entbench estimate; bin is in seconds.
    """

    _earlier_defaults = (("start", 0),)  # in 0.1.0

    def __init__(
        self,
        *,
        path: Path,
        bin: float,
        word_bins: int = 1,
        start: float | None = None,
        stop: float | None = None,
        clock: float | None = None,
        column: str | None = None,
        id: str | None = None,
        drop: str | None = None,
        header: bool | None = None,
        skip: int = 0,
        separator: str | None = None,
        decimal: Literal["point", "comma"] | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
    ) -> None:
        super().__init__(path, entbench.read(path, "spikes", **_options(locals())))


class Table(_Observed):
    """Your own counts, raw samples or multiplicities, or a sample from a table of many.

    The file may be in any format that entbench list shows, such as BIOM or FASTA. Of a table,
    sample=NAME picks one sample and pool=true adds them up. The truth is the entropy of those
    frequencies. The options are those of entbench estimate, with kind for --as.
    """

    def __init__(
        self,
        *,
        path: Path,
        kind: Literal["samples", "counts", "multiplicities", "table"] | None = None,
        samples_in: Literal["rows", "columns"] | None = None,
        sample: str | None = None,
        pool: bool = False,
        column: str | None = None,
        id: str | None = None,
        drop: str | None = None,
        missing: Literal["error", "drop", "keep"] = "error",
        na: str | None = None,
        rank: str | None = None,
        ngram: int | None = None,
        keep_totals: bool = False,
        header: bool | None = None,
        skip: int = 0,
        separator: str | None = None,
        decimal: Literal["point", "comma"] | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
    ) -> None:
        super().__init__(path, entbench.read(path, **_options(locals())))


def _options(arguments: dict[str, Any]) -> dict[str, Any]:
    return {key: arguments[key] for key in arguments.keys() - {"self", "path", "__class__"}}


SOURCES = [Text, Corpus, SpikeTimes, Table]
