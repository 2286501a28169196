"""The twelve HAR specifications of Table A.2, and what is left of them on poorer data."""

from collections.abc import Collection
from typing import NamedTuple

TERMS = ("vix", "jumps", "leverage", "rq")
_LABELS = {"vix": "VIX", "jumps": "J", "leverage": "r⁻"}


class Specification(NamedTuple):
    """Groups of regressors beyond lagged realized variance, and "ols" or "wls"."""

    terms: tuple[str, ...]
    method: str

    @property
    def key(self) -> str:
        """A name that lists the terms, such as `vix_jumps_rq_wls`."""
        return "_".join((*(self.terms or ("har",)), self.method))

    @property
    def label(self) -> str:
        """The name in the words of Table A.2."""
        words = [_LABELS[term] for term in self.terms if term != "rq"] or ["HAR"]
        words += [] if "rq" in self.terms else ["no RQ"]
        return f"{', '.join(words)}; {self.method.upper()}"

    def given(self, available: Collection[str]) -> "Specification":
        """Drop the terms that the data cannot supply."""
        return Specification(tuple(t for t in self.terms if t in available), self.method)


SPECIFICATIONS = tuple(
    Specification(terms, method)
    for terms in (
        ("vix", "rq"),
        ("jumps", "rq"),
        ("vix", "jumps", "rq"),
        ("vix", "jumps"),
        ("vix", "leverage", "rq"),
        ("vix", "jumps", "leverage", "rq"),
    )
    for method in ("ols", "wls")
)

# The paper's choice, and the three runners-up that Table 4 tries.
ROLES = {
    "benchmark": Specification(("vix", "jumps", "rq"), "wls"),
    "rv_vix": Specification(("vix", "rq"), "wls"),
    "rv_jumps": Specification(("jumps", "rq"), "wls"),
    "rv_ols": Specification(("vix", "jumps", "rq"), "ols"),
}


def feasible(available: Collection[str]) -> list[Specification]:
    """List the distinct specifications that remain with the available terms."""
    return list(dict.fromkeys(model.given(available) for model in SPECIFICATIONS))
