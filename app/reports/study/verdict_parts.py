"""What a study of plants recommends: its alternatives ranked, or to build nothing.

An alternative is a named plan. It is run as a case, which is one combination of the values that a
study lists for some dotted paths; the path `ALTERNATIVE` holds its name. `study.entries` has each
case's results, with its values by path under `case` and its best design under `best`. `study.lead`
is the index of the case that the report's answer describes. `study.described[0]` is the answer's
design, and `study.focus` the quantity by which it was chosen. `study.known` has each metric by
name, and `study.shown` names a cost's form after subsidy and tax, where those apply.

For sentences, `study.what_to_build()` lists that design's sizes, `study.design_detail()` its
variables, and `study.coverage` says what it costs and whether it pays. `value_of` looks a variable
or a metric up in a design.
"""

from collections.abc import Iterator
from typing import Any

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import fitted, has_value, number
from solvarme.base.wording.phrases import listing
from solvarme.reports import charts, theme
from solvarme.reports.business.sections import break_even_table, business_section
from solvarme.reports.page import Block, Chart, Figure, Section, Table
from solvarme.reports.study import study_words
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Study, value_of
from solvarme.reports.study.study_tables import case_cells, cell
from solvarme.studies.file.schema import ALTERNATIVE

NOTHING = "Build nothing"
_RANKING_METRICS = (
    "npv",
    "investment",
    "irr",
    "payback_years",
    "system_lcoh",
    "co2_saved_t",
    "land_m2",
)
_NEAR_BEST_METRICS = ("npv", "investment", "solar_fraction", "land_m2")
_MOST_NAMED = 3

Row = dict[str, Any]
"""A row of the summary's ranking: a `rank`, a `setting` of values by path, and a `design`.

Its `case` is the case's index, or None for building nothing. `nothing_pays` says that no plant of
that case pays.
"""


def _name(row: Row) -> str:
    return NOTHING if row["case"] is None else str(row["setting"][ALTERNATIVE])


def _leading_rows(study: Study) -> list[Row]:
    """Return the ranking's rows whose other paths have the values of the leading case."""
    case = study.entries[study.lead]["case"]
    setting = {path: value for path, value in case.items() if path != ALTERNATIVE}
    return [row for row in study.summary["ranking"] if setting.items() <= row["setting"].items()]


def _followed_by(study: Study, rows: list[Row]) -> str:
    """Name the first of these lower ranks in a sentence, each with its figure or its flaw."""

    def describe(row: Row) -> str:
        if row["case"] is None:
            return "building nothing"
        if row["nothing_pays"] or row["design"]["status"] != "feasible":
            return f"“{_name(row)}” ({_remark(row).lower()})"
        figure = study.focus.amount(value_of(row["design"], study.focus.name))
        # The sentences before quote the net present value, so any other figure needs its name.
        name = "" if study.focus.name == "npv" else f"{study.focus.noun}: "
        return f"“{_name(row)}” ({name}{figure})"

    return f"It is followed by {listing(map(describe, rows[:_MOST_NAMED]))}." if rows else ""


def answer(study: Study) -> tuple[str, str] | None:
    """Return the report's opening sentences and their small print, or None to keep the usual ones.

    The usual ones describe the best design. They are replaced where they would recommend a loss or
    pass over alternatives.
    """
    design, is_ranked = study.described[0], "ranking" in study.summary
    if design["status"] != "feasible" or study.summary["kind"] == "front":
        return None
    case = study.entries[study.lead]["case"]
    setting = study.case_title(
        {path: value for path, value in case.items() if path != ALTERNATIVE or not is_ranked}
    )
    detail = study.design_detail()
    description = f"{study.what_to_build()}. "
    if setting:
        description += f"This is with {setting}. "
    description += study.coverage(as_given=None)
    if study.verdict.get("build_nothing"):
        which = f"“{case[ALTERNATIVE]}”, with" if is_ranked else "one with"
        text = f"Build nothing: no {'alternative' if is_ranked else 'plant in this study'} pays."
        if not design["metrics"]["investment"]:
            return f"{text} This is with {setting}." if setting else text, detail
        text += f" The plan that comes nearest is {which} {description}"
        return text, f"The numbers below are for that plan. {detail}"
    if not is_ranked:
        return None
    first, *later_rows = _leading_rows(study)
    best = f"the {study_words.extreme(study, study.focus)}"
    if study.focus.name != "npv":  # That one is quoted in the description.
        best += f", {study.focus.amount(value_of(design, study.focus.name))}"
    if first["case"] is None:
        text = f"Building nothing ranks first. Of the alternatives, “{case[ALTERNATIVE]}” has"
        return (
            f"{text} {best}, with {description}",
            f"The numbers below are for that plan. {detail}",
        )
    text = f"“{_name(first)}” is the best alternative: it has {best}, with {description}"
    return f"{text} {_followed_by(study, later_rows)}", detail


