"""Compare HEAD with another commit by ``asv continuous``, and exit with 1 on a regression.

python -m benchmarks.comparisons.compare main --machine local
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

# Accuracy comes from fixed samples, so it can be held far tighter than time.
ACCURACY_FACTOR, COST_FACTOR = 1.02, 1.3
# Of some 250 timings, a shared machine slows a few by chance. A real regression shows again.
CONFIRMING_ROUNDS = (4, 8, 12)
_WORSE = re.compile(r"^\| [+!] .*\| (\S[^|]*?) *\|$", re.MULTILINE)


def worsened(output: str) -> list[str]:
    """Return the benchmarks that asv's table marks as worse or as newly failing."""
    return _WORSE.findall(output)


def continuous(common: list[str], factor: float, patterns: list[str], *flags: str) -> list[str]:
    command = [sys.executable, "-m", "asv", "continuous", *common, f"--factor={factor}", *flags]
    if hasattr(os, "fork"):
        command.append("--launch-method=forkserver")  # spares each benchmark its imports
    command += [f"--bench={pattern}" for pattern in patterns]
    lines = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout or ():
            print(line, end="", flush=True)
            lines.append(line)
    output = "".join(lines)
    if process.returncode and not worsened(output) and "No benchmarks selected" not in output:
        sys.exit("asv could not make the comparison")
    return worsened(output)


def regressions(common: list[str], only: str) -> list[str]:
    inaccurate = continuous(common, ACCURACY_FACTOR, [f"^(?=.*track_).*(?:{only})"])
    costly = continuous(common, COST_FACTOR, [f"^(?!.*track_).*(?:{only})"])
    for rounds in CONFIRMING_ROUNDS:
        if costly:
            patterns = [f"^{re.escape(name)}$" for name in costly]
            costly = continuous(common, COST_FACTOR, patterns, f"--attribute=rounds={rounds}")
    return inaccurate + costly


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("base")
    parser.add_argument("--machine", required=True)
    parser.add_argument("--only", default="", help="a pattern that benchmarks' names must hold")
    arguments = parser.parse_args()
    # A comparison's results are thrown away, so that they stay out of the history.
    with (
        tempfile.TemporaryDirectory() as results,
        tempfile.NamedTemporaryFile("w", dir=".", prefix=".asv-", suffix=".json") as file,
    ):
        json.dump(json.loads(Path("asv.conf.json").read_text()) | {"results_dir": results}, file)
        file.flush()
        common = [f"--config={file.name}", f"--machine={arguments.machine}", "--only-changed"]
        found = regressions([*common, arguments.base, "HEAD"], arguments.only)
    print(f"\nRegressions against {arguments.base}: {len(found)}", *found, sep="\n")
    sys.exit(bool(found))


if __name__ == "__main__":
    main()
