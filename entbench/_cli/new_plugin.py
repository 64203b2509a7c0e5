"""``entbench new-plugin``."""

import shlex

import click

from entbench._cli.shared import emit, plugin_option


@click.command("new-plugin")
@click.argument("name")
@click.option(
    "--language",
    default="python",
    metavar="LANGUAGE",
    help="python, r, octave (or matlab), or one that a plugin adds.  [default: python]",
)
@plugin_option
def command(name: str, language: str, plugins: tuple[str, ...]) -> None:
    """Start your own estimator, called NAME.

    In Python it is an installable project, in the new folder NAME. In another language it is one
    file, to load with --plugin.
    """
    from entbench._authoring.scaffold import new_plugin

    written = new_plugin(name, language=language, plugins=plugins)
    if written.is_file():
        flags = " ".join(f"--plugin {shlex.quote(str(path))}" for path in (*plugins, written))
        emit(
            f"Wrote {written}. Put your method in it, then:\n"
            f"  entbench check {written.stem} {flags}\n"
            f"  entbench run {flags} --estimators {written.stem},all --data powerlaw\n"
        )
        return
    files = sorted(path for path in written.rglob("*") if path.is_file())
    emit(
        "Wrote:\n"
        + "".join(f"  {path}\n" for path in files)
        + "\nPut your method in __init__.py, then:\n"
        f"  pip install -e './{name}[test]'\n"
        f"  pytest {name}\n"
        f"  entbench check {name}\n"
        f"  entbench run --estimators {name},all --data powerlaw\n"
    )
