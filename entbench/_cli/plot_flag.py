"""``--plot FILE``, for every command that draws its results."""

import click

from entbench._plots.files import checked_path

# The command receives a Path or None. A path that cannot be written is refused before the work.
plot_option = click.option(
    "--plot",
    metavar="FILE",
    callback=lambda _, __, given: None if given is None else checked_path(given),
    help="Also draw the results, to a .png, .svg or .pdf file.",
)
