"""The report on mutual information."""
