"""One case's front: its rows, the ones worth naming, and the designs behind it.

A front holds the designs in which no objective can get better without another getting worse. Its
compromise is the one nearest to the best value of each. A case is one setting of the inputs that
are not searched; `study.entries` has each one's results, and `pareto.csv` their fronts one after
another. `as_given` is the scenario's own design, before the search.

A `Quantity` is a path, variable or metric with its label, and any `listed` values. `study.signs` is
1 for an objective to minimise and -1 for one to maximise. `study.column` reads a quantity from a
table, with NaN for failed designs.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solvarme.base.wording.numbers import has_value
from solvarme.reports import theme
from solvarme.reports.study.figures import clouds
from solvarme.reports.study.figures.study_marks import hover_text
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Entry, Study, value_of

MOST_POINTS = 600
COMPROMISE = "Compromise"

# How far a chart looks behind the front, as a share of the front's own extent.
_BEHIND_SHARE = 0.45


@dataclass(frozen=True)
class Front:
    """The front of the case with this index. A chart draws about `most_points` of its designs."""

    study: Study
    case: int
    most_points: int = MOST_POINTS

    @property
    def entry(self) -> Entry:
        return self.study.entries[self.case]

    @cached_property
    def whole(self) -> pd.DataFrame:
        """All of the front's designs, indexed by their row in `pareto.csv`, from 1."""
        pareto, entries = self.study.result.pareto, self.study.entries
        assert pareto is not None
        first = sum(entry.get("front_size", 0) for entry in entries[: self.case])
        rows = pareto.set_axis(range(1, len(pareto) + 1))
        return rows.iloc[first : first + self.entry.get("front_size", 0)]

    @property
    def compromise(self) -> int:
        # The column is true in the compromise's row alone.
        return int(self.whole["compromise"].idxmax())

    @cached_property
    def notable(self) -> dict[int, str]:
        """The rows of the ends and of the compromise, with their names."""
        names = {}
        # Where one row is the end of several objectives, the first objective names it.
        for objective in reversed(self.study.objectives):
            sign = self.study.signs[objective.name]
            row = int((sign * self.whole[objective.name].astype(float)).idxmin())
            names[row] = f"{'Lowest' if sign > 0 else 'Highest'} {objective.noun}"
        return names | {self.compromise: COMPROMISE}

    def sample(self, most: int) -> pd.DataFrame:
        """Return the notable rows, and at most `most` others spaced evenly along the front."""
        values = self.whole[[objective.name for objective in self.study.objectives]].to_numpy(float)
        rows = clouds.spaced(len(values), most)
        if values.shape[1] == 2 and len(values) > most:
            # With two objectives, space the rows by the length of the curve, each axis scaled to 1.
            spans = np.ptp(values, axis=0)
            steps = np.diff(values / np.where(spans, spans, 1), axis=0, prepend=np.nan)
            distance = np.nancumsum(np.hypot(*steps.T))
            rows = np.searchsorted(distance, np.linspace(0, distance[-1], most))
        return self.whole.loc[sorted({*self.whole.index[rows], *self.notable})]

    @cached_property
    def drawn(self) -> pd.DataFrame:
        return self.sample(self.most_points)

    def hovers(self, table: pd.DataFrame) -> list[str]:
        shown = [*self.study.objectives, *self.study.free_variables]
        rows = table[[quantity.name for quantity in shown]].to_dict("index")
        return [
            hover_text(f"Row {row} of pareto.csv", shown, values) for row, values in rows.items()
        ]

    @cached_property
    def listed(self) -> Quantity | None:
        """The listed variable that colours the points. One with names is preferred to numbers."""
        candidates = [
            variable
            for variable in self.study.variables
            if 1 < len(variable.listed) <= theme.MOST_SERIES
        ]
        return min(candidates, key=lambda variable: variable.is_numeric, default=None)

    def groups(self, table: pd.DataFrame) -> list[tuple[int, str, pd.DataFrame]]:
        """Split the rows by their value of `listed`, each with that value's position and name."""
        if (listed := self.listed) is None:
            return [(0, "Front", table)]
        positions = np.array([listed.position(value) for value in table[listed.name]])
        return [
            (position, f"Front: {listed.legend(value)}", table[positions == position])
            for position, value in enumerate(listed.listed)
            if position in positions
        ]

    @cached_property
    def designs(self) -> pd.DataFrame:
        """The objectives and the status of all that the case evaluated."""
        return clouds.designs_of(self.study, self.case, self.study.objectives)

    def window(self, objective: Quantity) -> tuple[float, float]:
        """Return the (low, high) of an objective within which a chart draws other designs.

        It covers the front and the design as given, and reaches a little further on the worse side.
        """
        sign = self.study.signs[objective.name]
        costs = sign * self.study.column(self.designs, objective.name)
        shown = list(sign * self.study.column(self.whole, objective.name))
        as_given = self.entry["as_given"] and value_of(self.entry["as_given"], objective.name)
        if has_value(as_given):
            shown.append(sign * as_given)
        # A tiny front or a short search is shown with the best 90% of all its designs.
        if len(self.whole) < 3 or len(costs) <= MOST_POINTS:
            shown += list(np.nanpercentile(costs, [0, 90]))
        best, worst = min(shown), max(shown)
        low, high = sorted([sign * best, sign * (worst + _BEHIND_SHARE * (worst - best))])
        return low, high
