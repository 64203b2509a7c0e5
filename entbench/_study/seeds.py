"""Seeds hashed from names, so that no number depends on what else a study holds.

Stored studies rest on these functions: any change to them changes every published number.
"""

import hashlib
import json
from pathlib import Path

import numpy as np

from entbench._plugins.choices import SourceChoice


def source_identity(choice: SourceChoice) -> str:
    """Name a source for seeding. A file counts by its content, so that it may be moved."""
    options = {key: value for key, value in choice.options.items() if not isinstance(value, Path)}
    reads_a_file = len(options) < len(choice.options)
    if not reads_a_file:
        return choice.key
    # An option at its default is no part of the name. That must outlast a change of the default.
    for key, earlier_default in choice.source._earlier_defaults:
        if options.get(key) == earlier_default:
            del options[key]
    return SourceChoice(choice.entry, options, choice.source).key + choice.source.fingerprint


def stream(seed: int, source: str, n: int, estimator: str = "") -> int:
    """Return the seed of trial 0 in a cell; trial i uses this seed plus i.

    Without ``estimator`` it seeds the samples, and with one that estimator's own random numbers.
    """
    digest = hashlib.sha256(json.dumps([seed, source, n, estimator]).encode()).digest()
    # The low 32 bits are left for the trial's number, so that no two streams overlap.
    return int.from_bytes(digest[:16], "big") << 32


def generator(seed: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(seed))
