"""``entbench.new_plugin``."""

import contextlib
import os
import re
import shutil
from collections.abc import Iterator
from importlib import resources
from importlib.util import find_spec
from pathlib import Path
from string import Template

from entbench._base.errors import InputError
from entbench._plugins.entries import installed_version
from entbench._plugins.registry import Paths, Registry, registry

# What is at once a name in a selection, a distribution, a module and a folder.
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:[-_][A-Za-z0-9]+)*")
_MAX_LENGTH = 50
_FILES = {
    "pyproject.toml": "pyproject.toml.in",
    "README.md": "README.md.in",
    "src/$module/__init__.py": "plugin.py.in",
    "tests/test_$module.py": "test.py.in",
}


def new_plugin(
    name: str,
    parent: str | os.PathLike[str] = ".",
    *,
    language: str = "python",
    plugins: Paths = (),
) -> Path:
    """Write an installable project with an estimator and its tests, or a file in another language.

    Parameters
    ----------
    name : str
        The estimator's name: letters, digits and single hyphens or underscores.
    parent : path-like, default "."
        The folder in which to make the project.
    language : str, default "python"
        For a language that a plugin adds, one file is written, to be loaded with ``--plugin``.
        Hyphens in its name become underscores, since the file is named like its function.
    plugins : iterable of path-like, optional
        Plugin files to load beside the installed plugins, for the languages that they add.

    Returns
    -------
    pathlib.Path
        The project's folder, ``parent/name``, or the file.

    Raises
    ------
    InputError
        If the name is invalid or taken, the language is unknown, or the folder or file exists.
    """
    if not _NAME.fullmatch(name) or len(name) > _MAX_LENGTH:
        raise InputError(
            f"{name!r} cannot name a plugin: start with a letter, and use at most {_MAX_LENGTH} "
            "ASCII letters, digits and single hyphens or underscores, as in my-estimator"
        )
    if language.lower() != "python":
        return _new_file(name.replace("-", "_"), Path(parent), language, registry(plugins))
    slug = name.lower().replace("_", "-")
    fields = {
        "name": name,
        "slug": slug,
        "distribution": f"entbench-{slug}",
        "module": f"entbench_{slug.replace('-', '_')}",
    }
    if holder := _holder(**fields):
        raise InputError(f"the name {name!r} is taken by {holder}: choose another")
    folder = Path(parent) / name
    with _creating(folder):
        folder.mkdir()
    try:
        _write(folder, fields)
    except BaseException:
        shutil.rmtree(folder)  # half a project would block the next attempt
        raise
    return folder


def _new_file(name: str, parent: Path, language_name: str, loaded: Registry) -> Path:
    language = loaded.language(language_name)
    if language.template is None:
        raise InputError(f"the plugin for {language.name} has no starting file")
    if name.lower() == "all" or name in loaded.estimators:
        raise InputError(f"the name {name!r} already selects estimators: choose another")
    path = parent / f"{name}{language.suffixes[0]}"
    with _creating(path), path.open("x", encoding="utf-8") as file:
        file.write(language.template.replace("{name}", name))
    return path


@contextlib.contextmanager
def _creating(path: Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise InputError(f"{path} already exists: move it, or choose another name") from None
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path.parent} is not a folder") from None


def _holder(name: str, slug: str, distribution: str, module: str) -> str | None:
    loaded = registry()
    holders = {
        "the selection of every estimator": slug == "all",
        "an estimator": name in loaded.estimators,
        "a source": name in loaded.sources,
        "an installed plugin": slug in loaded.providers,
        f"the installed package {distribution}": installed_version(distribution) is not None,
        f"the module {module}": find_spec(module) is not None,
    }
    return next((holder for holder, taken in holders.items() if taken), None)


def _write(folder: Path, fields: dict[str, str]) -> None:
    templates = resources.files(__package__) / "template"
    for target, template in _FILES.items():
        path = folder / Template(target).substitute(fields)
        path.parent.mkdir(parents=True, exist_ok=True)
        text = (templates / template).read_text(encoding="utf-8")
        path.write_text(Template(text).substitute(fields), encoding="utf-8")
