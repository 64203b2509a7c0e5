"""The benchmark: from settings to trials, their store and their scores."""
