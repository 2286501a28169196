# Section VI of the non-linear study: the long-run risks model and the evidence on consumption.

EQUILIBRIUM_FRED = {
    "total": "DPCERA3M086SBEA",
    "nondurables": "DNDGRA3M086SBEA",
    "nondurables_price": "DNDGRG3M086SBEA",
    "services": "DSERRA3M086SBEA",
    "services_price": "DSERRG3M086SBEA",
    "population": "POPTHM",
}
EQUILIBRIUM_ECONOMY = ["equilibrium.parameters", "equilibrium.variance"]
EQUILIBRIUM_SOLVER = [*EQUILIBRIUM_ECONOMY, "equilibrium.grid"]
EQUILIBRIUM_SAMPLE = ["equilibrium.start", "equilibrium.end"]


@pipeline.panel("consumption")
def consumption_recipe(dataset, part):
    if dataset.base == "public":
        return Recipe(
            "nonlinear.equilibrium.consumption:fred_panel",
            files={"paths": {key: raw(f"fred/{code}") for key, code in EQUILIBRIUM_FRED.items()}},
            settings=["equilibrium.nondurables_share"],
        )
    if dataset.base == "demo":
        return Recipe(
            "nonlinear.equilibrium.consumption:simulated_panel",
            settings=[*EQUILIBRIUM_ECONOMY, "seed"],
        )
    return Lacks("FRED's consumption series (`extends: public`)")


@pipeline.panel("consumption_states")
def consumption_states_recipe(dataset, part):
    given = dataset.inputs.get("consumption_states")
    if not given:
        return Lacks("filtered states (datasets.<name>.consumption_states)")
    entries = {frequency: dataset.entry(value) for frequency, value in given.items()}
    return Recipe(
        "nonlinear.equilibrium.consumption:states_panel",
        files={"paths": {frequency: entry.pop("file") for frequency, entry in entries.items()}},
        arguments={"entries": entries},
    )


def equilibrium_on_base(estimate):
    """The model needs no data, so a data set of the user's files alone does not repeat it."""
    lacks = Lacks("`extends: demo` or `extends: public`; the model itself needs no data")
    return lambda dataset, part: estimate if dataset.base else lacks


def equilibrium_consumption(dataset, part):
    return None if "consumption_states" in dataset.inputs else "consumption"


equilibrium = pipeline.study("nonlinear")
equilibrium.estimate(
    "equilibrium", "equilibrium.analysis:solve_models", settings=EQUILIBRIUM_SOLVER
)
equilibrium.estimate(
    "equilibrium_sensitivity",
    "equilibrium.analysis:sensitivity",
    settings=[*EQUILIBRIUM_SOLVER, "equilibrium.caps"],
)
equilibrium.estimate(
    "consumption_garch",
    "equilibrium.garch_evidence:estimate",
    inputs={"consumption": "consumption"},
    settings=[*EQUILIBRIUM_SOLVER, *EQUILIBRIUM_SAMPLE],
)
equilibrium.estimate(
    "consumption_shocks",
    "equilibrium.shock_evidence:estimate",
    inputs={"consumption": equilibrium_consumption, "states": "consumption_states?"},
    settings=[*EQUILIBRIUM_SAMPLE, "seed"],
)

equilibrium.figure(
    "figure_06",
    "equilibrium.figures.shocks:build",
    "Filtered shocks to consumption growth and to its variance",
    inputs={"shocks": "consumption_shocks"},
)
equilibrium.figure(
    "figure_07",
    "equilibrium.figures.solutions:build_kernels",
    "The projected pricing kernel in the model",
    inputs={"models": equilibrium_on_base("equilibrium")},
)
equilibrium.figure(
    "figure_08",
    "equilibrium.figures.solutions:build_states",
    "Utility and the price-dividend ratio in the model",
    inputs={"models": equilibrium_on_base("equilibrium")},
)
equilibrium.figure(
    "figure_09",
    "equilibrium.figures.solutions:build_mechanism",
    "Consumption shocks, the kernel and the market return",
    inputs={"models": equilibrium_on_base("equilibrium")},
)
equilibrium.table(
    "table_equilibrium",
    "equilibrium.tables.solutions:build_models",
    "The long-run risks models, with Euler errors",
    inputs={"models": equilibrium_on_base("equilibrium")},
)
equilibrium.table(
    "table_cap",
    "equilibrium.tables.solutions:build_cap",
    "How the U depends on the variance cap",
    inputs={"sensitivity": equilibrium_on_base("equilibrium_sensitivity")},
)
equilibrium.table(
    "table_garch",
    "equilibrium.tables.garch:build",
    "GARCH estimates for consumption growth",
    inputs={"garch": "consumption_garch"},
)
