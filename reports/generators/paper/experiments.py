"""The paper's ten experiments: their labels in the suite, and their names in the report."""

DIRICHLET = "pitman-yor[discount=0,concentration=1000]"
LIGHT_TAIL = "pitman-yor[discount=0.1,concentration=1000]"
HEAVY_TAIL = "pitman-yor[discount=0.4,concentration=100]"
STICK_BREAKING = (DIRICHLET, LIGHT_TAIL, HEAVY_TAIL)
POWER_LAWS = ("powerlaw[exponent=2]", "powerlaw[exponent=1.5]")
MOBY_DICK, SPIKES = "mobydick", "spikes"
ZIPF, UNIFORM, POISSON = "powerlaw[exponent=1,alphabet=1000]", "uniform[alphabet=1000]", "poisson"

NAMES = {
    DIRICHLET: "PY(0, 1000)",
    LIGHT_TAIL: "PY(0.1, 1000)",
    HEAVY_TAIL: "PY(0.4, 100)",
    POWER_LAWS[0]: "power law 2",
    POWER_LAWS[1]: "power law 1.5",
    MOBY_DICK: "Moby Dick",
    SPIKES: "spike words",
    ZIPF: "1/n on 1000 symbols",
    UNIFORM: "uniform on 1000",
    POISSON: "Poisson(e)",
}
