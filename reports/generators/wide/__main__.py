"""Regenerate reports/wide: ``python -m reports.generators.wide``."""

from reports.generators.studies import report_command
from reports.generators.wide.publish import publish

if __name__ == "__main__":
    report_command("wide", publish)()
