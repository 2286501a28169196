"""Recognise the well-known factors under the names that users' files give them."""

_ALIASES = {"mkt-rf": "mkt", "mkt_rf": "mkt", "mktrf": "mkt", "wml": "mom", "umd": "mom"}


def standard_name(name: object) -> str:
    """Return `mkt` for `Mkt-RF`, `mom` for `UMD`, and any other name in lower case."""
    folded = str(name).casefold()
    return _ALIASES.get(folded, folded)
