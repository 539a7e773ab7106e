"""What the report of a search says and shows.

A search seeks the design with the best value of one objective, in each case. A case is one
combination of the values that a study lists for some inputs, which are named by dotted paths.
`study.entries` has each case's results, with its values by path under `case` and its best design
under `best`. `study.lead` is the index of the case that the report's answer describes. `as_given`
is the scenario's own design, before the search.

An entry may also have `profiles` (the objective along each variable through the optimum),
`within_1_percent` (each variable's leeway), `runners_up` (other local optima) and `convergence`
(the best value so far). A `Quantity` is a path, variable or metric with its label, and any `listed`
values. `study.searched(case)` lists the variables that a case does not hold fixed, and
`study.free_variables` those that are not the objective. `study.what_to_build()` lists the best
design's sizes, and `study.coverage` says whether it pays.
"""

from collections.abc import Iterator
from typing import Any

from solvarme.base.wording.numbers import number
from solvarme.base.wording.phrases import capital, counted, listing
from solvarme.reports import theme
from solvarme.reports.page import Block, Chart, Figure, Section, Table, Value
from solvarme.reports.study import study_tables, study_words
from solvarme.reports.study.figures import clouds, search_figures
from solvarme.reports.study.kinds import sweep_page
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Study, value_of

_MOST_VARIABLES = 12


# Returns the report's opening sentences, and the detail below them.
def answer(study: Study) -> tuple[str, str]:
    entry, objective = study.entries[study.lead], study.objectives[0]
    best, details = entry["best"], []
    if best["status"] != "feasible":
        return study_words.no_feasible_design(study), ""
    text = (
        f"The {study_words.extreme(study, objective)} found is "
        f"{objective.amount(best['objectives'][objective.name])}, with "
        f"{study.what_to_build()}."
    )
    if len(study.entries) > 1:
        case = study.case_title(entry["case"])
        details.append(f"This is the best of {len(study.entries):,} cases: the one with {case}.")
    elif study.paths:
        details.append(f"This is with {study.case_title(entry['case'])}.")
    details.append(study.design_detail())
    return f"{text} {study.coverage(entry.get('as_given'))}", " ".join(details).strip()


def _leeway_cell(variable: Quantity, keys: dict[str, Any], near_best: list[Any] | None) -> Value:
    """Return the cell that shows a variable's values within 1% of the best design.

    `near_best` holds the two ends of that range, or the values of a listed variable. `keys` are the
    variable's keys in the study.
    """
    if near_best is None:
        return Value(variable.label, None)
    if variable.listed:
        return Value(variable.label, listing(map(variable.exact, near_best)))
    # Two ends that look the same are shown once.
    ends = dict.fromkeys(number(variable.label, value) for value in near_best)
    return Value(variable.label, "any" if near_best == keys["range"] else " to ".join(ends))


def _leeway_table(study: Study) -> Iterator[Table]:
    pairs = list(zip(study.variables, study.inputs["variables"], strict=True))
    rows = [
        study_tables.case_cells(study, entry["case"])
        + [
            _leeway_cell(variable, keys, entry["within_1_percent"].get(variable.name))
            for variable, keys in pairs
        ]
        for entry in study.entries
        if "within_1_percent" in entry
    ]
    note = (
        "The table shows how far each variable can move alone while the design stays within 1% of "
        "the best and meets the limits."
    )
    if any(keys.get("wraps") for _, keys in pairs):
        note += (
            " An axis azimuth wraps at 180°, so the range 150 to 20 means 150° to 180° and 0° to "
            "20°."
        )
    if rows:
        columns = [quantity.label for quantity in (*study.paths, *study.variables)]
        yield Table("Within 1% of the best", columns, rows, note)


def _runners_up_table(study: Study) -> Iterator[Table]:
    shown = [*study.free_variables, *study.objectives]
    rows = [
        study_tables.case_cells(study, entry["case"])
        + [study_tables.cell(quantity, value_of(design, quantity.name)) for quantity in shown]
        for entry in study.entries
        for design in entry.get("runners_up", ())
    ]
    if rows:
        note = (
            "Each of these designs is the best in its own neighbourhood: the straight way to a "
            "better design passes worse ones."
        )
        yield Table(
            "Other local optima",
            [quantity.label for quantity in (*study.paths, *shown)],
            rows,
            note,
        )


