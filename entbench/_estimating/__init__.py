"""Estimating the entropy of a user's own samples."""
