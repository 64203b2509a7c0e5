"""``entbench check``."""

import itertools
import textwrap
from collections import Counter

import click

from entbench._base.words import plain
from entbench._cli.shared import disable_option, emit, plugin_option
from entbench._tables.tables import WIDTH


@click.command("check")
@click.argument("name")
@plugin_option
@disable_option
def command(name: str, plugins: tuple[str, ...], disable_plugins: tuple[str, ...]) -> int:
    """Check the estimator or source NAME for common mistakes.

    NAME may have options, as in 'nsb[alphabet=100]', or be several names joined by commas. The
    exit status is 1 if a check fails.
    """
    from entbench.checks import collect

    checks = collect(name, plugins=plugins, disable_plugins=disable_plugins)
    width = max((len(check.name) for check in checks), default=0)
    statuses: Counter[str] = Counter()
    for title, group in itertools.groupby(checks, lambda c: f"{c.subject} ({c.kind})"):
        emit(f"{plain(title)}\n")
        for check in group:
            result = check.run()
            statuses[result.status] += 1
            status = "FAILED" if result.status == "failed" else result.status
            lead = f"  {status:<7}  {check.name:<{width}}  "
            text = textwrap.fill(
                plain(result.message), WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead)
            )
            emit(f"{text}\n")
        emit("\n")
    failed, skipped = statuses["failed"], statuses["skipped"]
    emit(f"Of {len(checks)} checks, {failed} failed and {skipped} were skipped.\n")
    return 1 if failed else 0
