"""The report on the wide suite of synthetic distributions."""
