"""The declaration of one metric: its name, label, unit, formula and definition."""

import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from enum import Flag, auto
from typing import Generic, ParamSpec

from solvarme.base.wording.labels import Display, Label
from solvarme.model.plant import Value

Inputs = ParamSpec("Inputs")


class Role(Flag):
    """Where a metric is shown besides the result files and the year's table."""

    NONE = 0
    HEADLINE = auto()
    """The metric is at the top of a plant's report."""
    COMPARED = auto()
    """The metric is beside the variables in a study's tables of designs."""
    SAMPLED = auto()
    """The metric and its statistics are in the tables of an uncertainty run."""


EVERYWHERE = Role.HEADLINE | Role.COMPARED | Role.SAMPLED


@dataclass(frozen=True)
class Metric(Generic[Inputs]):
    name: str
    text: str
    unit: str
    """The unit, or empty for a plain number. `¤` is the currency, and `%` shows a share."""
    decimals: int
    # It takes a batch of simulated designs, and for a part's metric also the part's position.
    formula: Callable[Inputs, Value]
    definition: str
    """Whole sentences that stand alone, for the manual and the reports."""
    _: KW_ONLY
    roles: Role = Role.NONE
    rank: int = 100
    """The place among the metrics of one role. The lowest is shown first."""
    term: str = ""
    """What the literature calls the metric, if its label `text` is plainer."""
    explained: bool = False
    """Whether the reports' list of terms has it. Its definition must then name no key."""
    adjusted: str = ""
    """The metric that is shown in its place where there is a subsidy, tax or a residual value."""
    lacking_is_low: bool = False
    """Whether a sample without a value counts as below all others, and not above."""

    def __post_init__(self) -> None:
        needs = {
            "a name in lower case": re.fullmatch(r"[a-z][a-z0-9_]*", str(self.name)),
            "a label": isinstance(self.text, str) and self.text.strip(),
            "a unit": isinstance(self.unit, str),
            "a number of decimals": isinstance(self.decimals, int),
            "a formula": callable(self.formula),
            "a definition": isinstance(self.definition, str) and self.definition.strip(),
        }
        if missing := [need for need, is_met in needs.items() if not is_met]:
            raise TypeError(f"the metric {self.name!r} needs {' and '.join(missing)}")

    @property
    def meaning(self) -> str:
        """The metric's entry in the reports' list of terms, or empty if it has none."""
        return self.definition if self.explained else ""

    @property
    def is_of_money(self) -> bool:
        return "¤" in self.unit or self.unit == "years" or self.name == "irr"

    def label(self, display: Display) -> Label:
        # `display` has the currency, and is `adjusted` if subsidy or tax changes the cost of heat.
        before = " before subsidy and tax" if self.adjusted and display.adjusted else ""
        return display.label(self.text + before, self.unit, self.decimals)


def by_name(*metrics: Metric[Inputs]) -> dict[str, Metric[Inputs]]:
    names = [metric.name for metric in metrics]
    if repeated := {name for name in names if names.count(name) > 1}:
        raise TypeError(f"the metric {repeated.pop()!r} is declared twice")
    return dict(zip(names, metrics, strict=True))
