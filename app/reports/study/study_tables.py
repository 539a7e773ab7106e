"""The headlines and tables that the reports of all studies share.

A case is one combination of the values that a study lists for some inputs, which are named by
dotted paths. `study.paths` are those inputs. `study.entries` has each case's results, with its
values by path under `case` and its best design under `best`. `study.lead` is the index of the case
that the report's answer describes. A design is a dict of `variables`, `objectives`, `metrics` and
`status`; the one as given is the scenario's own, before any search. `study.described` is the
answer's design, with the keys that lead to it in `summary.json`.

A `Quantity` is a path, variable or metric with its label, and any `listed` values. A `Value` is a
cell with its own label, a mark after it, and perhaps a ready text. `fitted` switches a label to
millions where sums of money are large.
"""

from collections.abc import Container, Iterator, Mapping
from typing import Any

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import amount, beside, fitted, has_value
from solvarme.quoting import quoted
from solvarme.reports.page import Command, Headline, Table, Value
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Entry, Study, value_of
from solvarme.reports.study.study_words import optimum_note

_MOST_HEADLINES, _MOST_FOR_PLANTS = 6, 12
_STATUS = {"feasible": "", "infeasible": "breaks a limit", "failed": "failed"}


def headlines(study: Study, as_given: Entry | None) -> Iterator[Headline]:
    """Yield the headlines of the answer's design, each with its value in the design `as_given`."""
    best, source = study.described
    case = study.business_case
    quantities = list(
        {quantity.name: quantity for quantity in study.headline_quantities()}.values()
    )
    # A plan that builds nothing has no figures to compare with.
    as_given = as_given if as_given and as_given["metrics"].get("investment", 1) else None
    for quantity in quantities[: _MOST_FOR_PLANTS if study.has_plants else _MOST_HEADLINES]:
        name, label = quantity.name, quantity.label
        part = next(key for key in ("metrics", "objectives", "variables") if name in best[key])
        value, given_value = best[part][name], as_given and value_of(as_given, name)
        # `beside` formats the given value, without the unit if the headline shows the same.
        notes = [f"{beside(label, given_value, value)} as given"] if has_value(given_value) else []
        notes += [case.note(name)] if case and case.note(name) else []
        yield Headline(label, value, [*source, part, name], ", ".join(notes))


def cell(quantity: Quantity, value: Any, mark: str = "") -> Any:
    """Return a table's cell for a value. A listed value keeps all its digits."""
    if not quantity.listed:
        return Value(quantity.label, value, mark)
    if has_value(value):
        return Value(Label("", quantity.label.unit), value, mark, quantity.exact(value))
    return quantity.exact(value)


def case_cells(study: Study, case: Mapping[str, Any]) -> list[Any]:
    return [cell(path, case[path.name]) if path.name in case else "" for path in study.paths]


def design_table(
    study: Study, title: str, more_designs: Mapping[str, Entry] | None = None
) -> Table:
    """Tabulate each case's best design, after the scenario as given.

    `more_designs` are further designs of the first case, by the name of their row.
    """
    shown = [*study.variables, *study.results]

    def row(name: str, case: Mapping[str, Any], design: Entry, bounds: Container[str]) -> list[Any]:
        failed = design["status"] == "failed"
        values = (None if failed else value_of(design, quantity.name) for quantity in shown)
        marks = ("*" if quantity.name in bounds else "" for quantity in shown)
        cells = map(cell, shown, values, marks)
        return [name, *case_cells(study, case), *cells, _STATUS[design["status"]]]

    rows = [
        # `active_bounds` names the variables that ended at an end of their range.
        row(str(number), entry["case"], entry["best"], entry["active_bounds"])
        for number, entry in enumerate(study.entries, start=1)
    ]
    rows += [
        row(name, study.entries[0]["case"], design, ())
        for name, design in (more_designs or {}).items()
    ]
    if as_given := study.summary["as_given"]:
        values = {path.name: study.value_at(path.name) for path in study.paths}
        case = {path: value for path, value in values.items() if not isinstance(value, dict | None)}
        rows.insert(0, row("As\N{NO-BREAK SPACE}given", case, as_given, ()))
    columns = [
        Label("Row"),
        *(quantity.label for quantity in (*study.paths, *shown)),
        Label("Remark"),
    ]
    if not any(cells[-1] for cells in rows):
        columns, rows = columns[:-1], [cells[:-1] for cells in rows]
    bounded = any(entry["active_bounds"] for entry in study.entries)
    note = "* This value is at an end of the range that was searched." if bounded else ""
    return Table(title, columns, rows, (note + optimum_note(study)).strip())


def row_command(study: Study, file: str, row: int) -> Iterator[Command]:
    """Yield the command that reports on one row of a result's table, if the rows are plants."""
    if study.has_plants:
        text = "For a full report on the plant in any row, run this in the result folder:"
        options = lead_options(study) if file == "best.csv" else f"--row {row}"
        yield Command(text, f"solvarme report {file} {options}")


def lead_options(study: Study) -> str:
    """Return the options of `solvarme report` that select the plant that the answer describes.

    They name the leading case's row of `best.csv`. If the answer describes another design, such as
    the one that comes nearest to paying, a `--set` follows for each path that differs.
    """
    best, described = study.entries[study.lead]["best"], study.described[0]
    changes = (
        f"{path}={described['variables'][variable['name']]}"
        for variable in study.inputs["variables"]
        if described["variables"][variable["name"]] != best["variables"][variable["name"]]
        for path in variable["paths"]
    )
    return " ".join([f"--row {study.lead + 1}", *(f"--set {quoted(change)}" for change in changes)])


def _difference(label: Label, published: float, computed: float | None) -> Value:
    """Return the cell with the difference, which is positive if the computed figure is higher."""
    # Degrees have no natural zero, so their ratio means nothing.
    in_degrees = label.unit.startswith("°")
    if computed is None or not (published or in_degrees):
        return Value(label, None)
    shown = Label("", label.unit if in_degrees else "%", 1)
    difference = computed - published if in_degrees else (computed - published) / abs(published)
    return Value(
        shown, difference, text=("+" if difference > 0 else "") + amount(shown, difference)
    )


def published_table(study: Study) -> Iterator[Table]:
    # A point is a figure from the literature for one case, with the one that was computed for it.
    points, rows = study.summary["published"], []
    sources = list(dict.fromkeys(point["source"] for point in points if point["source"]))
    marks = {source: f" [{number}]" for number, source in enumerate(sources, start=1)}
    for point in points:
        published, computed = point["published"], point["computed"]
        label = fitted(study.quantity(point["name"]).label, [published, computed])
        figures = [
            Value(label, published),
            Value(label, computed),
            _difference(label, published, computed),
        ]
        name = label.heading + marks.get(point["source"], "")
        rows.append([*case_cells(study, point["case"]), name, *figures])
    columns = [path.label for path in study.paths]
    columns += map(Label, ("Quantity", "Published", "Computed", "Difference"))
    if rows:
        note = " ".join(f"{mark.strip()} {source.rstrip('.')}." for source, mark in marks.items())
        yield Table("Published against computed", columns, rows, note)
