"""Keeping a study on disk."""
