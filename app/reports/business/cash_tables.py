"""The cash flow as tables. In the workbook, the sums, the NPV and the IRR are formulas.

`case.cash_flow` has a row for each year from 0. Its columns are the project's items, then their sum
`net`, and with a loan also the loan's items and `owner_net`. A `Value` is a cell with its own
label, and perhaps a formula for the workbook. NPV is the net present value, and IRR the internal
rate of return.
"""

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


def _money_label(case: BusinessCase, column: str) -> Label:
    text = _NAMES.get(column, column.replace("_", " ").capitalize())
    return Label(text, case.display.currency, 0)


def _column_letter(position: int) -> str:
    return chr(ord("A") + position)


def _project_table(case: BusinessCase) -> Table:
    """Tabulate the project's cash flow by year, without any loan.

    In the workbook, row 1 holds the headings and row 2 year 0. The discount rate, the NPV and the
    IRR follow the last year, after an empty row.
    """
    flow, rate = case.cash_flow.loc[:, :"net"], case.scenario.economics.discount_rate
    items = [
        column
        for column in flow.columns[:-1]
        if column in ("investment", "savings") or flow[column].any()
    ]
    money = _money_label(case, "net")
    last_row = len(flow) + 1
    last_item_column, net_column, sum_column = map(
        _column_letter, range(len(items), len(items) + 3)
    )
    rate_cell = f"$B${last_row + 2}"
    discounted_sums = (flow["net"] / (1 + rate) ** flow.index).cumsum()
    rows = []
    for year, amounts in flow.iterrows():
        row = year + 2
        sum_so_far = f"{sum_column}{year + 1}+" if year else ""
        discounted = f"={sum_so_far}{net_column}{row}/(1+{rate_cell})^A{row}"
        rows.append(
            [
                year,
                *amounts[items],
                Value(money, amounts["net"], formula=f"=SUM(B{row}:{last_item_column}{row})"),
                Value(money, discounted_sums[year], formula=discounted),
            ]
        )
    irr: Any = f"None: {case.why_no_irr}"
    if case.has("irr"):
        # The guess leads the spreadsheet's search to this rate, if it is far or one of several.
        formula = f"=IRR({net_column}2:{net_column}{last_row},{case.metrics['irr']:.4f})"
        irr = Value(Label("", "%", 2), case.metrics["irr"], formula=formula)
    # A spreadsheet's NPV discounts its first value too, so year 0 is added apart.
    npv = f"={net_column}2+NPV({rate_cell},{net_column}3:{net_column}{last_row})"
    sheet_rows = [
        ("", ""),
        ("Discount rate", Value(Label("", "%", 2), rate)),
        (case.label("npv").text, Value(money, case.metrics["npv"], formula=npv)),
        (case.label("irr").text, irr),
    ]
    columns = [_YEAR, *(_money_label(case, column) for column in (*items, "net", "discounted_sum"))]
    note = (
        f"Money that comes in is positive, in fixed prices and against the cost {case.baseline}. "
        "The last discounted sum is the net present value. The residual value includes the "
        "unused life of the parts, and counts only on what the owner paid."
    )
    padded = [[*cells, *[""] * (len(columns) - 2)] for cells in sheet_rows]
    return Table("Cash flow", columns, rows, note, sheet_rows=padded)


def cash_tables(case: BusinessCase) -> Iterator[Table]:
    yield _project_table(case)
    if "owner_net" in case.cash_flow:
        flow = case.cash_flow.loc[:, "net":]
        flow = flow.loc[:, flow.any()]
        columns = [_YEAR, *(_money_label(case, column) for column in flow)]
        note = "The loan changes when the owner pays, and not the project’s net present value."
        yield Table("The owner’s cash flow", columns, list(flow.itertuples(name=None)), note)
