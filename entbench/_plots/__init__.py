"""Figures of a user's own results: intervals, differences and curves."""
