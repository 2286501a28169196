options = pipeline.study("options", title="Option data")

OPTIONS_MARKETS = ["main", "second"]
OPTIONS_SIMULATED = {"kind": "simulated", "source": "economy with a known kernel"}
OPTIONS_IMPLIED = ["chains.kurtosis_ratio", "chains.skewness_decay"]
OPTIONS_SPLINE = ["chains.cdi_min_bid", "chains.pareto_tails"]
OPTIONS_POLYNOMIAL = ["chains.nonlinear_min_bid", "chains.nonlinear_needs_volume"]


def options_key(name, part):
    return f"second_{name}" if part == "second" else name


def options_are_simulated(dataset, part="main"):
    own = {"options", options_key("options", part)} & set(dataset.inputs)
    return dataset.base == "demo" and not own


def options_quotes(dataset, part):
    """Choose the user's quotes, or else the base data set's: simulated or index-implied."""
    if dataset.base == "public" and part != "second" and "options" not in dataset.inputs:
        return "implied_quotes"
    return f"quotes[{part or 'main'}]"


def options_public_index():
    files = {
        "path": raw("cboe/SPX_History"),
        "bills": raw("fred/DTB3"),
        "factors": raw("french/F-F_Research_Data_Factors"),
    }
    return Recipe("data.cboe:index_panel", files=files)


def options_index(dataset, part):
    key = options_key("index", part)
    if options_are_simulated(dataset, part):
        history = "SPX_History.csv" if part == "main" else "second_History.csv"
        files = {
            "path": pipeline.generated("economy", history),
            "bills": pipeline.generated("economy", "DTB3.csv"),
        }
        return Recipe("data.cboe:index_panel", files=files, arguments=OPTIONS_SIMULATED)
    if key in dataset.inputs:
        return own_file(dataset, dataset.inputs[key], "data.levels:index_panel")
    if dataset.base == "public" and part == "main":
        return options_public_index()
    if options_key("options", part) in dataset.inputs:
        return Recipe("data.levels:underlying_panel", inputs={"quotes": f"quotes[{part}]"})
    return Lacks(f"an index history (datasets.<name>.{key})")


@pipeline.panel("index")
def _(dataset, part):
    return options_index(dataset, "main")


@pipeline.panel("second_index")
def _(dataset, part):
    return options_index(dataset, "second")


@pipeline.panel("vix")
def _(dataset, part):
    if options_are_simulated(dataset):
        files = {"path": pipeline.generated("economy", "VIX_History.csv")}
        return Recipe("data.cboe:vix_panel", files=files, arguments=OPTIONS_SIMULATED)
    if "vix" in dataset.inputs:
        return own_file(dataset, dataset.inputs["vix"], "data.levels:vix_panel")
    if dataset.base == "public":
        return Recipe("data.cboe:vix_panel", files={"path": raw("cboe/VIX_History")})
    return Lacks("a VIX history (datasets.<name>.vix)")


@pipeline.panel("cboe_indices")
def _(dataset, part):
    if dataset.base != "public":
        return Lacks("Cboe's VIX and SKEW histories (datasets.<name>.extends: public)")
    paths = {name.lower(): raw(f"cboe/{name}_History") for name in ("VIX", "SKEW")}
    for name in ("VIX3M", "VIX6M", "VIX1Y"):
        paths[name.lower()] = raw(f"cboe/{name}_History", optional=True)
    return Recipe(
        "data.cboe:indices_panel", files={"paths": paths, "index": options_public_index().files}
    )


@pipeline.panel("implied_quotes")
def _(dataset, part):
    return Recipe(
        "options.implied:implied_quotes",
        inputs={"indices": "cboe_indices"},
        settings=OPTIONS_IMPLIED,
    )


OPTIONS_INPUTS = {
    "quotes": options_quotes,
    "index": lambda dataset, part: options_key("index", part) + "?",
}

options.estimate(
    "moments",
    "steps.moments:corridor_moments",
    inputs=OPTIONS_INPUTS,
    settings=["chains.recovery_min_bid"],
    mem_mb=800,
    restates=True,
)
options.estimate(
    "cdi_densities",
    "steps.densities:cdi_densities",
    parts=OPTIONS_MARKETS,
    inputs=OPTIONS_INPUTS,
    settings=OPTIONS_SPLINE,
    mem_mb=800,
    restates=True,
)
options.estimate(
    "nonlinear_densities",
    "steps.densities:nonlinear_densities",
    parts=OPTIONS_MARKETS,
    inputs=OPTIONS_INPUTS,
    settings=OPTIONS_POLYNOMIAL,
    mem_mb=800,
    restates=True,
)
options.estimate(
    "month_end_densities",
    "steps.densities:month_end_densities",
    parts=OPTIONS_MARKETS,
    inputs=OPTIONS_INPUTS,
    settings=OPTIONS_POLYNOMIAL,
    mem_mb=800,
    restates=True,
)
options.estimate(
    "chains",
    "steps.chains:diagnose",
    inputs=OPTIONS_INPUTS,
    settings=["chains.recovery_min_bid", *OPTIONS_SPLINE, *OPTIONS_POLYNOMIAL],
    mem_mb=800,
    minutes=15,
)
options.estimate(
    "smiles",
    "steps.smiles:examples",
    inputs={**OPTIONS_INPUTS, "chains": "chains"},
    settings=[*OPTIONS_SPLINE, *OPTIONS_POLYNOMIAL],
    mem_mb=800,
    restates=True,
)
options.estimate(
    "implied_errors",
    "steps.implied_errors:compare",
    inputs={
        "quotes": lambda dataset, part: (
            "quotes[main]"
            if "options" in dataset.inputs
            else Lacks("real S&P 500 option quotes (datasets.<name>.options)")
        ),
        "indices": "cboe_indices",
    },
    settings=OPTIONS_IMPLIED,
    mem_mb=800,
    restates=True,
)
options.estimate(
    "accuracy",
    "steps.accuracy:compare",
    inputs={
        "truth": lambda dataset, part: (
            "truth[main]"
            if options_are_simulated(dataset)
            else Lacks("a simulated economy, where the truth is known (the data set demo)")
        ),
        "moments": "moments",
        "cdi": "cdi_densities[main]",
        "nonlinear": "nonlinear_densities[main]",
        "month_end": "month_end_densities[main]",
    },
)

options.table(
    "table_chains",
    "tables.chains:build",
    "Forward, second moment and quality of every option chain",
    inputs={"chains": "chains"},
)
options.table(
    "table_implied",
    "tables.implied:build",
    "Index-implied prices against real quotes",
    inputs={"errors": "implied_errors"},
)
options.table(
    "table_accuracy",
    "tables.accuracy:build",
    "Moments and densities from simulated quotes against the truth",
    inputs={"accuracy": "accuracy"},
)
options.figure(
    "figure_smiles",
    "figures.smiles:build",
    "Smiles and risk-neutral densities",
    inputs={"smiles": "smiles"},
)
options.figure(
    "figure_implied",
    "figures.implied:build",
    "Index-implied smiles and volatility against real quotes",
    inputs={"errors": "implied_errors"},
)
