"""Designs that ran side by side: the way from a scenario through the kernel to its books.

The kernel is the compiled simulation, and the *books* are the first year's costs and emissions. The
*plan* is the plant that the scenario describes, and the *existing plant* is what is built today.
`town` holds the year's weather, load and prices. `years` holds each design's yearly sums, from a
year that is repeated until the store ends as it began.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvarme.model.finance.accounts import Settling
from solvarme.model.finance.appraisal import appraise
from solvarme.model.finance.cash_flow import CashFlow
from solvarme.model.kernel.ground import first_years_shares
from solvarme.model.plant import Plant, Value, land_m2
from solvarme.model.running import CyclicYears, Steps, run_steps, run_years
from solvarme.scenarios.money.costing import Books, keep_books, terms_of
from solvarme.scenarios.plant.assembly import build_plant
from solvarme.scenarios.plant.town import Town
from solvarme.scenarios.schema.existing import as_it_stands, has_existing_plant
from solvarme.scenarios.schema.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Batch:
    """The simulated year of several designs, from which their costs are worked out on request.

    Each number in it is one for all designs, or an array with one for each.
    """

    scenario: Scenario
    town: Town
    plant: Plant
    years: CyclicYears
    threads: int = 1
    exists: bool = False
    """Whether this batch is the existing plant of another batch."""

    def _run(self, plant: Plant) -> CyclicYears:
        # Simulate a variant of the plant for as many designs. With `repeats`, like ones run once.
        count = len(self.years.cyclic)
        return run_years(plant, self.town.site, count, self.threads, repeats=True)

    @cached_property
    def before(self) -> "Batch | None":
        """The existing plant of each design, or None if that is the backup alone."""
        if self.exists or not has_existing_plant(self.scenario):
            return None
        scenario = as_it_stands(self.scenario)
        plant = build_plant(scenario, self.town.weather.latitude_deg)
        town, count = self.town.as_it_stands, len(self.years.cyclic)
        years = run_years(plant, town.site, count, self.threads, repeats=True)
        return Batch(scenario, town, plant, years, self.threads, exists=True)

    @cached_property
    def _sunless(self) -> CyclicYears | None:
        """The year without the solar plant, or None if there are no producers.

        It shows which part of the producers' cost the sun saves, because only that part degrades.
        Without degradation the split does not matter, so the plan's own year stands in.
        """
        if not self.plant.producers:
            return None
        if not np.any(self.scenario.economics.degradation):
            return self.years
        return self._run(replace(self.plant, fields=(), pipeline=None, orc=None, heat_pump=None))

    @cached_property
    def added_unmet_mwh(self) -> Value:
        """The demand that only the plan leaves unmet. A plan beside the backup alone adds none."""
        if self.before is None:
            return 0.0
        unmet_today_wh = self.before.years.wh.unmet
        added_wh = self.years.wh.unmet - unmet_today_wh
        # Two runs of like plants differ by their rounding, and by how far each year has settled.
        noise_wh = 1e-6 * self.years.wh.demand + 1e-4 * unmet_today_wh
        return np.where(added_wh > noise_wh, added_wh / 1e6, 0.0)

    @cached_property
    def area_m2(self) -> Value:
        return sum((field.area_m2 for field in self.plant.fields), 0.0)

    @cached_property
    def land_m2(self) -> Value:
        return sum(map(land_m2, self.plant.fields), 0.0)

    @cached_property
    def books(self) -> Books:
        return keep_books(
            self.scenario,
            self.years,
            self.land_m2,
            self.before.books if self.before else None,
            self._sunless,
        )

    def _settling(self) -> Settling | None:
        """Describe the higher loss of a new pit while the soil around it warms, or return None.

        The usual year is one late in the pit's life, so the plant is run once more with the loss of
        year 1. The result has that year's accounts, and the share of their difference from the
        usual ones that is left in each year. Only the volume that the plan adds counts.
        """
        store, count = self.plant.store, len(self.years.cyclic)
        added_m3 = self.scenario.storage.added_size
        if store.soil is None or not np.any(added_m3):
            return None
        young_plant = replace(self.plant, store=replace(store, soil=replace(store.soil, year=1)))
        before = self.before.books if self.before else None
        years = self._run(young_plant)
        sunless = years if self._sunless is self.years else self._sunless
        first_books = keep_books(self.scenario, years, self.land_m2, before, sunless)
        shares = first_years_shares(
            store, count, int(np.ceil(np.max(self.scenario.economics.years)))
        )
        return Settling(first_books.accounts, shares * added_m3 / np.maximum(store.volume_m3, 1e-9))

    @cached_property
    def cash_flow(self) -> CashFlow:
        accounts = replace(self.books.accounts, settling=self._settling())
        return CashFlow(accounts, terms_of(self.scenario))

    @cached_property
    def appraisal(self) -> dict[str, Value]:
        # These are the financial figures by name, such as `npv`, `irr` and `net_lcoh`.
        return appraise(self.cash_flow)


def run_batch(
    scenario: Scenario, town: Town, count: int = 1, threads: int = 1, *, repeats: bool = False
) -> Batch:
    """Simulate `count` designs. With `repeats`, those that differ only in cost run once."""
    plant = build_plant(scenario, town.weather.latitude_deg)
    years = run_years(plant, town.site, count, threads, repeats=repeats)
    return Batch(scenario, town, plant, years, threads)


def run_in_detail(scenario: Scenario, town: Town) -> tuple[Batch, Steps]:
    """Simulate one design, and keep every step of its year."""
    plant = build_plant(scenario, town.weather.latitude_deg)
    years, steps = run_steps(plant, town.site)
    return Batch(scenario, town, plant, years), steps