def _best_table(study: Study) -> Table:
    return study_tables.design_table(study, "Best designs")


def _best_section(study: Study) -> Section:
    blocks: list[Block] = []
    if study.has_plants and any(entry["best"]["metrics"]["area_m2"] for entry in study.entries):
        nouns = (quantity.noun for quantity in search_figures.beside_bars(study))
        note = f"Beside each bar stands that design’s {listing(nouns)}."
        designs = [study.summary["as_given"], *(entry["best"] for entry in study.entries)]
        if any(design and design["status"] == "infeasible" for design in designs):
            note += " A design with ✗ breaks a limit."
        if len(study.entries) > search_figures.MOST_BARS:
            note += f" The first {search_figures.MOST_BARS} cases are shown."
        blocks.append(Chart("Collector areas", search_figures.best_designs(study), note))
    blocks.append(_best_table(study))
    blocks += study_tables.row_command(study, "best.csv", study.lead + 1)
    title = "The best design for each case" if len(study.entries) > 1 else "The best design"
    return Section(title, blocks)


def _section_by_variable(study: Study, title: str, text: str, figures: list[Figure]) -> Section:
    if len(study.entries) > 1:
        text += f" The charts are for {study.case_title(study.entries[study.lead]['case'])}."
    if len(study.searched(study.lead)) > len(figures):
        text += f" The first {len(figures)} variables are shown."
    # `figures` has one figure for each of the first variables that the leading case searches.
    pairs = zip(study.searched(study.lead), figures, strict=False)
    charts = [
        Chart(variable.label.text, figure, wide=len(figures) == 1) for variable, figure in pairs
    ]
    return Section(title, [*charts, *_leeway_table(study), *_runners_up_table(study)], text)


def _flatness_section(study: Study) -> Section:
    variables = study.searched(study.lead)[:_MOST_VARIABLES]
    figures = [search_figures.profile(study, variable, study.lead) for variable in variables]
    text = (
        f"{capital(study.the(study.objectives[0]))} as one variable moves and the others stay at "
        "the best design (the star). Where a curve stays in the band, within 1% of the best, "
        "other reasons may decide."
    )
    return _section_by_variable(study, "How flat the optimum is", text, figures)


def where_it_looked(study: Study) -> Section:
    variables = study.searched(study.lead)[:_MOST_VARIABLES]
    designs = clouds.designs_of(study, study.lead, [*variables, *study.objectives])
    figures = [
        search_figures.scatter(study, variable, study.lead, designs) for variable in variables
    ]
    text = "Each chart shows the designs that were evaluated, along one variable."
    text += " The other variables differ between them too." if len(variables) > 1 else ""
    return _section_by_variable(study, "Where the search looked", text, figures)


def _convergence_section(study: Study) -> Section:
    failed = sum(entry["failed"] for entry in study.entries)
    text = f"{counted(study.summary['evaluations'], 'design')} evaluated"
    text += f", of which {failed:,} failed." if failed else "."
    text = f"{text} {study_words.how_it_ended(study)}".strip()
    text += (
        " A curve that has long been level suggests that more evaluations would change little. No "
        "search proves that there is nothing better."
    )
    note = f"{theme.MOST_SERIES} cases are drawn." if len(study.entries) > theme.MOST_SERIES else ""
    title = f"The {study_words.extreme(study, study.objectives[0])} so far"
    return Section("Convergence", [Chart(title, search_figures.convergence(study), note)], text)


def tables(study: Study) -> Iterator[Table]:
    yield _best_table(study)
    yield from _leeway_table(study)
    yield from _runners_up_table(study)


def sections(study: Study) -> Iterator[Section]:
    entry = study.entries[study.lead]
    yield _best_section(study)
    # A study with a ranking of alternatives compares its cases there. Any other gets charts of the
    # first two metrics that a sweep would draw.
    if len(study.entries) > 1 and "ranking" not in study.summary:
        metrics = [
            metric for metric in sweep_page.charted(study) if metric not in study.free_variables
        ][:2]
        yield Section("How the cases compare", list(sweep_page.case_charts(study, metrics)))
    yield _flatness_section(study) if "profiles" in entry else where_it_looked(study)
    if entry["convergence"]["best"]:
        yield _convergence_section(study)
