"""A study's figures, as charts."""
