import pytest

import entbench
from entbench._drawing import writers
from tests.report import studies


@pytest.fixture
def svg_only(monkeypatch):
    """Skip the PDF and PNG, which take most of the time."""
    monkeypatch.setattr(writers, "WRITERS", {"svg": writers.WRITERS["svg"]})


@pytest.fixture(scope="session")
def ordinary_folder(ordinary, tmp_path_factory):
    return entbench.report(ordinary, tmp_path_factory.mktemp("ordinary")).parent


@pytest.fixture(scope="session")
def hostile_folder(tmp_path_factory):
    return entbench.report(studies.hostile(), tmp_path_factory.mktemp("hostile") / "out").parent
