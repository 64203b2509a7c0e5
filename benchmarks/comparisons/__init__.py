"""Scripts beside the benchmarks. asv imports them too, so they import their tools lazily."""
