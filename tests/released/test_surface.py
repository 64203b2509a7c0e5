"""A program written against a release keeps working: nothing that was released may go."""

from pathlib import Path

from tests.released.surface import surface

# These are now None, so that a format can tell that they were not given. They mean what they did.
RESPELLED_DEFAULTS = {"default entbench.read(ngram=1)", "default entbench.read(start=0.0)"}


def test_every_released_name_flag_and_field_is_still_there():
    lists = list(Path(__file__).parent.glob("*.txt"))
    released = {line for path in lists for line in path.read_text(encoding="utf-8").splitlines()}
    assert {"name entbench.estimate", "name entbench.formats.Rows"} <= released
    assert sorted(released - RESPELLED_DEFAULTS - surface()) == []
