"""From trials to bias, variance, coverage and rankings."""
