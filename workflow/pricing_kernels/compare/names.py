"""The keys and labels of the kernels that are not factor models, and of groups of months."""

OPTION_KERNELS = ("recovered", "recovered_sr", "cdi", "nonlinear")
TRUE_KERNELS = ("true", "true_projected")
LABELS = {
    "constant": "Constant",
    "isdf": "I-SDF",
    "recovered": "Recovered",
    "recovered_sr": "Recovered, SR",
    "cdi": "CDI",
    "cdi_in_sample": "CDI, in sample",
    "nonlinear": "Non-linear",
    "true": "True",
    "true_projected": "True, projected",
}
STATES = {"calm": "Calm months", "crisis": "Crisis months", "all": "All months"}
CASES = {
    "estimated": "As estimated in real time",
    "ideal": "Ideal inputs",
    "falling": "Ideal inputs, falling twin",
}
