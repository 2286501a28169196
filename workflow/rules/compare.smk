compare = pipeline.study("compare", title="The kernels side by side")

COMPARE_CDI = ["cdi.bases", "cdi.moments", "cdi.penalty"]
COMPARE_RECOVERY = [
    "recovery.ncc_power",
    "recovery.mode",
    "recovery.lowest_atom",
    "recovery.highest_atom",
    "recovery.grid_points",
]
COMPARE_SHAPES = ["start", "end", "cap"]
COMPARE_DAILY = {
    "momentum": "10_Portfolios_Prior_12_2_Daily",
    "industries": "10_Industry_Portfolios_Daily",
    "factors": "F-F_Research_Data_Factors_daily",
    "momentum_factor": "F-F_Momentum_Factor_daily",
}


def compare_is_simulated(dataset):
    """Say whether the comparison is that of the simulated economy, which admits no real series."""
    own = {"test_assets", "factors", "stocks"} & set(dataset.inputs)
    return options_are_simulated(dataset) and not own


def compare_real(spec):
    return lambda dataset, part: None if compare_is_simulated(dataset) else spec


def compare_assets(dataset, part):
    if compare_is_simulated(dataset) or (not dataset.asset_sets and "stocks" in dataset.inputs):
        return None
    return [f"assets[{name}]" for name in dataset.asset_sets]


def compare_stocks(dataset, part):
    if compare_is_simulated(dataset):
        return "stock_portfolios"
    return "stock_portfolios?" if "stocks" in dataset.inputs else None


def compare_options(dataset, part):
    mixed = options_are_simulated(dataset) and not compare_is_simulated(dataset)
    return None if mixed else "option_kernels?"


def compare_truth(otherwise):
    return lambda dataset, part: "truth[main]" if options_are_simulated(dataset) else otherwise


@pipeline.panel("risk_portfolios")
def _(dataset, part):
    if dataset.base != "public":
        return Lacks("the French library's portfolios (`extends: public`)")
    sorts = {
        "beta": raw("french/Portfolios_Formed_on_BETA"),
        "variance": raw("french/Portfolios_Formed_on_VAR"),
    }
    return Recipe(
        "compare.steps.panels:risk_portfolios",
        files={"sorts": sorts, "factors": raw("french/F-F_Research_Data_Factors")},
        settings=["french.weighting"],
    )


@pipeline.panel("daily_portfolios")
def _(dataset, part):
    given, timing = dataset.inputs, dataset.settings("compare")["timing"]
    if timing == "calendar" or (timing == "auto" and "options" not in given):
        return Lacks("periods that end at an expiry (compare.timing)")
    listed = [("assets", *pair) for pair in given.get("test_assets", {}).items()]
    listed += [("factor", *pair) for pair in given.get("factors", {}).items()]
    listed += [("riskfree", "riskfree", given["riskfree"])] if "riskfree" in given else []
    entries = [{**dataset.entry(value), "role": role, "name": key} for role, key, value in listed]
    stems = COMPARE_DAILY if dataset.base == "public" else {}
    return Recipe(
        "compare.steps.panels:daily_portfolios",
        files={
            "french": {key: raw(f"french/{stem}") for key, stem in stems.items()},
            "paths": [entry.pop("file") for entry in entries],
        },
        settings=["french.weighting"],
        arguments={"entries": entries},
    )


compare.estimate(
    "option_kernels",
    "steps.option_kernels:estimate",
    inputs={
        "quotes": lambda dataset, part: options_quotes(dataset, part),
        "index": "index?",
        "densities": "options/cdi_densities[main]?",
        "nonlinear": "nonlinear/kernel[main]?",
        "truth": compare_truth(None),
    },
    settings=[
        "timing",
        "training_months",
        "chains.recovery_min_bid",
        *COMPARE_RECOVERY,
        *COMPARE_CDI,
        "cdi.start",
        "cdi.end",
    ],
    mem_mb=800,
)
compare.estimate(
    "pricing",
    "steps.pricing:estimate",
    inputs={
        "assets": compare_assets,
        "risk": compare_real("risk_portfolios?"),
        "factors": compare_real("factors?"),
        "stocks": compare_stocks,
        "daily": compare_real("daily_portfolios?"),
        "options": compare_options,
    },
    settings=[
        *COMPARE_SHAPES,
        "training_assets",
        "untraded_models",
        "training_months",
        "isdf.window_months",
        "rule",
        "resamples",
        "block_months",
        "confidence",
        "seed",
    ],
)
compare.estimate(
    "shapes", "steps.shapes:estimate", inputs={"options": "option_kernels"}, settings=COMPARE_SHAPES
)
compare.estimate(
    "method",
    "steps.method:estimate",
    inputs={
        "truth": compare_truth(
            Lacks("a simulated economy, where the truth is known (the data set demo)")
        ),
        "options": "option_kernels",
    },
    settings=[*COMPARE_SHAPES, "histories", "seed", *COMPARE_RECOVERY, *COMPARE_CDI],
)

for compare_name, compare_call, compare_caption in (
    ("distances", "distances:levels", "Euler errors and HJ distances, out of sample"),
    ("differences", "distances:differences", "Differences between the kernels' HJ distances"),
    ("sensitivity", "distances:sensitivity", "HJ distances under other choices"),
    ("errors", "errors:build", "Euler errors of every test asset"),
    ("volatility", "moments:volatility", "Kernel volatility against the HJ bound"),
    ("correlations", "moments:correlations", "Correlations between the kernels"),
):
    compare.table(
        f"table_{compare_name}",
        f"tables.{compare_call}",
        compare_caption,
        inputs={"pricing": "pricing"},
    )

compare.table(
    "table_shapes",
    "tables.shapes:by_state",
    "Shapes of the option-based kernels",
    inputs={"shapes": "shapes"},
)
compare.table(
    "table_method",
    "tables.shapes:by_case",
    "What each method finds where the kernel is known",
    inputs={"method": "method"},
)
compare.table(
    "table_disagreement",
    "tables.shapes:disagreement",
    "How much of the disagreement is method",
    inputs={"method": "method"},
)
compare.figure(
    "figure_distances",
    "figures.distances:build",
    "Each kernel's HJ distance against a constant's",
    inputs={"pricing": "pricing"},
)
compare.figure(
    "figure_kernels",
    "figures.kernels:by_state",
    "The option-based kernels in calm and in crisis months",
    inputs={"shapes": "shapes"},
)
compare.figure(
    "figure_method",
    "figures.kernels:by_case",
    "What each method finds where the kernel is known",
    inputs={"method": "method"},
)
