"""Tables 7 and 8."""

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table
from pricing_kernels.isdf import stored
from pricing_kernels.isdf.tables import layout


def components(commonality: xr.Dataset) -> Table:
    names = commonality["component"].values.tolist()
    titles = stored.recall(commonality, "titles")
    table = Table(
        title="Principal components of the I-SDFs",
        note="Components of the covariance matrix of the kernels, each scaled to a mean of one, "
        f"from: {'; '.join(titles.values())}. {layout.sample_sentence(commonality)}",
        columns=[Column(name, name.upper(), ".2f") for name in names],
        panel_labels=layout.FREQUENCY_LABELS,
        row_labels={
            "deviation": "Standard deviation",
            "share": "Share of variance",
            "cumulative": "Cumulative share",
        },
        omitted=stored.recall(commonality, "omitted"),
    )
    for frequency, part in reversed(stored.by_frequency(commonality).items()):
        rows = {"deviation": part["deviation"], "share": part["share"]}
        for row, values in (rows | {"cumulative": part["share"].cumsum()}).items():
            table.add(frequency, row, dict(zip(names, values.values, strict=True)))
    return table


def correlations(commonality: xr.Dataset) -> Table:
    titles = stored.recall(commonality, "titles")
    names = list(titles)
    omitted = stored.recall(commonality, "omitted")
    if commonality["with_recession"].isnull().all():
        omitted.append("Correlations with recessions: needs NBER recession dates in the sample.")
    table = Table(
        title="Correlations of the I-SDFs",
        note="Correlations of the kernels with each other, with an NBER recession dummy and with "
        "their first principal component. The paper's panels use the centred three-year averages "
        "of Figure 1; the unsmoothed ones are ours. A quarter is in recession if at least two of "
        f"its months are. {layout.sample_sentence(commonality)}",
        columns=[
            *(Column(name, f"({k + 1})", ".2f") for k, name in enumerate(names) if k),
            Column("recession", "Recession", ".2f"),
            Column("pc1", "PC1", ".2f"),
        ],
        panel_labels={
            frequency + suffix: f"{label}, {words}"
            for frequency, label in layout.FREQUENCY_LABELS.items()
            for suffix, words in (("", "three-year averages"), ("_unsmoothed", "unsmoothed"))
        },
        row_labels={name: f"({k + 1}) {titles[name]}" for k, name in enumerate(names)}
        | {"recession": "Recession"},
        stub="Assets",
        omitted=omitted,
    )
    for smoothing, suffix in (("three_years", ""), ("none", "_unsmoothed")):
        for frequency, part in reversed(stored.by_frequency(commonality).items()):
            _add_triangle(table, frequency + suffix, part.sel(smoothing=smoothing), names)
    return table


def _add_triangle(table: Table, panel: str, part: xr.Dataset, names: list[str]) -> None:
    for k, name in enumerate(names):
        cells = dict(zip(names[k + 1 :], part["correlation"].values[k, k + 1 :], strict=True))
        cells["recession"] = part["with_recession"].values[k]
        table.add(panel, name, cells | {"pc1": part["with_first"].values[k]})
    if part["first_with_recession"].notnull():
        table.add(panel, "recession", {"pc1": float(part["first_with_recession"])})
