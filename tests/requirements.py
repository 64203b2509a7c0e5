"""Skipping a test for lack of a program that it needs, with the reason.

CI names what it has installed in ENTBENCH_REQUIRE, joined by commas. Lacking one of those fails.
"""

import functools
import os
import shutil
import subprocess

import pytest


def absent(need, reason):
    if need in os.environ.get("ENTBENCH_REQUIRE", "").split(","):
        pytest.fail(f"{reason}, and ENTBENCH_REQUIRE names {need}")
    pytest.skip(reason)


def require(program, *other_names):
    """Return the path of a program."""
    found = next(filter(None, map(shutil.which, (program, *other_names))), None)
    return found or absent(program, f"{program} is not installed")


def require_r_package(package):
    if not _succeeds(require("Rscript"), "-e", f"library({package})"):
        absent(package, f"the R package {package} is not installed")


def require_tex_packages(packages):
    require("pdflatex")
    for package in packages:
        if not _succeeds(require("kpsewhich"), f"{package}.sty"):
            absent(package, f"the TeX package {package} is not installed")


@functools.cache
def _succeeds(*command):
    return not subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode
