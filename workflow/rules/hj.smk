hj = pipeline.study(
    "hj",
    title="The HJ distance with shrinkage",
    paper="Ren and Shimotsu (2007), Improvement in Finite Sample Properties of the "
    "Hansen-Jagannathan Distance Test",
)

# For each base data set: the calibrated designs, with their test assets and their factors.
HJ_DESIGNS = {
    "demo": {"fama_french_30": (["size_value", "size_momentum", "industries"], "factors[ff3]")},
    "public": {
        "fama_french_25": (["ff25"], "factors[ff3]"),
        "fama_french_100": (["ff100"], "factors[ff3]"),
        "premium_labor_25": (["ff25"], "premium_labor"),
        "premium_labor_100": (["ff100"], "premium_labor"),
    },
}
HJ_FRED = {"baa": "BAA", "aaa": "AAA", "income": "PI", "population": "POPTHM"}
HJ_SIMULATION = ["sample_sizes", "trials", "draws", "exponent", "seed"]


def hj_designs(dataset):
    return HJ_DESIGNS.get(dataset.base, {})


def hj_simulated(spec):
    """Keep the Monte Carlo study off data sets that hold only a user's files."""
    lacks = Lacks("a base for the Monte Carlo study (`extends: demo` or `extends: public`)")
    return lambda dataset, part: spec if dataset.base else lacks


@pipeline.panel("premium_labor")
def _(dataset, part):
    names = {key: f"fred/{series}" for key, series in HJ_FRED.items()}
    if dataset.base != "public" or not all(map(dataset.has_raw, names.values())):
        return Lacks(f"the FRED series {', '.join(HJ_FRED.values())}")
    built_in = [name for name in dataset.models if name not in dataset.own_models]
    if not built_in:
        return Lacks("a built-in factor model")
    return Recipe(
        "data.premium_labor:premium_labor_panel",
        files={key: raw(name) for key, name in names.items()},
        inputs={"market": f"factors[{built_in[0]}]"},
    )


HJ_CALIBRATION = {
    "assets": lambda dataset, part: [f"assets[{name}]" for name in hj_designs(dataset)[part][0]],
    "factors": lambda dataset, part: hj_designs(dataset)[part][1],
}
hj.estimate(
    "size_simple",
    "steps.simulations:simple",
    parts=["simple_25", "simple_100"],
    settings=HJ_SIMULATION,
)
hj.estimate(
    "size_calibrated",
    "steps.simulations:calibrated",
    parts=lambda dataset: list(hj_designs(dataset)),
    inputs=HJ_CALIBRATION,
    settings=["calibration_start", "calibration_end", *HJ_SIMULATION],
    arguments={"study": "size"},
)
hj.estimate(
    "power",
    "steps.simulations:calibrated",
    parts=lambda dataset: [name for name in hj_designs(dataset) if name.startswith("fama_french")],
    inputs=HJ_CALIBRATION,
    settings=["calibration_start", "calibration_end", *HJ_SIMULATION],
    arguments={"study": "power"},
)

HJ_RETURNS = {
    "assets": lambda dataset, part: [f"assets[{name}]" for name in dataset.asset_sets],
    "factors": "factors",
}
hj.estimate(
    "models",
    "steps.models:each_model",
    inputs=HJ_RETURNS,
    settings=["start", "end", "draws", "exponent", "seed"],
)
hj.estimate(
    "comparison",
    "steps.models:common_weighting",
    inputs=HJ_RETURNS,
    settings=["start", "end", "exponent"],
)

HJ_SIZE = {"simple": hj_simulated("size_simple"), "calibrated": "size_calibrated?"}
for hj_name, hj_call, hj_caption, hj_weighting in [
    ("table_01", "rejections:build", "Size with the sample weighting matrix", "sample"),
    ("table_02", "rejections:build", "Size with the exact weighting matrix", "exact"),
    ("table_03", "rejections:build", "Size with shrinkage", "shrunk"),
    ("table_04", "accuracy:intensity", "The estimated shrinkage intensity", None),
    ("table_05", "accuracy:distance_error", "Mean squared error of the distance", None),
    ("table_06", "rejections:build", "Size with a five-factor target", "over"),
    ("table_07", "rejections:build", "Size with a two-factor target", "under"),
    ("table_08", "rejections:build", "Size with the true target alone", "target"),
    ("table_09", "rejections:build", "Size with a two-factor target alone", "under_target"),
    ("table_headline", "headline:build", "The paper's claims in brief", None),
]:
    hj.table(
        hj_name,
        f"tables.{hj_call}",
        hj_caption,
        inputs=HJ_SIZE,
        arguments={"weighting": hj_weighting} if hj_weighting else {},
    )
hj.table(
    "table_power",
    "tables.power:build",
    "Size with correlated residuals, and power against a missing factor",
    inputs={"power": hj_simulated("power")},
)
hj.table(
    "table_models",
    "tables.models:each_model",
    "HJ distances of factor models",
    inputs={"models": "models"},
)
hj.table(
    "table_comparison",
    "tables.models:comparison",
    "Factor models under one weighting matrix",
    inputs={"comparison": "comparison"},
)
hj.figure(
    "figure_01",
    "figures.intensity:build",
    "The shrinkage intensity under the true target",
    inputs={"trials": hj_simulated("size_simple[simple_100]")},
    arguments={"target": "true"},
)
hj.figure(
    "figure_02",
    "figures.intensity:build",
    "The shrinkage intensity under a misspecified target",
    inputs={"trials": hj_simulated("size_simple[simple_100]")},
    arguments={"target": "under"},
)
