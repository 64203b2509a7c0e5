"""What the tests of other languages share."""

import subprocess
from pathlib import Path

from entbench_languages import OCTAVE, R
from tests.requirements import require

LANGUAGES = {".R": R, ".m": OCTAVE}


def write(folder, files):
    """Write files, and return the path of the first, whose interpreter must be installed."""
    paths = [Path(folder, name) for name in files]
    require(LANGUAGES[paths[0].suffix].command[0])
    for path, text in zip(paths, files.values(), strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return paths[0]


def load(folder, files):
    path = write(folder, files)
    return LANGUAGES[path.suffix].estimator(path)


def in_language(suffix, r, octave):
    return {f"mine{suffix}": r if suffix == ".R" else octave}


def running_in_group(group):
    """Return the live processes of a process group."""
    require("ps")
    listing = subprocess.check_output(["ps", "-A", "-o", "pgid=,stat=,args="], text=True)
    rows = (line.split(None, 2) for line in listing.splitlines())
    return [row[-1] for row in rows if int(row[0]) == group and not row[1].startswith("Z")]
