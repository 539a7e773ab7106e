"""The cash flow as tables. In the workbook, the sums, the NPV and the IRR are formulas."""

from collections.abc import Iterator
from typing import Any

from solvarme.base.wording.labels import Label
from solvarme.reports.business.case import BusinessCase
from solvarme.reports.page import Table, Value

_NAMES = {
    "investment_subsidy": "Subsidy at the start",
    "heat_subsidy": "Subsidy on heat",
    "net": "Net",
    "owner_net": "Owner’s net",
}
_YEAR = Label("Year", "", 0)


def _money(case: BusinessCase, column: str) -> Label:
    text = _NAMES.get(column, column.replace("_", " ").capitalize())
    return Label(text, case.display.currency, 0)


def _letter(position: int) -> str:
    return chr(ord("A") + position)


def _project(case: BusinessCase) -> Table:
    flow, rate = case.cash_flow.loc[:, :"net"], case.scenario.economics.discount_rate
    items = [it for it in flow.columns[:-1] if it in ("investment", "savings") or flow[it].any()]
    money, last = _money(case, "net"), len(flow) + 1
    final, net, summed = map(_letter, range(len(items), len(items) + 3))
    rate_cell, total = f"$B${last + 2}", (flow["net"] / (1 + rate) ** flow.index).cumsum()
    rows = []
    for year, own in flow.iterrows():
        row, before = year + 2, f"{summed}{year + 1}+" if year else ""
        discounted = f"={before}{net}{row}/(1+{rate_cell})^A{row}"
        rows.append(
            [
                year,
                *own[items],
                Value(money, own["net"], formula=f"=SUM(B{row}:{final}{row})"),
                Value(money, total[year], formula=discounted),
            ]
        )
    irr: Any = f"None: {case.why_no_irr}"
    if case.has("irr"):
        # The guess only saves the spreadsheet's search from failing on a far rate.
        formula = f"=IRR({net}2:{net}{last},{case.metrics['irr']:.2f})"
        irr = Value(Label("", "%", 2), case.metrics["irr"], formula=formula)
    npv = f"={net}2+NPV({rate_cell},{net}3:{net}{last})"
    below = [
        ("", ""),
        ("Discount rate", Value(Label("", "%", 2), rate)),
        (case.label("npv").text, Value(money, case.metrics["npv"], formula=npv)),
        (case.label("irr").text, irr),
    ]
    columns = [_YEAR, *(_money(case, it) for it in (*items, "net", "discounted_sum"))]
    note = (
        f"Money that comes in is positive, in fixed prices and against the cost {case.baseline}. "
        "The last discounted sum is the net present value. The residual value includes the "
        "unused life of the parts."
    )
    padded = [[*it, *[""] * (len(columns) - 2)] for it in below]
    return Table("Cash flow", columns, rows, note, sheet_rows=padded)


def cash_tables(case: BusinessCase) -> Iterator[Table]:
    yield _project(case)
    if "owner_net" in case.cash_flow:
        flow = case.cash_flow.loc[:, "net":]
        flow = flow.loc[:, flow.any()]
        columns = [_YEAR, *(_money(case, it) for it in flow)]
        note = "The loan changes when the owner pays, and not the project’s net present value."
        yield Table("The owner’s cash flow", columns, list(flow.itertuples(name=None)), note)
