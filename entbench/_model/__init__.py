"""The types that plugins, the benchmark and the readers pass to each other."""
