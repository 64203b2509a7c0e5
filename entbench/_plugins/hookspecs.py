"""The hooks through which plugins add estimators, sources, file formats and languages."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Protocol, runtime_checkable

import pluggy

from entbench._model.estimator import Estimator, EstimatorFunction
from entbench._model.formats import Format, TableRule
from entbench._model.sources import JointSource, Source

PROJECT = "entbench"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@runtime_checkable
class LanguageProtocol(Protocol):
    """It claims file suffixes for ``--plugin``, and may offer a file for ``new-plugin``."""

    @property
    def name(self) -> str:
        """What ``new-plugin --language`` calls it, in any case."""

    @property
    def aliases(self) -> Sequence[str]:
        """Other names that it answers to."""

    @property
    def suffixes(self) -> Sequence[str]:
        """The suffixes of its files, with their dots. A new file gets the first."""

    @property
    def template(self) -> str | None:
        """The text of a new file, in which ``{name}`` stands for the estimator's name."""

    def estimator(self, path: Path) -> Estimator:
        """Return the estimator that a file defines, or raise ``InputError``."""


@hookspec
def entbench_estimators() -> Iterable[Estimator | EstimatorFunction]:
    """Return the plugin's estimators: plain functions, or ``Estimator`` objects that say more."""
    raise NotImplementedError


@hookspec
def entbench_sources() -> Iterable[type[Source | JointSource]]:
    """Return the plugin's sources, as subclasses of ``Source`` or ``JointSource``."""
    raise NotImplementedError


@hookspec
def entbench_formats() -> Iterable[Format | TableRule]:
    """Return the file formats that the plugin reads, and its rules for plain tables."""
    raise NotImplementedError


@hookspec
def entbench_languages() -> Iterable[LanguageProtocol]:
    """Return the programming languages whose files the plugin can load as estimators."""
    raise NotImplementedError
