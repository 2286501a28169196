# The information SDF: panels that only this study reads, then estimates, tables and figures.

isdf = pipeline.study(
    "isdf",
    title="The information SDF",
    paper="Ghosh, Julliard and Taylor (2018), An Information-Theoretic Asset Pricing Model",
)

# The test assets of Tables 1 to 4.
ISDF_SETS = {
    "public": ["ff25", "momentum", "reversal", "mixed"],
    "demo": ["size_value", "size_momentum", "industries", "mixed"],
}
ISDF_WORKBOOKS = {
    "currencies": "verdelhan/CurrencyPortfolios",
    "commodities": "aqr/Value-and-Momentum-Everywhere-Portfolios-Monthly",
    "global_equities": "aqr/Value-and-Momentum-Everywhere-Portfolios-Monthly",
}
ISDF_ANOMALIES = {
    "accruals": "french/Portfolios_Formed_on_AC",
    "beta": "french/Portfolios_Formed_on_BETA",
    "net issuance": "french/Portfolios_Formed_on_NI",
    "variance": "french/Portfolios_Formed_on_VAR",
    "residual variance": "french/Portfolios_Formed_on_RESVAR",
}
ISDF_NEEDS_BASE = Lacks("the paper's test assets (`extends: public` or `extends: demo`)")


def isdf_sets(dataset):
    return list(dict.fromkeys([*ISDF_SETS.get(dataset.base, []), *dataset.own_asset_sets]))


def isdf_paper_set(step, position):
    return lambda dataset, _: (
        f"{step}[{ISDF_SETS[dataset.base][position]}]" if dataset.base else ISDF_NEEDS_BASE
    )


def isdf_own_sets(step):
    lacks = Lacks("test assets of your own (datasets.<name>.test_assets)")
    return lambda dataset, _: [f"{step}[{name}]" for name in dataset.own_asset_sets] or lacks


def isdf_if(condition, spec, lacking):
    return lambda dataset, _: spec if condition(dataset) else Lacks(lacking)


def isdf_assets(dataset, part):
    return "assets[{part}]" if part in dataset.asset_sets else "mixed_assets"


def isdf_conditioning_factors(dataset, part):
    return "factors?" if dataset.settings("isdf")["conditioning"] else None


def isdf_market(dataset, part):
    """Take a built-in model, which holds `mkt` and bills; a user's `capm` need not."""
    built_in = [name for name in dataset.models if name not in dataset.own_models]
    return f"factors[{built_in[0]}]" if built_in else Lacks("a built-in factor model")


def isdf_daily_index(dataset, part):
    """Take the S&P 500 of `public` where its files are at hand; a user's index may be another."""
    files = all(map(dataset.has_raw, ("cboe/SPX_History", "fred/DTB3")))
    return (
        "index?" if dataset.base == "public" and "index" not in dataset.inputs and files else None
    )


def isdf_demo_recipe(dataset, call, names):
    if dataset.base != "demo" or set(names) & set(dataset.own_asset_sets):
        return Lacks("the demo's portfolios")
    inputs = {name: f"assets[{name}]" for name in names}
    return Recipe(f"data.asset_classes:{call}", inputs=inputs)


@pipeline.panel("mixed_assets")
def mixed_assets_recipe(dataset, part):
    return isdf_demo_recipe(dataset, "demo_mixed", ISDF_SETS["demo"][:3])


@pipeline.panel("asset_class", parts=[*ISDF_WORKBOOKS, "anomalies", "spreads"])
def asset_class_recipe(dataset, part):
    if part == "spreads":
        return isdf_demo_recipe(dataset, "demo_spreads", ISDF_SETS["demo"][:2])
    if dataset.base != "public":
        return Lacks("currencies, commodities and other asset classes (`extends: public`)")
    names = list(ISDF_ANOMALIES.values()) if part == "anomalies" else [ISDF_WORKBOOKS[part]]
    if absent := [name for name in names if not dataset.has_raw(name)]:
        return Lacks(f"the file {absent[0]}")
    if part == "anomalies":
        files = {"paths": {sort: raw(name) for sort, name in ISDF_ANOMALIES.items()}}
        return Recipe("data.asset_classes:anomalies", files=files, settings=["french.weighting"])
    return Recipe(f"data.asset_classes:{part}", files={"path": raw(names[0])})


