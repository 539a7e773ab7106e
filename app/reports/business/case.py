"""One plan's business case, and its verdict in sentences.

A plan is what a scenario builds. It is compared with a baseline: the existing plant, or else the
backup boilers alone. Its metrics include the net present value (`npv`), the internal rate of return
(`irr`) and three levelised costs per kWh: `net_lcoh` of the added solar heat, `system_lcoh` of all
heat with the plan, and `backup_lcoh` of all heat in the baseline.

`display` says how money is shown. It is `adjusted` if a subsidy, tax or residual value changes the
owner's cost of heat; `shown_name` then names the cost that includes them, such as
`general_system_lcoh`. `amount(label, value)` formats a value with its unit.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from solvarme.base.wording.labels import Display, Label
from solvarme.base.wording.numbers import amount, has_value
from solvarme.base.wording.phrases import capital, listing
from solvarme.model.finance.returns import rates_of_return
from solvarme.reports.terms import baseline_words
from solvarme.scenarios.metrics.lookup import metric_label, shown_name
from solvarme.scenarios.schema.existing import has_existing_plant
from solvarme.scenarios.schema.scenario import Scenario

BREAK_EVEN_NAMES = {"investment": "the investment", "fuel_prices": "all fuel prices"}


def _comparison(value: float, reference: float) -> str:
    """Compare a value with a reference in words, as in "6.0% less than"."""
    share = value / reference - 1 if reference > 0 and value >= 0 else None
    # Less than 0.05% would be printed as 0.0%.
    if value == reference or (share is not None and abs(share) < 0.0005):
        return "the same as"
    direction = "less than" if value < reference else "more than"
    return direction if share is None else f"{abs(share):,.1%} {direction}"


def change_in_words(factor: float) -> str:
    """Put a factor into words, as in "23% lower" for 0.77."""
    share = abs(factor - 1)
    # A small change gets a decimal, and so does one that would be rounded up to 100%.
    decimals = 1 if share < 0.095 or 0.99 < share < 1 else 0
    return f"{share:,.{decimals}%} {'lower' if factor < 1 else 'higher'}"


@dataclass(frozen=True, eq=False)
class BusinessCase:
    """One plan's figures of money, and the sentences that a report makes of them.

    A result of release 0.1 has only its metrics, and not all of today's.
    """

    scenario: Scenario
    metrics: Mapping[str, Any]
    display: Display
    cash_flow: pd.DataFrame = field(default_factory=pd.DataFrame)
    sensitivity: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """Each input's `step`, with the `npv_if_lower` and `npv_if_higher` by that step."""
    break_even: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """The `factor` on each input at which the net present value is zero, or None."""

    def label(self, name: str) -> Label:
        return metric_label(name, self.display)

    def has(self, name: str) -> bool:
        return has_value(self.metrics.get(name))

    def say(self, name: str) -> str:
        """Return a metric's value with its unit, for a sentence."""
        return amount(self.label(name), self.metrics[name])

    @property
    def pays(self) -> bool:
        return bool(self.metrics["npv"] > 0)

    @property
    def changes_nothing(self) -> bool:
        return not (self.metrics["investment"] or self.metrics["npv"])

    @property
    def terms(self) -> str:
        economics = self.scenario.economics
        return f"over {economics.years:g} years at {100 * economics.discount_rate:.3g}%"

    @property
    def baseline(self) -> str:
        return baseline_words(has_existing_plant(self.scenario))

    @property
    def why_no_irr(self) -> str:
        """Say in a clause why the plan has no internal rate of return.

        The text is empty if it has one, or if the cash flow is not known.
        """
        if self.has("irr") or self.cash_flow.empty:
            return ""
        net = self.cash_flow["net"].to_numpy(float)
        if len(rates := rates_of_return(net)) > 1:
            listed_rates = listing(amount(self.label("irr"), rate) for rate in rates)
            return f"the net present value is zero at several rates: {listed_rates}"
        if not net.any():
            return "no money is spent or earned"
        if net.min() >= 0:
            return "the owner pays nothing in"
        return f"the plan {'pays' if self.pays else 'loses money'} at every rate"

    @property
    def is_paid_back(self) -> bool:
        return (
            self.has("payback_years")
            and self.metrics["payback_years"] <= self.scenario.economics.years
        )

    def _returns_sentence(self) -> str:
        clauses = [f"its internal rate of return is {self.say('irr')}"] if self.has("irr") else []
        if self.why_no_irr:
            clauses.append(f"it has no internal rate of return, because {self.why_no_irr}")
        if self.is_paid_back:
            clauses.append(f"it is paid back in {self.say('payback_years')}")
        else:
            clauses.append("it is not paid back within that time")
        text = f"{capital(', and '.join(clauses))}."
        has_end_value = not self.cash_flow.empty and self.cash_flow["residual_value"].sum() > 0
        if self.pays and has_end_value and not self.has("discounted_payback_years"):
            text += " It pays only through what the plant is still worth at the end."
        return text

    def _money_sentences(self, with_npv: bool) -> str:
        cost = self.say("investment") if self.metrics["investment"] else "nothing"
        if self.metrics.get("investment_subsidy"):
            cost += f", of which a subsidy covers {self.say('investment_subsidy')}"
        worth = f": its net present value is {self.say('npv')}" if with_npv else ""
        pays = "pays" if self.pays else "does not pay"
        return f"It costs {cost}, and it {pays}{worth} {self.terms}. {self._returns_sentence()}"

    def _break_even_sentence(self) -> str:
        """Say how far the plan is from paying. The text is empty if it pays."""
        if self.pays or not self.break_even:
            return ""
        ways = [
            f"{BREAK_EVEN_NAMES[name]} {change_in_words(point['factor'])}"
            for name, point in self.break_even.items()
            if point["factor"] is not None
        ]
        if not ways:
            return "It would not pay even if it cost nothing to build."
        return f"It would break even with {', or with '.join(ways)}."

    def _heat_sentences(self, given_metrics: Mapping[str, Any] | None) -> str:
        """Say what all heat costs, and what share the solar heat covers at which cost.

        `given_metrics` are those of the scenario before a study changed it, to compare with.
        """
        all_heat, solar = (shown_name(name, self.display) for name in ("system_lcoh", "net_lcoh"))
        if not (self.has(all_heat) and self.has("backup_lcoh")):
            return ""
        change = _comparison(self.metrics[all_heat], self.metrics["backup_lcoh"])
        before = (
            "with the existing plant"
            if has_existing_plant(self.scenario)
            else "with the backup alone"
        )
        terms = " after subsidy and tax" if self.display.adjusted else ""
        text = f"All heat then costs {self.say(all_heat)}{terms}, {change} {before}"
        text += f" ({self.say('backup_lcoh')})."
        if not self.metrics["solar_fraction"]:
            return text

        # The cost of solar heat is turned into one before tax, like the prices beside it.
        after_tax_share = 1 - self.scenario.economics.tax_rate * self.display.adjusted

        def share_and_cost(metrics: Mapping[str, Any]) -> list[str]:
            share = amount(self.label("solar_fraction"), metrics["solar_fraction"])
            return [share, amount(self.label(solar), metrics[solar] / after_tax_share)]

        text += f" Solar heat covers {self.say('solar_fraction')} of the demand"
        if self.has(solar) and has_existing_plant(self.scenario):
            text += f", and what is added costs {share_and_cost(self.metrics)[1]}"
        elif self.has(solar):
            text += f" at {share_and_cost(self.metrics)[1]}"
            if given_metrics and has_value(given_metrics.get(solar)):
                same = share_and_cost(given_metrics) == share_and_cost(self.metrics)
                text += (
                    " (the same as given)"
                    if same
                    else " (as given: {} at {})".format(*share_and_cost(given_metrics))
                )
        taxed = self.has(solar) and after_tax_share < 1
        return text + (", with the tax that it must earn." if taxed else ".")

    def _pit_sentence(self) -> str:
        # Only a plan with a pit store has this entry. Its heat loss is halved and doubled.
        if not (sensitivity := self.sensitivity.get("pit_loss")):
            return ""
        half, twice = (
            amount(self.label("npv"), sensitivity[f"npv_if_{side}"]) for side in ("lower", "higher")
        )
        return (
            f"The pit’s heat loss is uncertain: the net present value is {half} with half of it, "
            f"and {twice} with twice as much."
        )

    def _footprint_sentence(self) -> str:
        clauses = []
        if saved_t := round(self.metrics.get("co2_saved_t") or 0):
            tonnes = amount(Label("", "t", 0), abs(saved_t))
            clauses.append(f"{'saves' if saved_t > 0 else 'adds'} {tonnes} of CO₂ a year")
        text = f"The plan {clauses[0]}" if clauses else ""
        if self.metrics["land_m2"] >= 1:
            fields = "all fields together" if has_existing_plant(self.scenario) else "the fields"
            land = f"{fields} take {self.say('land_m2')} of land"
            text = f"{text}, and {land}" if text else capital(land)
        return text and f"{text}."

    def verdict(
        self, given_metrics: Mapping[str, Any] | None = None, *, with_npv: bool = True
    ) -> str:
        """Say what the plan costs, whether it pays, what its heat costs, and its CO₂ and land.

        The text is empty if the plan changes nothing. `given_metrics` are those of the scenario
        before a study changed it, to compare with. Without `with_npv`, the net present value is not
        named.
        """
        if not self.has("npv") or self.changes_nothing:
            return ""
        sentences = (
            self._money_sentences(with_npv),
            self._break_even_sentence(),
            self._heat_sentences(given_metrics),
            self._footprint_sentence(),
            self._pit_sentence(),
        )
        return " ".join(filter(None, sentences))

    def note(self, name: str) -> str:
        """Return the small print under this metric's headline, which may be empty."""
        if name == "npv":
            return self.terms
        if name == "irr":
            return f"none: {self.why_no_irr}" if self.why_no_irr else "above inflation"
        if name == "investment" and self.metrics.get("investment_subsidy"):
            return f"before a subsidy of {self.say('investment_subsidy')}"
        if name == "payback_years":
            if not self.is_paid_back:
                return "not within the period" if self.has(name) else "the plan saves nothing"
            if self.has("discounted_payback_years"):
                return f"{self.say('discounted_payback_years')} if discounted"
            return "not discounted"
        if name in ("system_lcoh", "general_system_lcoh"):
            return f"{self.say('backup_lcoh')} {self.baseline}"
        if name == "co2_saved_t":
            return f"{self.say('co2_t')} are still emitted"
        if name == "land_m2" and self.metrics["area_m2"]:
            return f"for {self.say('area_m2')} of collectors"
        return ""
