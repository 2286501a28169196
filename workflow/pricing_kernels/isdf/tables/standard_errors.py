"""The regressions of Tables 1 to 4 with the usual standard errors and GLS R²."""

from collections.abc import Mapping

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table
from pricing_kernels.isdf import stored
from pricing_kernels.isdf.tables import layout

_COLUMNS = [
    Column("term", "Term", "s"),
    Column("estimate", "Estimate", ".4f"),
    Column("t_ols", "t OLS", ".2f"),
    Column("t_fama_macbeth", "t Fama-MacBeth", ".2f"),
    Column("t_shanken", "t Shanken", ".2f"),
    Column("r2_gls", "GLS R², paper's (%)", ".1f"),
    Column("r2_gls_standard", "GLS R², standard (%)", ".1f"),
    Column("p_t2_chi2", "χ² p-value of T²", ".3f"),
]
_SOURCES = {"estimate": "", "t_ols": "t_", "t_fama_macbeth": "t_fm_", "t_shanken": "t_shanken_"}
_OF_MODEL = ("r2_gls", "r2_gls_standard", "p_t2_chi2")


def build(pricing: Mapping[str, xr.Dataset], frequency: str) -> Table:
    """A panel for each set, and a row `<model>_<term>` for each coefficient."""
    rows, labels = {}, {}
    for name, estimate in pricing.items():
        models = stored.recall(estimate, "models")
        for (found, model), cells in stored.unpack(estimate["fit"]).items():
            if found == frequency and model != "ff_sdf":
                for term, row in _coefficients(cells).items():
                    rows[name, f"{model}_{term}"] = row
                    labels[f"{model}_{term}"] = models[model] if term == "const" else " "
    panels = {name: estimate.attrs["title"] for name, estimate in pricing.items()}
    shown = {name for name, _ in rows}
    table = Table(
        title=f"Cross-sectional pricing with the usual standard errors, {frequency}",
        note="The OLS t-statistic, which the paper prints, treats the assets' means as independent "
        "observations. Fama and MacBeth's allows for their correlation, and Shanken's also for "
        "estimated betas; none allows for the I-SDF being estimated. The standard GLS R² compares "
        "the model with a GLS fit of the constant alone (Lewellen, Nagel and Shanken 2010). Both "
        f"R² are adjusted. {layout.sample_sentence(*pricing.values())}",
        columns=_COLUMNS,
        panel_labels=panels,
        row_labels=labels,
        stub="Model",
        omitted=[f"{panels[name]}: no {frequency} kernel." for name in panels if name not in shown],
    )
    for (panel, row_key), row in rows.items():
        table.add(panel, row_key, row)
    return layout.with_dominant_dates(table, pricing.values(), [frequency])


def _coefficients(cells: stored.Cells) -> dict[str, dict[str, float | str]]:
    factors = layout.factors_in([cells], "lambda_")
    terms = {"const": "Const."} | {f"lambda_{f}": f"λ {layout.factor_label(f)}" for f in factors}
    rows: dict[str, dict[str, float | str]] = {}
    for term, label in terms.items():
        rows[term] = {"term": label}
        rows[term].update({column: cells[prefix + term] for column, prefix in _SOURCES.items()})
    rows["const"].update({key: cells[key] for key in _OF_MODEL})
    return rows
