"""Study files and suites: settings in TOML, with paths relative to the file."""

import codecs
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from entbench._base.errors import InputError, unknown
from entbench._plugins.syntax import Term, parse
from entbench._running.settings import Settings, check

_SUITES = Path(__file__).parent / "suites"


def combine_settings(file: str | os.PathLike[str] | None, given: Mapping[str, object]) -> Settings:
    """Combine settings: the given ones override the file's, which override the suite's."""
    values = {} if file is None else _read(Path(file))
    values.update({key: value for key, value in given.items() if value is not None})
    suite = values.pop("suite", None)
    if suite is not None:
        values = _read(_suite_path(str(suite))) | values
    return Settings.from_values(values)


def rebase_path(path: str | Path, old: Path, new: Path) -> str:
    """Rewrite a path that is relative to ``old`` as one relative to ``new``."""
    path = Path(path).expanduser()
    if path.is_absolute():
        return path.as_posix()
    target = (old / path).parent.resolve() / path.name
    try:
        return Path(os.path.relpath(target, new.resolve())).as_posix()
    except ValueError:  # another drive
        return target.as_posix()


def rebase_selection(selection: str, old: Path, new: Path) -> str:
    """Apply ``rebase_path`` to the ``path`` options in a selection such as ``text[path=a.txt]``."""
    terms = [
        Term(term.name, {**term.options, "path": rebase_path(term.options["path"], old, new)})
        if "path" in term.options
        else term
        for term in parse(selection)
    ]
    return ",".join(map(str, terms))


def _suite_path(name: str) -> Path:
    suites = {path.stem: path for path in _SUITES.glob("*.toml")}
    if name.lower() not in suites:
        raise unknown("suite", name, suites)
    return suites[name.lower()]


def _read(path: Path) -> dict[str, Any]:
    try:
        written = tomllib.loads(_decoded(path.read_bytes()))
        values = {key.replace("-", "_"): value for key, value in written.items()}
        suite = {"suite": values.pop("suite")} if "suite" in values else {}
        return suite | _rebased(check(values), path.parent)
    except OSError as error:
        raise InputError(f"cannot read the study file {path}: {error.strerror}") from None
    except UnicodeError:
        raise InputError(f"the study file {path} is not UTF-8 text; save it as UTF-8") from None
    except ValueError as error:
        raise InputError(f"in the study file {path}: {error}") from None


def _decoded(raw: bytes) -> str:
    utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return raw.decode("utf-16" if utf16 else "utf-8-sig").replace("\r\n", "\n").replace("\r", "\n")


def _rebased(values: dict[str, Any], folder: Path) -> dict[str, Any]:
    here = Path()
    for key in values.keys() & {"data", "estimators"}:
        values[key] = [rebase_selection(str(item), folder, here) for item in values[key]]
    if "plugins" in values:
        values["plugins"] = [rebase_path(path, folder, here) for path in values["plugins"]]
    if "out" in values:
        values["out"] = rebase_path(values["out"], folder, here)
    return values
