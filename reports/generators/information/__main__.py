"""Regenerate reports/information: ``python -m reports.generators.information``."""

from reports.generators.information.publish import publish
from reports.generators.studies import report_command

if __name__ == "__main__":
    report_command("information", publish)()
