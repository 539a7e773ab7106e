"""Prints pip constraints that pin each requirement to its lower bound, for `make test-oldest`."""

import re
import tomllib
from pathlib import Path


def requirements(project):
    """List what users install. The tools for development may be of any version."""
    return [*project["dependencies"], *project["optional-dependencies"]["cluster"]]


def lowest(project):
    for requirement in requirements(project):
        # A name and its lower bound, perhaps with an upper bound: numba>=0.68,<0.69
        name, bound = re.fullmatch(r"([\w.-]+)>=([\d.]+)(?:,<[\d.]+)?", requirement).groups()
        yield f"{name}=={bound}"


if __name__ == "__main__":
    with (Path(__file__).parent.parent / "pyproject.toml").open("rb") as file:
        print(*lowest(tomllib.load(file)["project"]), sep="\n")
