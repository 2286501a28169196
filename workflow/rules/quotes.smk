# Option quotes from the user's files, or from those of the simulated economy.

QUOTES_KEYS = {"main": "options", "second": "second_options"}
QUOTES_SIMULATED = {
    "main": ["options.csv", "rates.csv", "dividends.csv"],
    "second": ["second_options.csv"],
}


@pipeline.panel("quotes", parts=list(QUOTES_KEYS), mem_mb=1500, minutes=30)
def quotes_recipe(dataset, part):
    key = QUOTES_KEYS[part]
    if key in dataset.inputs:
        entries = dataset.files(dataset.inputs[key])
        return Recipe(
            "data.quotes.panel:quotes_panel",
            files={"paths": [entry.pop("file") for entry in entries]},
            settings=["quotes.keep"],
            arguments={"entries": entries},
        )
    if dataset.base != "demo" or "options" in dataset.inputs:
        return Lacks(f"option quotes (datasets.{dataset.name}.{key})")
    paths = [pipeline.generated("economy", name) for name in QUOTES_SIMULATED[part]]
    return Recipe(
        "data.quotes.panel:quotes_panel",
        files={"paths": paths},
        settings=["quotes.keep"],
        arguments={"entries": [{}] * len(paths), "simulated": "economy with a known kernel"},
    )
