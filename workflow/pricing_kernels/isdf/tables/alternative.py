"""The kernel of Appendix A.1 beside the I-SDF."""

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table
from pricing_kernels.isdf import stored
from pricing_kernels.isdf.tables import layout


def build(alternative: xr.Dataset) -> Table:
    titles = stored.recall(alternative, "titles")
    undefined = stored.recall(alternative, "undefined")
    table = Table(
        title="The kernel that reverses the relative entropy (Appendix A.1)",
        note="The alternative kernel is 1/(1 + θ'R). Out of sample the denominator can fail to be "
        "positive; such dates are counted, listed in the CSV, and left out of both rows. They "
        "are the dates of the highest kernel values and are known only afterwards, so the fits "
        "serve to compare the two rows, and are not out-of-sample evidence for either. The "
        "correlations are with the I-SDF: out of sample, of their ranks, and with both fitted "
        f"once to the evaluation period. {layout.sample_sentence(alternative)} "
        f"{layout.PAPER_STATISTICS} The p-value under T² is asymptotic.",
        columns=[
            *layout.premium_columns(["sdf"])[1:],
            *layout.fit_columns(simulated=False),
            Column("undefined", "Undefined", ".0f"),
            Column("correlation", "Corr.", ".2f"),
            Column("rank_correlation", "Rank corr.", ".2f"),
            Column("in_sample_correlation", "In-sample corr.", ".2f"),
        ],
        panel_labels=layout.FREQUENCY_LABELS,
        row_labels={f"isdf_{name}": f"{title}: I-SDF" for name, title in titles.items()}
        | {f"likelihood_{name}": "Alternative" for name in titles},
        stub="Assets and kernel",
        omitted=stored.recall(alternative, "omitted"),
    )
    for (frequency, name, model), cells in stored.unpack(alternative["fit"]).items():
        dates = undefined[name][frequency] if model == "likelihood" else []
        flagged = {"undefined_dates": " ".join(dates)} if dates else {}
        table.add(frequency, f"{model}_{name}", {**cells, **flagged})
    return table
