"""Tables 1-3 and 6-9: how often each weighting matrix rejects the true model."""

from typing import NamedTuple

import xarray as xr

from pricing_kernels.exhibits.table import Table
from pricing_kernels.hj.summaries import rejection_rate
from pricing_kernels.hj.tables.layout import Designs, by_sample_size, with_error

_LEVELS = (1, 5, 10)
_BOTH_RULES = (
    "Equation 8 is the paper's stated rule for the intensity; equation 9 is its alternative, "
    "which shrinks more."
)


class _Variant(NamedTuple):
    test: str
    key: str = ""
    label: str = ""


class _Layout(NamedTuple):
    title: str
    note: str
    variants: tuple[_Variant, ...]


def _shrunk(prefix: str) -> tuple[_Variant, ...]:
    return _Variant(f"{prefix}eq8", "", "Eq. 8"), _Variant(f"{prefix}eq9", "_eq9", "Eq. 9")


_LAYOUTS = {
    "sample": _Layout(
        "the sample weighting matrix",
        "The adjusted columns are our addition: the same statistic, with a null distribution "
        "that allows for the error in the sample covariance matrix.",
        (_Variant("sample"), _Variant("adjusted", "_adjusted", "Adjusted")),
    ),
    "exact": _Layout(
        "the exact weighting matrix",
        "The first columns use the true covariance matrix plus the outer product of the sample "
        "mean, which gives the paper's rates. The population columns use the true mean too, as "
        "the paper's text describes.",
        (_Variant("exact"), _Variant("population", "_population", "Population")),
    ),
    "shrunk": _Layout("shrinkage towards the true three factors", _BOTH_RULES, _shrunk("")),
    "over": _Layout(
        "shrinkage towards five factors",
        f"The target adds two factors unrelated to returns. {_BOTH_RULES}",
        _shrunk("over_"),
    ),
    "under": _Layout(
        "shrinkage towards two factors",
        f"The target drops one factor at random in each trial. {_BOTH_RULES}",
        _shrunk("under_"),
    ),
    "target": _Layout(
        "the three-factor target alone",
        "The covariance matrix is that of the fitted true model, with an intensity of one.",
        (_Variant("target"),),
    ),
    "under_target": _Layout(
        "a two-factor target alone",
        "The covariance matrix is that of a fitted model without one factor, drawn at random. "
        "The first columns use it in both the statistic and its χ² weights. The mismatched "
        "columns take the weights from the sample matrix: not a valid test, but one that "
        "under-rejects as the paper's does.",
        (
            _Variant("under_target"),
            _Variant("under_target_sample_weights", "_mismatched", "Mismatched"),
        ),
    ),
}


def build(simple: Designs, calibrated: Designs, weighting: str) -> Table:
    """Tabulate the rejection rates under one weighting."""
    layout = _LAYOUTS[weighting]
    tests = {
        f"reject_{level}{variant.key}": (variant, level)
        for variant in layout.variants
        for level in _LEVELS
    }

    def cells(trials: xr.Dataset) -> dict[str, float]:
        values: dict[str, float] = {}
        for key, (variant, level) in tests.items():
            values |= rejection_rate(trials["p_value"].sel(test=variant.test), level).cells(key)
        return values

    return by_sample_size(
        f"Size of the HJ test with {layout.title}",
        f"Percentage of trials that reject the true model at each nominal level. {layout.note}",
        [
            with_error(key, f"{v.label} {level}%".strip(), ".1f")
            for key, (v, level) in tests.items()
        ],
        simple | calibrated,
        cells,
    )
