"""The HJ test on real returns: each model alone, and all under one weighting matrix."""

import json

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table

_SUFFIXES = {"sample": "", "eq8": "_eq8", "eq9": "_eq9"}


def each_model(models: xr.Dataset) -> Table:
    """Tabulate distances, intensities and p-values, a panel per set of test assets."""
    cases = [models.isel(case=case) for case in range(models.sizes["case"])]
    samples = {(_text(c, "asset_set"), _sample(c)) for c in cases}
    one_sample_each = len(samples) == len({asset_set for asset_set, _ in samples})
    dates = [] if one_sample_each else [Column("start", "From", "d"), Column("end", "To", "d")]
    table = Table(
        title="HJ distances of factor models",
        note=(
            "Not in the paper. Kernels are linear in the factors and price monthly gross returns. "
            "Under each distance is its p-value, by exact inversion. The equation 8 and 9 columns "
            "shrink the covariance matrix towards the model in that row, with intensity α, so "
            "they are not comparable across rows. The sample and equation 8 tests reject too "
            "often unless months far outnumber assets, and equation 9 does when the model misses "
            "common variation. The adjusted p-value corrects the sample test for its size."
        ),
        columns=[
            *dates,
            Column("distance", "Sample", ".4f", below="p_value", below_format=".3f"),
            Column("p_value_adjusted", "Adjusted p", ".3f"),
            Column("distance_eq8", "Eq. 8", ".4f", below="p_value_eq8", below_format=".3f"),
            Column("intensity_eq8", "α, eq. 8", ".3f"),
            Column("distance_eq9", "Eq. 9", ".4f", below="p_value_eq9", below_format=".3f"),
            Column("intensity_eq9", "α, eq. 9", ".3f"),
            Column("j_statistic", "Hansen's J", ".1f", below="j_p_value", below_format=".3f"),
        ],
        panel_labels={_text(c, "asset_set"): _heading(c, one_sample_each) for c in cases},
        row_labels={_text(c, "model"): _text(c, "model_title") for c in cases},
        stub="Model",
        omitted=json.loads(models.attrs["omitted"]),
    )
    for case in cases:
        cells = _by_rule(case, "distance", "p_value", "p_value_simulated", "intensity")
        del cells["intensity"]
        for name in ("p_value_adjusted", "j_statistic", "j_p_value", "periods", "assets"):
            cells[name] = case[name].item()
        dated = {name: int(_text(case, name).replace("-", "")) for name in ("start", "end")}
        table.add(_text(case, "asset_set"), _text(case, "model"), cells | dated)
    return table


def comparison(comparison: xr.Dataset) -> Table:
    """Tabulate distances under a common matrix, each tested against the smallest."""
    cases = [comparison.isel(case=case) for case in range(comparison.sizes["case"])]
    titles = zip(comparison["model"].to_numpy(), comparison["model_title"].to_numpy(), strict=True)
    table = Table(
        title="Factor models under one weighting matrix",
        note=(
            "Not in the paper. Within a panel, all models share their months and their weighting "
            "matrix, whose covariance is shrunk towards the factors of all the models together "
            "with intensity α. Under each distance is the p-value of the hypothesis that it equals "
            "the smallest in its column: a Wald test of the added factors if one model nests the "
            "other, and otherwise a normal test. Both allow for misspecification, but not for "
            "having picked the smallest distance from the data."
        ),
        columns=[
            Column(f"distance{suffix}", label, ".4f", below=f"p_equal{suffix}", below_format=".3f")
            for suffix, label in zip(_SUFFIXES.values(), ("Sample", "Eq. 8", "Eq. 9"), strict=True)
        ]
        + [Column("intensity_eq8", "α, eq. 8", ".3f"), Column("intensity_eq9", "α, eq. 9", ".3f")],
        panel_labels={_text(case, "asset_set"): _heading(case, True) for case in cases},
        row_labels={str(model): str(title) for model, title in titles},
        stub="Model",
        omitted=json.loads(comparison.attrs["omitted"]),
    )
    for case in cases:
        best = case["distance"].argmin("model")
        tested = case.assign(p_equal=case["p_value_equal"].isel(other=best))
        for model in case["distance"].dropna("model")["model"].to_numpy():
            cells = _by_rule(tested.sel(model=model), "distance", "p_equal", "p_value", "intensity")
            del cells["intensity"]
            table.add(_text(case, "asset_set"), str(model), cells)
    return table


def _by_rule(case: xr.Dataset, *names: str) -> dict[str, float]:
    return {
        f"{name}{suffix}": float(case[name].sel(rule=rule))
        for name in names
        for rule, suffix in _SUFFIXES.items()
    }


def _text(case: xr.Dataset, name: str) -> str:
    return str(case[name].item())


def _sample(case: xr.Dataset) -> str:
    return f"{_text(case, 'start')} to {_text(case, 'end')}"


def _heading(case: xr.Dataset, dated: bool) -> str:
    heading = f"{_text(case, 'asset_title')} (N = {case['assets'].item()})"
    return f"{heading}, {_sample(case)}" if dated else heading
