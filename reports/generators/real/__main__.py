"""Regenerate reports/real: ``python -m reports.generators.real``."""

from reports.generators.real.publish import publish
from reports.generators.studies import report_command

if __name__ == "__main__":
    report_command("real", publish)()
