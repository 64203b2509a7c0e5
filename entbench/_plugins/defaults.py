"""The built-ins that the core knows by name.

The recommended estimator is not among them: the benchmark chooses it, in ``_samples/advice.py``.
"""

# When the user names none. Programs rely on the rows that these give in CSV and JSON.
ONE_ESTIMATE = "pym"
ENTROPY_ROWS = "pym,cae,plugin"
MUTUAL_INFORMATION_ROWS = "backoff,shuffle,zhang,hernandez-samengo,plugin"
COMPARISON = "hedge"
ASYMPTOTE = "cwj"
