"""The headlines and tables that the reports of all studies share."""

from collections.abc import Container, Iterator, Mapping
from typing import Any

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import amount, beside, fitted, has_value
from solvarme.quoting import quoted
from solvarme.reports.page import Command, Headline, Table, Value
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Entry, Study, value_of

_MOST_HEADLINES, _MOST_FOR_PLANTS = 6, 12
_STATUS = {"feasible": "", "infeasible": "breaks a limit", "failed": "failed"}


def headlines(study: Study, given: Entry | None) -> Iterator[Headline]:
    """Of the design that the answer describes."""
    (best, source), case = study.described, study.business_case
    quantities = list({it.name: it for it in study.headline_quantities()}.values())
    # A plan that builds nothing has no figures to compare with.
    given = given if given and given["metrics"].get("investment", 1) else None
    for quantity in quantities[: _MOST_FOR_PLANTS if study.has_plants else _MOST_HEADLINES]:
        name, label = quantity.name, quantity.label
        part = next(key for key in ("metrics", "objectives", "variables") if name in best[key])
        value, old = best[part][name], given and value_of(given, name)
        notes = [f"{beside(label, old, value)} as given"] if has_value(old) else []
        notes += [case.note(name)] if case and case.note(name) else []
        yield Headline(label, value, [*source, part, name], ", ".join(notes))


def cell(quantity: Quantity, value: Any, mark: str = "") -> Any:
    if not quantity.listed:
        return Value(quantity.label, value, mark)
    if has_value(value):
        return Value(Label("", quantity.label.unit), value, mark, quantity.exact(value))
    return quantity.exact(value)


def case_cells(study: Study, case: Mapping[str, Any]) -> list[Any]:
    return [cell(it, case[it.name]) if it.name in case else "" for it in study.paths]


def design_table(study: Study, title: str, more: Mapping[str, Entry] | None = None) -> Table:
    """Each case's best design, after the scenario as given. `more` are of the first case."""
    shown = [*study.variables, *study.results]

    def row(name: str, case: Mapping[str, Any], design: Entry, bounds: Container[str]) -> list[Any]:
        failed = design["status"] == "failed"
        values = (None if failed else value_of(design, it.name) for it in shown)
        marks = ("*" if it.name in bounds else "" for it in shown)
        cells = map(cell, shown, values, marks)
        return [name, *case_cells(study, case), *cells, _STATUS[design["status"]]]

    rows = [
        row(str(number), entry["case"], entry["best"], entry["active_bounds"])
        for number, entry in enumerate(study.entries, start=1)
    ]
    rows += [row(name, study.entries[0]["case"], it, ()) for name, it in (more or {}).items()]
    if given := study.summary["as_given"]:
        values = {path.name: study.value_at(path.name) for path in study.paths}
        case = {path: it for path, it in values.items() if not isinstance(it, dict | None)}
        rows.insert(0, row("As\N{NO-BREAK SPACE}given", case, given, ()))
    columns = [Label("Row"), *(it.label for it in (*study.paths, *shown)), Label("Remark")]
    if not any(it[-1] for it in rows):
        columns, rows = columns[:-1], [it[:-1] for it in rows]
    bounded = any(entry["active_bounds"] for entry in study.entries)
    note = "* This value is at an end of the range that was searched." if bounded else ""
    return Table(title, columns, rows, note)


def row_command(study: Study, file: str, row: int) -> Iterator[Command]:
    if study.has_plants:
        text = "For a full report on the plant in any row, run this in the result folder:"
        options = lead_options(study) if file == "best.csv" else f"--row {row}"
        yield Command(text, f"solvarme report {file} {options}")


def lead_options(study: Study) -> str:
    """Those of `report` for the plant that the answer describes, which may be in no row."""
    best, described = study.entries[study.lead]["best"], study.described[0]
    changes = (
        f"{path}={described['variables'][it['name']]}"
        for it in study.inputs["variables"]
        if described["variables"][it["name"]] != best["variables"][it["name"]]
        for path in it["paths"]
    )
    return " ".join([f"--row {study.lead + 1}", *(f"--set {quoted(it)}" for it in changes)])


def _difference(label: Label, old: float, new: float | None) -> Value:
    """Positive where the computed figure is the higher one, whatever the signs."""
    # Degrees have no natural zero, so their ratio means nothing.
    in_degrees = label.unit.startswith("°")
    if new is None or not (old or in_degrees):
        return Value(label, None)
    shown = Label("", label.unit if in_degrees else "%", 1)
    difference = new - old if in_degrees else (new - old) / abs(old)
    return Value(
        shown, difference, text=("+" if difference > 0 else "") + amount(shown, difference)
    )


def published_table(study: Study) -> Iterator[Table]:
    points, rows = study.summary["published"], []
    sources = list(dict.fromkeys(point["source"] for point in points if point["source"]))
    marks = {source: f" [{number}]" for number, source in enumerate(sources, start=1)}
    for point in points:
        old, new = point["published"], point["computed"]
        label = fitted(study.quantity(point["name"]).label, [old, new])
        figures = [Value(label, old), Value(label, new), _difference(label, old, new)]
        name = label.heading + marks.get(point["source"], "")
        rows.append([*case_cells(study, point["case"]), name, *figures])
    columns = [path.label for path in study.paths]
    columns += map(Label, ("Quantity", "Published", "Computed", "Difference"))
    if rows:
        note = " ".join(f"{mark.strip()} {source.rstrip('.')}." for source, mark in marks.items())
        yield Table("Published against computed", columns, rows, note)
