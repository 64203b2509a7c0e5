"""A job in a form that can be sent to a worker that shares neither memory nor disk with us."""

import pickle
import sys
import uuid
from collections.abc import Mapping
from dataclasses import dataclass

import cloudpickle

from entbench._base.errors import RunError, describe, notes
from entbench._plugins.entries import CALLER, installed_version
from entbench._plugins.loading import PluginFile
from entbench._study import provenance
from entbench._study.callers_code import pickle_by_value
from entbench._study.plan import StudyPlan
from entbench._study.provenance import package_digest
from entbench._study.trials import Job


@dataclass(frozen=True)
class Requirements:
    """The versions and code that a worker must have to give our numbers."""

    python: str
    versions: Mapping[str, str]
    digests: Mapping[str, str]

    @classmethod
    def of(cls, plan: StudyPlan) -> "Requirements":
        versions = provenance.environment()
        for choice in plan.choices:
            versions |= provenance.plugin_versions(choice)
        packages = filter(None, map(provenance.installed_package, plan.choices))
        digests = {package: package_digest(package) for package in packages}
        return cls(_python_version(), versions, digests)

    def check(self) -> None:
        """Raise ``RunError`` if this process falls short, with "it" standing for the worker."""
        if (python := _python_version()) != self.python:
            raise RunError(f"it has Python {python}, and the study needs Python {self.python}")
        for name, version in self.versions.items():
            if (found := installed_version(name)) != version:
                has = f"has {name} {found}" if found else f"lacks {name}"
                raise RunError(f"it {has}, and the study needs {name} {version}")
        for package, digest in self.digests.items():
            if package_digest(package) != digest:
                raise RunError(
                    f"its code of {package} differs from the study's "
                    "(after editing a plugin, restart Python)"
                )


@dataclass(frozen=True)
class SerializedJob:
    """A pickled job. It travels only to our own workers, and is never stored."""

    job_id: str
    requirements: Requirements
    files: tuple[PluginFile, ...]
    pickled: bytes

    @classmethod
    def of(cls, plan: StudyPlan, job: Job) -> "SerializedJob":
        requirements = Requirements.of(plan)
        return cls(uuid.uuid4().hex, requirements, plan.files, _pickled(plan, job, requirements))

    def load(self) -> Job:
        self.requirements.check()
        for file in self.files:
            file.load()
        job: Job = pickle.loads(self.pickled)
        return job


def _python_version() -> str:
    """Functions travel as bytecode, which changes with Python's minor version but not within it."""
    return f"{sys.version_info[0]}.{sys.version_info[1]}"


def _pickled(plan: StudyPlan, job: Job, requirements: Requirements) -> bytes:
    """Pickle a job with the caller's modules if possible, and else with only their names."""
    problem = None
    if any(choice.entry.provider == CALLER for choice in plan.choices):
        try:
            return pickle_by_value(job, installed=requirements.digests)
        except Exception as error:
            problem = describe(error)
    pickled: bytes = cloudpickle.dumps(job)
    if problem:
        notes.warning(
            "your modules cannot be sent to workers (%s), so workers import them afresh and will "
            "not see variables that you have set in them; isolate=False avoids workers",
            problem,
        )
    return pickled
