"""Hash the library code that a job runs, so that an edit reruns just the jobs it can affect."""

import ast
import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_ASSET_ENDINGS = (".mplstyle", ".j2", ".css")


def module_path(module: str) -> Path | None:
    """Return the file of a module of this package, or None for any other name."""
    top, *names = module.split(".")
    stem = PACKAGE.joinpath(*names)
    candidates = (stem.with_suffix(".py"), stem / "__init__.py") if top == PACKAGE.name else ()
    return next((path for path in candidates if path.is_file()), None)


@cache
def imports(path: Path) -> frozenset[str]:
    """List the dotted names that a file imports, inside functions too."""
    names: set[str] = set()
    pending: list[ast.AST] = list(ast.parse(path.read_bytes()).body)
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parents = path.parents[node.level - 1] if node.level else PACKAGE.parent
            prefix = parents.relative_to(PACKAGE.parent).parts
            module = ".".join([*prefix, *filter(None, [node.module])])
            names.update([module, *(f"{module}.{alias.name}" for alias in node.names)])
        for block in ("body", "orelse", "handlers", "finalbody", "cases"):
            pending += getattr(node, block, [])
    return frozenset(names)


@cache
def _neighbours(path: Path) -> frozenset[Path]:
    """List the library modules that a file imports, and the styles and templates it names."""
    if path.suffix != ".py":
        return frozenset()
    text = path.read_text(encoding="utf-8")
    beside = (file for file in path.parent.iterdir() if file.suffix in _ASSET_ENDINGS)
    modules = filter(None, map(module_path, imports(path)))
    return frozenset([*modules, *(file for file in beside if file.name in text)])


def dependencies(script: Path, call: str = "") -> list[Path]:
    """List a script, the module of `call`, and all that they import from the library."""
    entry = module_path(f"{PACKAGE.name}.{call.partition(':')[0]}") if call else None
    found: set[Path] = set()
    pending = [script, *filter(None, [entry])]
    while pending:
        if (path := pending.pop()) not in found:
            found.add(path)
            pending += _neighbours(path)
    return sorted(found)


@cache
def _digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


def fingerprint(script: Path, call: str = "") -> str:
    """Return one hash of the contents of `dependencies`."""
    digests = sorted(map(_digest, dependencies(script, call)))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]
