"""Regenerate reports/paper: ``python -m reports.generators.paper``."""

from reports.generators.paper.publish import publish
from reports.generators.studies import report_command

if __name__ == "__main__":
    report_command("paper", publish)()
