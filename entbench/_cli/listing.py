"""``entbench list``."""

import click

from entbench._cli.shared import disable_option, emit, format_option, plugin_option


@click.command("list")
@click.argument("name", required=False)
@format_option
@plugin_option
@disable_option
def command(
    name: str | None,
    format: str | None,
    plugins: tuple[str, ...],
    disable_plugins: tuple[str, ...],
) -> None:
    """List the estimators, sources and file formats.

    With NAME, show that one in full. `entbench list real` names the tables of real data.
    """
    from entbench._plugins.catalogue import catalogue
    from entbench._plugins.listing import listing

    records = catalogue(name, plugins=plugins, disable_plugins=disable_plugins)
    emit(listing(records, format or "table", in_full=name is not None))