@pipeline.panel("conditioning")
def conditioning_recipe(dataset, part):
    if "conditioning" not in dataset.inputs:
        return Lacks(f"conditioning variables (datasets.{dataset.name}.conditioning)")
    return own_file(dataset, dataset.inputs["conditioning"], "data.conditioning:conditioning_panel")


isdf.estimate(
    "kernel",
    "steps.kernel:estimate",
    parts=isdf_sets,
    inputs={
        "assets": isdf_assets,
        "variables": "conditioning?",
        "factors": isdf_conditioning_factors,
    },
    settings=["window_months", "start", "end", "conditioning"],
    restates=True,
)
isdf.estimate(
    "pricing",
    "steps.pricing:estimate",
    parts=isdf_sets,
    inputs={"kernel": "kernel[{part}]", "factors": "factors?"},
    settings=["draws", "level", "seed"],
    minutes=20,
)
isdf.estimate(
    "asset_classes",
    "steps.asset_classes:estimate",
    inputs={"classes": "asset_class"},
    settings=["class_window_months"],
)
isdf.estimate(
    "residuals", "steps.residuals:estimate", inputs={"kernels": "kernel", "factors": "factors"}
)
isdf.estimate(
    "commonality",
    "steps.commonality:estimate",
    inputs={
        "kernels": isdf_if(lambda ds: len(isdf_sets(ds)) > 1, "kernel", "two sets of test assets"),
        "recessions": "recessions?",
    },
)
for isdf_name in ("properties", "portfolios", "after_publication"):
    isdf.estimate(
        isdf_name,
        f"steps.{isdf_name}:estimate",
        inputs={"kernels": "kernel", "factors": "factors?"},
    )
isdf.estimate("alternative", "steps.alternative:estimate", inputs={"kernels": "kernel"})
isdf.estimate(
    "crashes",
    "steps.crashes:estimate",
    inputs={
        "market": isdf_market,
        "index": isdf_daily_index,
    },
)

for isdf_position, isdf_caption in enumerate(
    ["size and book-to-market", "momentum", "long-term reversal or industries", "a mixed set"]
):
    isdf.table(
        f"table_{isdf_position+1:02}",
        "tables.cross_section:one_set",
        f"Cross-sectional pricing: {isdf_caption}",
        inputs={"pricing": isdf_paper_set("pricing", isdf_position)},
    )
