"""Reading large files beside pandas, as whole processes: the tables of ``peers --files``."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..formats import write_fastq
from ..reading import WORD_FILES, write_sites, write_words

ROWS, READS, SITES, ROUNDS = 10**7, 10**6, 5000, 3
# pandas at its best: it converts only the one column.
COLUMN = "pd.read_csv(path, usecols=['word'])['word']"
SEQUENCES = "pd.read_csv(path, sep='\\t', header=None, quoting=3, dtype=str)[0][1::4]"
PANDAS = "import sys, pandas as pd; path = sys.argv[1]; print(len({}.value_counts()))"
# A child inherits its parent's peak memory, so a small process in between starts and measures it.
MEASURE = """
import json, resource, subprocess, sys
output = subprocess.run(sys.argv[1:], capture_output=True, text=True, check=True).stdout
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(json.dumps([used.ru_utime + used.ru_stime, used.ru_maxrss / 1024, output]))
"""


class Process(NamedTuple):
    clock_seconds: float
    cpu_seconds: float
    megabytes: float  # on Linux, which gives the peak in kilobytes
    output: str


def run(*arguments: object) -> Process:
    start = time.perf_counter()
    command = [sys.executable, "-c", MEASURE, sys.executable, *map(str, arguments)]
    # An installed package has its bytecode, as pandas does here.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    measured = json.loads(subprocess.check_output(command, env=environment))
    return Process(time.perf_counter() - start, *measured)


def estimate(*arguments: object) -> Process:
    return run("-m", "entbench", "estimate", *arguments, "--format", "json")


def beside_pandas() -> Iterator[list[str]]:
    yield ["File", "Size", "entbench, CPU", "pandas, CPU", "Ratio", "entbench", "pandas"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data"
        for name, (row, header) in WORD_FILES.items():
            write_words(path, ROWS, row, header)
            yield _compare(f"{name}, {ROWS:,} rows", path, ["--column", "word"], COLUMN)
        write_fastq(path, READS)
        yield _compare(f"FASTQ, {READS:,} reads", path, [], SEQUENCES)


def _compare(name: str, path: Path, flags: list[str], series: str) -> list[str]:
    rounds = [
        (estimate(path, *flags), run("-c", PANDAS.format(series), path)) for _ in range(ROUNDS)
    ]
    ours, theirs = (min(runs, key=lambda p: p.cpu_seconds) for runs in zip(*rounds, strict=True))
    if json.loads(ours.output)[0]["distinct"] != int(theirs.output):
        raise SystemExit(f"{name}: entbench and pandas count different symbols")
    return [
        name,
        f"{path.stat().st_size / 1e6:.0f} MB",
        *(f"{process.cpu_seconds:.1f} s" for process in (ours, theirs)),
        f"{ours.cpu_seconds / theirs.cpu_seconds:.2f}",
        *(f"{process.megabytes:.0f} MB" for process in (ours, theirs)),
    ]


def many_samples() -> Iterator[list[str]]:
    yield ["Samples", "`--jobs 1`, by the clock", f"All {os.cpu_count()} cores"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sites.csv"
        write_sites(path, SITES)
        times = [estimate(path, *flags).clock_seconds for flags in (["--jobs", 1], [])]
    yield [f"{SITES:,}", *(f"{seconds:.1f} s" for seconds in times)]
