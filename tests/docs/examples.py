"""Finding and running the examples of a Markdown page.

A block with a title is saved as that file. Every other `sh` or `python` block is run, unless the
line before it is `<!-- not run: REASON -->`. `<!-- needs: PROGRAM -->` anywhere on a page skips the
page where that program is missing, and so do `<!-- needs R package: NAME -->` and
`<!-- imports: MODULE -->`.
"""

import contextlib
import doctest
import io
import os
import re
import site
import subprocess
import venv
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from unittest import mock

import pytest

from tests.requirements import require, require_r_package

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r'^(<!-- not run: [^\n]+ -->\n+)?```([^\s`]*)(?: title="([^\n]+?)")?[^\n]*\n(.*?)^```$',
    re.DOTALL | re.MULTILINE,
)


@dataclass
class Block:
    excuse: str
    language: str
    title: str
    text: str

    @property
    def runs(self):
        return self.language in ("sh", "python") and not self.title and not self.excuse


def blocks(page):
    return [Block(*parts) for parts in BLOCK.findall(page.read_text(encoding="utf-8"))]


def isolated_environment(root):
    """A virtual environment that sees our packages but installs into itself, with no index."""
    venv.create(root, symlinks=True)
    (packages,) = root.glob("lib/python*/site-packages")
    lines = [f"import site; site.addsitedir({path!r})\n" for path in site.getsitepackages()]
    (packages / "outer.pth").write_text("".join(lines))
    for command in ("entbench", "pip", "pytest"):
        script = root / "bin" / command
        script.write_text(f'#!/bin/sh\nexec "{root}/bin/python" -P -m {command} "$@"\n')
        script.chmod(0o755)
    return os.environ | {
        "PATH": f"{root / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "PIP_NO_INDEX": "1",
        "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this as "build isolation: off"
        "PIP_DISABLE_PIP_VERSION_CHECK": "1",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }


def follow(page, folder, environment):
    """Work through a page in a new folder, and return what each block printed."""
    text = page.read_text(encoding="utf-8")
    for module in re.findall(r"<!-- imports: (\S+) -->", text):
        if not find_spec(module):
            pytest.skip(f"{page.name} needs {module}")
    for program in re.findall(r"<!-- needs: (\S+) -->", text):
        require(program)
    for package in re.findall(r"<!-- needs R package: (\S+) -->", text):
        require_r_package(package)
    folder.mkdir()
    printed, namespace = [], {"__name__": "__main__"}
    for block in blocks(page):
        if block.title:
            (folder / block.title).parent.mkdir(parents=True, exist_ok=True)
            (folder / block.title).write_text(block.text, encoding="utf-8")
        elif block.runs and block.language == "sh":
            printed.append(run_shell(page, block.text, folder, environment))
        elif block.runs:
            with contextlib.chdir(folder), mock.patch.dict(os.environ, environment):
                printed.append(run_python(page, block.text, namespace))
    return printed


def run_shell(page, text, folder, environment):
    command = ["bash", "-eo", "pipefail", "-c", text]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, f"{page.name}:\n{text}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def run_session(page, text, namespace):
    session = doctest.DocTestParser().get_doctest(text, namespace, page.name, page.name, 0)
    differences = []
    doctest.DocTestRunner(verbose=False).run(session, out=differences.append, clear_globs=False)
    assert not differences, "".join(differences)
    namespace.update(session.globs)
    return text


def run_python(page, text, namespace):
    if text.startswith(">>>"):
        return run_session(page, text, namespace)
    with contextlib.redirect_stdout(io.StringIO()) as output:
        try:
            exec(compile(text, page.name, "exec"), namespace)
        except Exception as error:
            raise AssertionError(f"{page.name}:\n{text}") from error
    return output.getvalue()
