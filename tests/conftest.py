import json
from dataclasses import dataclass

import pytest

from entbench._cli import main
from tests.report import studies


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def records(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capfd):
    """Run the command line in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code, *capfd.readouterr())

    return run


@pytest.fixture(scope="session")
def ordinary():
    return studies.ordinary()
