"""A failed trial's sample as JSON. Its alphabet is stored with its source."""

import json
from typing import Any

from entbench._model.counts import Counts
from entbench._model.joint_counts import JointCounts
from entbench._model.quantity import Sample


def sample_to_json(sample: Sample) -> str:
    """Write a list of [count, symbols] for `Counts`, and an object of cells for `JointCounts`."""
    if isinstance(sample, Counts):
        return json.dumps(list(sample.multiplicities.items()))
    cells = {"x": sample.rows, "y": sample.columns, "counts": sample.counts}
    return json.dumps({name: array.tolist() for name, array in cells.items()})


def sample_from_json(text: str, alphabet: Any) -> Sample:
    stored = json.loads(text)
    if isinstance(stored, list):
        return Counts.from_multiplicities(dict(stored), alphabet=alphabet)
    return JointCounts.from_cells(stored["x"], stored["y"], stored["counts"], alphabet=alphabet)
