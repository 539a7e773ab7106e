"""The charts and tables below a report's verdict.

`case` is one plan's business case. Its `cash_flow` has a row for each year from 0, with the
project's `net` and, if there is a loan, `owner_net`. Its `sensitivity` gives the net present value
(NPV) with each input moved down and up by a `step`. Its `break_even` gives the `factor` on an input
at which the NPV is zero, or None.

A `Label` is a quantity's text, unit and decimals. `fitted` switches a label to millions where sums
of money are large.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import amount, fitted
from solvarme.base.wording.phrases import capital
from solvarme.reports import charts, theme
from solvarme.reports.business.case import BREAK_EVEN_NAMES, BusinessCase, change_in_words
from solvarme.reports.business.cash_tables import cash_tables
from solvarme.reports.page import Block, Chart, Figure, Section, Table, Value

_ZERO_LINE = {"zeroline": True, "zerolinecolor": theme.INK, "zerolinewidth": 1}


def cumulative_cash_flow(case: BusinessCase) -> Figure:
    flow, rate = case.cash_flow, case.scenario.economics.discount_rate
    curves = [
        ("Summed", flow["net"].cumsum(), theme.SOURCES["solar"]),
        ("Discounted", (flow["net"] / (1 + rate) ** flow.index).cumsum(), theme.ACCENT),
    ]
    if "owner_net" in flow:
        curves.append(("With the loan", flow["owner_net"].cumsum(), theme.LOSS))
    label = fitted(Label("Cash flow", case.display.currency, decimals=-3), curves[0][1])
    hover = charts.hover(label, "y")
    traces = [
        charts.line(
            name, flow.index.tolist(), charts.shown(label, sums), colour, hovertemplate=hover
        )
        for name, sums, colour in curves
    ]
    years = charts.axis(Label("Year"), nticks=7, tickangle=0)
    return charts.figure(
        traces, years, charts.axis(label, **_ZERO_LINE), height=300, hovermode="x unified"
    )


def _input_name(name: str, step: float) -> str:
    if name == "pit_loss":
        return "Pit’s loss halved or doubled"
    # The discount rate moves by percentage points, and any other input by a share of itself.
    size = f"{100 * step:g} points" if name == "discount_rate" else f"{step:.0%}"
    return f"{capital(name.replace('_', ' '))} ±{size}".replace(
        " points", "\N{NO-BREAK SPACE}points"
    )


def _by_swing(case: BusinessCase) -> list[tuple[str, float, float]]:
    """Return each input's name and the NPV if it is lower and if higher, the widest swing first."""
    rows = [
        (
            _input_name(name, sensitivity["step"]),
            sensitivity["npv_if_lower"],
            sensitivity["npv_if_higher"],
        )
        for name, sensitivity in case.sensitivity.items()
    ]
    return sorted(rows, key=lambda row: -np.ptp([*row[1:], case.metrics["npv"]]))


def tornado(case: BusinessCase) -> Figure:
    """Draw how far each input moves the net present value, as bars from the plan's own."""
    names, *ends = zip(*_by_swing(case), strict=True)
    label = fitted(case.label("npv"), np.ravel(ends))
    planned_npv, traces = case.metrics["npv"] * label.scale, []
    for side, values, colour in zip(
        ("Input lower", "Input higher"), ends, (theme.COLD, theme.HOT), strict=True
    ):
        lengths = np.array(values) * label.scale - planned_npv
        texts = [charts.text(amount(label, npv)) for npv in values]
        bars = charts.bars(side, lengths.tolist(), range(len(names)), colour, orientation="h")
        traces.append(bars | {"base": planned_npv, "hovertext": texts, "hoverinfo": "text+name"})
    return charts.figure(
        traces,
        charts.axis(label, nticks=5, tickangle=0, **_ZERO_LINE),
        charts.named_rows(names, width=18),
        height=300,
        barmode="group",
        bargap=0.3,
        showlegend=True,
    )


def break_even_table(case: BusinessCase) -> Iterator[Table]:
    rows = []
    for name, point in case.break_even.items():
        factor, text = point["factor"], f"None: the plan {'always' if case.pays else 'never'} pays"
        if factor is not None:
            text = capital(change_in_words(factor))
            if name == "investment":
                text += f", at {amount(case.label(name), factor * case.metrics[name])}"
        rows.append([capital(BREAK_EVEN_NAMES[name]), Value(Label("", "", 2), factor), text])
    if rows:
        columns = [Label("Input"), Label("Factor"), Label("Break-even")]
        note = (
            "At these points the net present value is zero. Each input is changed alone, by a "
            "factor from 0 to 100, and the design stays as it is."
        )
        yield Table("Break-even points", columns, rows, note)


def _sensitivity_table(case: BusinessCase) -> Table:
    rows, npv = _by_swing(case), case.label("npv")
    label = fitted(npv, [value for row in rows for value in row[1:]])
    sides = [replace(label, text=f"NPV if {side}") for side in ("lower", "higher")]
    return Table("What moves the net present value", [Label("Input"), *sides], rows, wide=False)


def business_section(case: BusinessCase, more_blocks: Sequence[Block] = ()) -> Iterator[Section]:
    if case.cash_flow.empty or case.changes_nothing:
        return
    note = "Each input is moved alone, for the plan and for what it is compared with."
    end_note = (
        "The last year includes the plant’s value at the end, which the payback times leave out."
        if case.cash_flow["residual_value"].any()
        else ""
    )
    blocks: list[Block] = [
        Chart("Cumulative cash flow", cumulative_cash_flow(case), end_note, wide=False),
        Chart("What moves the net present value", tornado(case), note, wide=False),
    ]
    yield Section("The business case", [*blocks, *break_even_table(case), *more_blocks])


def cash_section(case: BusinessCase) -> Iterator[Section]:
    if not (case.cash_flow.empty or case.changes_nothing):
        yield Section("The money in detail", [*cash_tables(case), _sensitivity_table(case)])
