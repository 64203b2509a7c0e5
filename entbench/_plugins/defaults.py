"""The built-ins that the core knows by name.

The recommended estimator is not among them: the benchmark chooses it, in ``_samples/advice.py``.
"""

# When the user names none. Programs rely on the rows that these give in CSV and JSON.
ONE_ESTIMATE = "pym"
ENTROPY_ROWS = "pym,cae,plugin"
MUTUAL_INFORMATION_ROWS = "backoff,shuffle,zhang,hernandez-samengo,plugin"
COMPARISON = "hedge"
ASYMPTOTE = "cwj"


# The names and aliases of release 0.1.0, which no plugin of entropy can take. Any other built-in
# may have arrived after a plugin that uses its name, so it gives way. Never add to this.
RESERVED_NAMES = {
    "estimator": {
        *("ansb", "bonachela", "bub", "cae", "chao-shen", "chao-wang-jost", "cwj", "dirichlet"),
        *("dpm", "gr08", "grassberger", "hausser-strimmer", "hedge", "infomeasure", "jackknife"),
        *("miller-madow", "mima", "mle", "ndd", "nsb", "panzeri-treves", "pitman-yor", "plugin"),
        *("polynomial", "pym", "schurmann", "scikit-bio", "shrinkage", "skbio", "unseen"),
        *("wu-yang", "zhang"),
    },
    "source": {
        *("corpus", "dirichlet", "geometric", "head-tail", "lognormal", "mobydick", "names"),
        *("pitman-yor", "poisson", "powerlaw", "simulated-spikes", "spike-times", "spikes"),
        *("table", "text", "uniform", "zipf-mandelbrot"),
    },
}