def _remark(row: Row) -> str:
    status = row["design"]["status"]
    if status != "feasible":
        return "Breaks a limit" if status == "infeasible" else "Failed"
    return "Does not pay" if row["nothing_pays"] else ""


def _focus_and_metrics(study: Study, names: tuple[str, ...]) -> list[Quantity]:
    usual = (study.known[study.shown(name)] for name in names)
    return list({quantity.name: quantity for quantity in (study.focus, *usual)}.values())


def _ranking_table(study: Study) -> Table:
    metrics, rows = _focus_and_metrics(study, _RANKING_METRICS), []
    paths = [path for path in study.paths if path.name != ALTERNATIVE]
    for row in study.summary["ranking"]:
        design = row["design"]
        cells = [
            cell(quantity, value_of(design, quantity.name))
            for quantity in (*metrics, *study.free_variables)
        ]
        # The alternative's own path comes last, and is cut off: its name leads the row.
        setting = case_cells(study, row["setting"])[: len(paths)]
        rows.append(
            [f"{row['rank']}.\N{NO-BREAK SPACE}{_name(row)}", *setting, *cells, _remark(row)]
        )
    columns = [
        Label("Alternative"),
        *(quantity.label for quantity in (*paths, *metrics, *study.free_variables)),
    ]
    note = ""
    if study.variables and any(row["nothing_pays"] for row in study.summary["ranking"]):
        note = (
            "Where no size of an alternative pays, its row shows the plan that comes nearest: "
            "the one that earns back the largest share of its investment. Its best design is "
            "the one that loses least, which may be to build little or nothing."
        )
    if study.is_uncertain:
        note = f"{note} A figure that names no statistic is for the inputs as given.".strip()
    if any(cells[-1] for cells in rows):
        return Table("The alternatives, ranked", [*columns, Label("Remark")], rows, note)
    return Table("The alternatives, ranked", columns, [cells[:-1] for cells in rows], note)


def _ranking_chart(study: Study) -> Figure:
    rows = _leading_rows(study)
    npvs = [row["design"]["metrics"]["npv"] or 0.0 for row in rows]
    label = fitted(study.known["npv"].label, npvs)
    lengths = [label.scale * npv for npv in npvs]
    colours = [theme.SOURCES["solar"] if npv > 0 else theme.LOSS for npv in npvs]
    bars = charts.bars(label.text, lengths, range(len(rows)), colours, orientation="h")
    texts = {"text": [number(label, npv) for npv in npvs], "textposition": "outside"}
    low, high = min(*lengths, 0.0), max(*lengths, 0.0)
    margin = 0.2 * (high - low) or 1.0
    return charts.figure(
        [bars | texts | {"hoverinfo": "skip", "cliponaxis": False, "constraintext": "none"}],
        charts.axis(label, range=[low - margin * (low < 0), high + margin], nticks=5, tickangle=0),
        charts.named_rows(map(_name, rows)),
        height=70 + 34 * len(rows),
        bargap=0.3,
    )


def _near_best_table(study: Study) -> Iterator[Table]:
    if len(designs := study.verdict.get("within_2_percent", [])) < 2:
        return
    shown = [
        *study.searched(study.lead),
        *(
            metric
            for metric in _focus_and_metrics(study, _NEAR_BEST_METRICS)
            if metric not in study.variables
        ),
    ]
    rows = [
        [str(position), *(cell(quantity, value_of(design, quantity.name)) for quantity in shown)]
        for position, design in enumerate(designs, 1)
    ]
    note = (
        f"Each is within 2% of the {study_words.extreme(study, study.focus)}, so other reasons "
        "may decide between them. Among such designs, these have the lowest and the highest "
        "value of each variable."
    )
    yield Table(
        "Designs within 2% of the best",
        [Label("Design"), *(quantity.label for quantity in shown)],
        rows,
        note,
    )


def tables(study: Study) -> Iterator[Table]:
    if "ranking" in study.summary:
        yield _ranking_table(study)
    if study.business_case:
        yield from break_even_table(study.business_case)
    yield from _near_best_table(study)


def sections(study: Study) -> Iterator[Section]:
    if "ranking" in study.summary:
        blocks: list[Block] = [_ranking_table(study)]
        if any(
            has_value(npv) and npv
            for npv in (row["design"]["metrics"]["npv"] for row in _leading_rows(study))
        ):
            note = "The bars are for the inputs as given. " if study.is_uncertain else ""
            if study.focus.name != "npv":
                note += f"The order is that of {study.the(study.focus)}."
            title = "Net present value of each alternative"
            blocks.append(Chart(title, _ranking_chart(study), note.strip()))
        yield Section("The alternatives", blocks)
    if study.business_case:
        yield from business_section(study.business_case, list(_near_best_table(study)))
