"""The versions, code and data behind a plugin's numbers.

Code is digested as well, because it can be edited without a change of version.
"""

from collections.abc import Mapping
from pathlib import Path

from entbench._plugins.choices import EstimatorChoice, SourceChoice
from entbench._plugins.entries import CALLER, installed_version
from entbench._study.callers_code import module_of
from entbench._study.digests import digest, file_digest, object_digest, package_digest

Choice = EstimatorChoice | SourceChoice


def environment() -> dict[str, str]:
    """Return the versions on which every number depends."""
    return {name: str(installed_version(name)) for name in ("entbench", "numpy", "scipy")}


def replaced_versions(stored: Mapping[str, str]) -> str:
    """Name the versions of a stored study that are no longer those installed; empty if none."""
    changed = (name for name, version in environment().items() if stored[name] != version)
    return ", ".join(f"{name} {stored[name]}" for name in changed)


def plugin_versions(choice: Choice) -> dict[str, str]:
    """Return the version of a choice's provider and of the libraries that it wraps."""
    provider = choice.entry.provider
    versions = {} if provider.version is None else {provider.name: provider.version}
    wrapped = choice.entry.requires if isinstance(choice, EstimatorChoice) else ()
    return versions | {name: str(installed_version(name)) for name in wrapped}


def installed_package(choice: Choice) -> str | None:
    """Return the top-level package that holds an installed plugin's code."""
    installed = choice.entry.provider.version is not None
    return module_of(_code(choice)).partition(".")[0] if installed else None


def code_digest(choice: Choice) -> str:
    # A function that runs code in another language has digested that code itself.
    if fingerprint := getattr(_code(choice), "entbench_fingerprint", None):
        return digest([str(fingerprint).encode()])
    if package := installed_package(choice):
        return package_digest(package)
    if choice.entry.provider == CALLER:
        return object_digest(_code(choice))
    # The name of a plugin file's module holds a digest of the file's text.
    return digest([module_of(_code(choice)).encode()])


def data_digest(choice: Choice) -> str:
    """Digest a source's population, and the files that a plugin's options name.

    A source that sets a ``fingerprint`` has digested its files itself.
    """
    source = choice.source if isinstance(choice, SourceChoice) else None
    truth = choice.entry.quantity.truth
    population = "" if source is None else f"{source.fingerprint}:{truth(source):.10g}"
    if source is not None and source.fingerprint:
        return population
    defaults = {name: option.default for name, option in choice.entry.options.items()}
    values = (defaults | dict(choice.options)).values()
    files = (value for value in values if isinstance(value, Path) and value.is_file())
    return population + "".join(map(file_digest, files))


def _code(choice: Choice) -> object:
    return choice.source if isinstance(choice, SourceChoice) else choice.entry.definition.function
