"""Regenerate reports/advice and the shipped table: ``python -m reports.generators.advice``."""

from reports.generators.advice.extra_studies import EXTRA_STUDIES
from reports.generators.advice.publish import publish
from reports.generators.studies import SETTINGS, report_command

if __name__ == "__main__":
    SETTINGS.update(EXTRA_STUDIES)
    report_command("advice", publish)()
