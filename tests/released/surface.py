"""Everything that a program can depend on, one line for each item.

At a release, run this file and save its output beside it as VERSION.txt.
"""

import dis
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import click

import entbench
import entbench.checks
import entbench.formats
import entbench_datasets
import entbench_estimators.pitman_yor
import entbench_languages
from entbench._cli.app import _entbench as command_line
from entbench._plugins import hookspecs

MODULES = [
    entbench,
    entbench.checks,
    entbench.formats,
    entbench_datasets,
    entbench_estimators.pitman_yor,
    entbench_languages,
]
PACKAGES = ["entbench", "entbench_estimators", "entbench_languages", "entbench_peers"]
# Users get these from a function and never construct them.
RETURNED_ONLY = {
    *("Check", "Counts", "Difference", "InputFile", "JointCounts"),
    *("PlainTable", "Posterior", "Study"),
}
STUDY_TABLES = ("summary", "leaderboard", "trials", "failures", "profile", "domains", "calibration")
TABLE = b"site,oak,ash,elm\nwet,9,4,1\ndry,2,7,1\n"


def parameters(name, function):
    try:
        signature = inspect.signature(function)
    except ValueError:  # exceptions have none
        return
    for position, parameter in enumerate(signature.parameters.values()):
        if parameter.kind is parameter.VAR_KEYWORD:
            continue
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            yield f"keyword {name}({parameter.name})"
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"position {name}({parameter.name}) {position}"
        if parameter.default is not parameter.empty:
            yield f"default {name}({parameter.name}={parameter.default!r})"


def python_names():
    for module in MODULES:
        for short_name in module.__all__:
            name, value = f"{module.__name__}.{short_name}", getattr(module, short_name)
            yield f"name {name}"
            if inspect.isclass(value):
                yield from members(name, value)
            if inspect.isroutine(value) or (
                inspect.isclass(value) and short_name not in RETURNED_ONLY
            ):
                yield from parameters(name, value)
    yield from (f"hook {name}" for name in dir(hookspecs) if name.startswith("entbench_"))


def members(name, cls):
    for owner in cls.__mro__:
        if owner.__module__.startswith("entbench"):
            for member in {*vars(owner), *inspect.get_annotations(owner), *set_in_init(owner)}:
                if not member.startswith("_"):
                    yield f"name {name}.{member}"
                    value = getattr(cls, member, None)
                    if inspect.isfunction(value) or inspect.ismethod(value):
                        yield from parameters(f"{name}.{member}", value)


def set_in_init(cls):
    init = vars(cls).get("__init__")
    steps = dis.get_instructions(init) if inspect.isfunction(init) else ()
    return [step.argval for step in steps if step.opname == "STORE_ATTR"]


def command_flags():
    context = click.Context(command_line)
    for name in command_line.list_commands(context):
        yield f"command {name}"
        for option in command_line.get_command(context, name).params:
            if isinstance(option, click.Option):
                for spelling in (*option.opts, *option.secondary_opts):
                    yield f"command {name} {spelling}"
                for choice in getattr(option.type, "choices", ()):
                    yield f"command {name} {option.opts[0]} {choice}"


def built_ins():
    for record in entbench.catalogue():
        if record["package"] == "entbench":
            kind, name = record["kind"], record["name"]
            yield f"{kind} {name}"
            yield f"{kind} {name} quantity {record['quantity']}"
            yield from (f"{kind} {name} alias {alias}" for alias in listed(record["aliases"]))
            for option in listed(record["options"]):
                yield f"{kind} {name} option {re.match(r'[^= ]+', option)[0]}"
            if kind == "source":
                variants = (r for r in entbench.catalogue(name) if r["kind"] == "variant")
                yield from (f"variant {variant['name']}" for variant in variants)
    suites = Path(entbench.__file__).parent.rglob("suites/*.toml")
    yield from (f"suite {path.stem}" for path in suites)


def listed(text):
    return text.split(", ") if text else []


def estimate_flags():
    for package in PACKAGES:
        for path in Path(__import__(package).__file__).parent.rglob("*.py"):
            for name in re.findall(r'Flag\(\s*"([a-z-]+)"', path.read_text(encoding="utf-8")):
                yield f"flag {name}"
    # These names are put together at run time, so no search of the code finds them.
    unique = entbench.JointCounts.from_pairs(range(30), range(30))
    yield from (f"flag {name}" for name in entbench.mutual_information({"": unique})["flags"][0])


def fields(output, names):
    """A program may read a field by its name, or by its place in a CSV file."""
    for position, name in enumerate(names):
        yield f"field {output} {name}"
        yield f"position of field {output} {name} {position}"


def study_fields():
    for prefix, quantity, data in [("", "entropy", "uniform"), ("mi ", "mi", "channel")]:
        study = entbench.run("plugin,cae", data, quantity=quantity, sizes=[10], trials=5, jobs=1)
        for table in STUDY_TABLES:
            yield from fields(f"{prefix}study.{table}", getattr(study, table))
        yield from (f"field {prefix}study.settings {key}" for key in study.settings)
        yield from fields(f"{prefix}run", json.loads(study.format("json"))[0])
    yield from fields("list", entbench.catalogue()[0])


def sample_fields():
    for question in ("estimate", "estimate --quantity=mi", "compare", "curve"):
        command = [sys.executable, "-m", "entbench", *question.split(), "-", "--format=json"]
        printed = subprocess.run(command, input=TABLE, capture_output=True, check=True)
        records = json.loads(printed.stdout)
        yield from fields(question, records[0])
        estimators = list(dict.fromkeys(record["estimator"] for record in records))
        yield f"default rows of {question} {estimators}"
    counts, joint = entbench.Counts.from_counts([9, 4, 1]), entbench.JointCounts.from_table([[4]])
    samples = {"wet": counts, "dry": counts}
    for function in (entbench.estimate, entbench.compare, entbench.curve):
        yield from fields(f"entbench.{function.__name__}", function(samples))
    yield from fields("entbench.mutual_information", entbench.mutual_information({"": joint}))


def surface():
    parts = python_names, command_flags, built_ins, estimate_flags, study_fields, sample_fields
    return {line for part in parts for line in part()}


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
