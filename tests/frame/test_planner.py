import pytest

from pricing_kernels.pipeline.job import Job
from pricing_kernels.pipeline.project import Project
from pricing_kernels.pipeline.steps import Lacks, Recipe, token
from running import ROOT

PANELS = "results/demo/panels"


def plan(inputs, **options):
    project = Project(ROOT, {"seed": 5})

    @project.pipeline.panel("sets", parts=["a", "b", "S&P 500"])
    def _sets(dataset, part):
        return Lacks("the file b") if part == "b" else Recipe("x:y")

    project.pipeline.panel("absent")(lambda *_: Lacks("a VIX history"))
    study = project.pipeline.study("new")
    study.estimate("fit", "x:y", inputs=inputs, **options)
    study.table("table_01", "x:y", "A table", inputs={"fit": "fit"})
    return [project.plans["demo"].job(step) for step in study.steps]


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("sets[a]", f"{PANELS}/sets_a.nc"),
        (["sets[a]", "sets[b]"], {"a": f"{PANELS}/sets_a.nc"}),
        ("sets", {"a": f"{PANELS}/sets_a.nc", "S&P 500": f"{PANELS}/sets_{token('S&P 500')}.nc"}),
        ("absent?", None),
        (lambda dataset, part: f"sets[{dataset.name}]?", None),
    ],
)
def test_input_specs(spec, expected):
    assert plan({"x": spec})[0].inputs == {"x": expected}


def test_a_lacking_input_is_named_on_everything_downstream():
    assert plan({"x": "sets[a]", "y": "absent"}) == [Lacks("a VIX history")] * 2


def test_a_job_holds_only_the_settings_that_it_asks_for():
    job = plan({}, settings=["seed", "french.weighting"])[0]
    assert Job.loads(job.dumps()).arguments == {"seed": 5, "weighting": "value"}


def test_a_job_is_blocked_only_when_a_required_input_is_wholly_omitted():
    job = plan({"x": "sets"})[0]
    first, second = job.paths()
    assert job.blocked_by({first: "Too short."}) is None
    assert job.blocked_by({first: "Too short.", second: "Too short."}) == "Too short."


def test_tokens_are_safe_and_distinct():
    tokens = {token(name) for name in ("a b", "a/b", "a_b", "../$(x)")}
    assert len(tokens) == 4
    assert all(name.replace("_", "").isalnum() for name in tokens)