isdf.table(
    "table_05",
    "tables.asset_classes:build",
    "Other assets, with a ten-year window",
    inputs={"classes": "asset_classes"},
)
isdf.table(
    "table_06",
    "tables.residuals:build",
    "CAPM residuals: the I-SDF against its linear projection",
    inputs={"residuals": "residuals"},
)
isdf.table(
    "table_07",
    "tables.commonality:components",
    "Principal components of the I-SDFs",
    inputs={"commonality": "commonality"},
)
isdf.table(
    "table_08",
    "tables.commonality:correlations",
    "Correlations of the I-SDFs",
    inputs={"commonality": "commonality"},
)
isdf.table(
    "table_09",
    "tables.properties:moments",
    "Distribution of the I-SDFs",
    inputs={"properties": "properties"},
)
isdf.table(
    "table_10",
    "tables.properties:tails",
    "The share of risk premia due to tail risk",
    inputs={"properties": "properties"},
    arguments={"fitted": "in_sample"},
)
ISDF_WITH_FACTORS = isdf_if(
    lambda dataset: dataset.models, "portfolios", "a factor model (datasets.<name>.factors)"
)
isdf.table(
    "table_11",
    "tables.alphas:regressions",
    "The I-SDF and the information portfolio regressed on factors",
    inputs={"portfolios": ISDF_WITH_FACTORS},
)
isdf.table(
    "table_12",
    "tables.performance:summary",
    "Returns of the information portfolio",
    inputs={"portfolios": "portfolios"},
)
isdf.table(
    "table_a1",
    "tables.cross_section:linear_kernel",
    "Pricing by the Fama-French model's SDF",
    inputs={"pricing": isdf_if(lambda ds: "ff3" in ds.models, "pricing", "the factor model `ff3`")},
)
isdf.table(
    "table_headline",
    "tables.headline:build",
    "The numbers that the paper quotes in prose",
    inputs={
        "pricing": "pricing",
        "portfolios": "portfolios",
        "properties": "properties",
        "alternative": "alternative?",
        "commonality": "commonality?",
    },
)
isdf.table(
    "table_models",
    "tables.cross_section:every_model",
    "Every model on every set of test assets",
    inputs={"pricing": "pricing"},
    arguments={"title": "Every model on every set of test assets", "quarterly": False},
)
isdf.table(
    "table_own",
    "tables.cross_section:every_model",
    "Cross-sectional pricing: your test assets",
    inputs={"pricing": isdf_own_sets("pricing")},
    arguments={"title": "Cross-sectional pricing: your test assets", "quarterly": True},
)
for isdf_suffix, isdf_frequency in (("", "monthly"), ("_quarterly", "quarterly")):
    isdf.table(
        f"table_standard_errors{isdf_suffix}",
        "tables.standard_errors:build",
        f"Fama-MacBeth and Shanken errors and the standard GLS R², {isdf_frequency}",
        inputs={"pricing": "pricing"},
        arguments={"frequency": isdf_frequency},
    )
isdf.table(
    "table_tails_out_of_sample",
    "tables.properties:tails",
    "Tail risk with the out-of-sample kernel",
    inputs={"properties": "properties"},
    arguments={"fitted": "out_of_sample"},
)
isdf.table(
    "table_alphas",
    "tables.alphas:every_model",
    "Alphas against every factor model",
    inputs={"portfolios": ISDF_WITH_FACTORS},
)
isdf.table(
    "table_tradeable",
    "tables.performance:tradeable",
    "The tradeable information portfolio and its turnover",
    inputs={"portfolios": "portfolios"},
)
isdf.table(
    "table_alternative",
    "tables.alternative:build",
    "The kernel of Appendix A.1",
    inputs={"alternative": "alternative"},
)
isdf.table(
    "table_after_publication",
    "tables.after_publication:build",
    "The paper's sample and the years since",
    inputs={"periods": "after_publication"},
)

isdf.figure(
    "figure_01",
    "figures.kernels:build",
    "The I-SDFs and their first principal component",
    inputs={"commonality": "commonality", "recessions": "recessions?"},
)
for isdf_name, isdf_position, isdf_model, isdf_shown, isdf_caption in (
    ("figure_02", 0, "ff3", ["market", "smb", "hml"], "size and book-to-market"),
    ("figure_03", 3, "carhart", ["market", "momentum", "value_momentum"], "the mixed set"),
):
    isdf.figure(
        isdf_name,
        "figures.wealth:against_benchmarks",
        f"Wealth from the information portfolio: {isdf_caption}",
        inputs={
            "kernel": isdf_paper_set("kernel", isdf_position),
            "factors": f"factors[{isdf_model}]",
            "crashes": "crashes",
            "recessions": "recessions?",
        },
        arguments={"shown": isdf_shown},
    )
isdf.figure(
    "figure_tradeable",
    "figures.wealth:tradeable",
    "The information portfolio with and without hindsight",
    inputs={"kernels": "kernel", "recessions": "recessions?"},
)
