"""Checks that imports run one way, between the layers and inside them. `make lint` runs it.

It also checks that pyproject.toml declares every library that the source imports.
"""

import ast
import re
import sys
import tomllib
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.metadata import packages_distributions
from itertools import count
from pathlib import Path

from lowest_versions import requirements

MAY_IMPORT = {
    "base": {"base"},
    "model": {"model", "base"},
    "readers": {"readers", "model", "base"},
    "scenarios": {"scenarios", "readers", "model", "base"},
    "optimizer": {"optimizer", "base"},
    "studies": {"studies", "scenarios", "optimizer", "readers", "base"},
}


def imported_names(node):
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        # A relative import could leave its layer unseen, so it counts as the top package.
        module = "solvarme" if node.level else node.module
        return [f"{module}.{alias.name}" for alias in node.names]
    return []


def all_imports(root):
    """The file and line, the module by its name below `solvarme`, and the name that it imports."""
    for layer in (*MAY_IMPORT, "app"):
        for path in sorted(it.relative_to(root) for it in (root / layer).rglob("*.py")):
            own = path.with_suffix("").parts[layer == "app" :]
            for node in ast.walk(ast.parse((root / path).read_text(encoding="utf-8"))):
                for name in imported_names(node):
                    yield f"{path}:{node.lineno}", own, tuple(name.split("."))


def imports(root):
    """Those of our own modules, by their names below `solvarme`."""
    return ((at, own, name[1:]) for at, own, name in all_imports(root) if name[0] == "solvarme")


def undeclared(root):
    def spelt(requirement):
        return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = set(map(spelt, requirements(project)))
    distributions = packages_distributions()
    for place, _, (package, *_) in all_imports(root):
        free = package == "solvarme" or package in sys.stdlib_module_names
        if not (free or declared & set(map(spelt, distributions.get(package, ())))):
            yield f"{place}: imports {package}, which pyproject.toml does not declare"


def breaches(root):
    """No layer imports one above it, and no rooms or modules of a folder form a circle."""
    needs = defaultdict(set)
    for place, own, other in imports(root):
        if own[0] in MAY_IMPORT and not set(other[:1]) & MAY_IMPORT[own[0]]:
            yield f"{place}: {own[0]} imports {'.'.join(('solvarme', *other))}"
        depth = next(n for n in count(1) if own[:n] != other[:n])
        needs[".".join(own[:depth])].add(".".join(other[:depth]))
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        yield f"imports go in a circle: {' -> '.join(reversed(error.args[1]))}"


if __name__ == "__main__":
    root = Path(__file__).parent.parent
    sys.exit("\n".join([*breaches(root), *undeclared(root)]) or 0)
