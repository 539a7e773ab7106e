"""What the report of a front says and shows.

A front holds the designs in which no objective can get better without another getting worse. Its
compromise is the one nearest to the best value of each, and counts as the best design. A case is
one combination of the values that a study lists for some inputs, which are named by dotted paths.
Each case has its own `Front`, whose `whole` is its table, indexed by the row in `pareto.csv`, and
whose `notable` names the rows of its ends and its compromise.

`study.entries` has each case's results, with its values by path under `case` and its best design
under `best`. `study.lead` is the index of the case that the report's answer describes. `as_given`
is the scenario's own design, before the search. `study.signs` is 1 for an objective to minimise and
-1 for one to maximise. `study.free_variables` are the variables that are not objectives too.
`study.what_to_build()` lists the compromise's sizes, and `study.coverage` says whether it pays.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import has_value, span
from solvarme.base.wording.phrases import capital, counted, listing
from solvarme.reports import theme
from solvarme.reports.page import Block, Chart, Section, Table
from solvarme.reports.study import study_tables, study_words
from solvarme.reports.study.figures import front_figures
from solvarme.reports.study.figures.front import MOST_POINTS, Front
from solvarme.reports.study.kinds import search_page
from solvarme.reports.study.study import Study, value_of

_MOST_DETAILED_CASES = 3
_MOST_PAIRS = 3
_MOST_VARIABLES = 10
_TABLE_ROWS = 12


# Returns the report's opening sentences, and the detail below them.
def answer(study: Study) -> tuple[str, str]:
    entry = study.entries[study.lead]
    if not entry.get("front_size"):
        return study_words.no_feasible_design(study), ""
    front, plant = Front(study, study.lead), study.what_to_build()
    if len(front.whole) == 1:
        text = f"The objectives do not conflict: a design with {plant} is best in all."
    else:
        ranges = []
        for objective in study.objectives[:3]:
            values = study.column(front.whole, objective.name)
            ranges.append((study.the(objective), span(objective.label, values.min(), values.max())))
        first, *later_ranges = ranges
        spans = [
            "{} runs from {}".format(*first),
            *("{} from {}".format(*pair) for pair in later_ranges),
        ]
        text = f"Among the best designs, {listing(spans)}; a compromise has {plant}."
    detail = "The numbers below are the compromise’s"
    if study.paths:
        detail += f", with {study.case_title(entry['case'])}"
    detail = f"{detail}. {study.design_detail()}".strip()
    return f"{text} {study.coverage(entry['as_given'])}", detail


def _against_given(front: Front) -> str:
    """Say how much better than as given the first objective can be, at no loss in the others."""
    study, as_given = front.study, front.entry["as_given"]
    first, *other_objectives = study.objectives
    given_values = [
        as_given and value_of(as_given, objective.name) for objective in study.objectives
    ]
    if not all(map(has_value, given_values)):
        return ""
    table = front.whole[[objective.name for objective in study.objectives]].astype(float)
    # A gain is positive where the front's design is better than the one as given.
    gains = (np.array(given_values) - table) * list(study.signs.values())
    gain = gains.loc[(gains >= 0).all(axis=1), first.name]
    if not (gain > 0).any():
        return ""
    return (
        f" With no worse {listing(objective.noun for objective in other_objectives)} than as "
        f"given, row {gain.idxmax()} brings {study.the(first)} from "
        f"{span(first.label, given_values[0], table.loc[gain.idxmax(), first.name])}."
    )


def _front_table(front: Front) -> Table:
    study, rows = front.study, []
    shown = [*study.objectives, *study.free_variables]
    shown += [quantity for quantity in study.results if quantity not in shown][:3]
    for row, values in front.sample(_TABLE_ROWS).to_dict("index").items():
        cells = (study_tables.cell(quantity, values[quantity.name]) for quantity in shown)
        rows.append([str(row), *cells, front.notable.get(row, "")])
    note = f"{len(rows)} of the front’s {counted(len(front.whole), 'design')}; pareto.csv has all."
    columns = [Label("Row"), *(quantity.label for quantity in shown), Label("Remark")]
    return Table(
        "Designs along the front", columns, rows, note if len(rows) < len(front.whole) else ""
    )


def _trade_off_charts(front: Front) -> Iterator[Chart]:
    study = front.study
    pairs = list(combinations(study.objectives, 2))[:_MOST_PAIRS]
    # `front.listed` is the variable with listed values that colours the points, if there is one.
    note = f"Colours show {study.the(front.listed)}. " if front.listed else ""
    note += (
        "Hover over a point of the front to see its design. Only a selection of the other designs "
        "is drawn, and those far behind the front are left out."
    )
    for position, (up, across) in enumerate(pairs):
        main = position == 0
        figure = front_figures.trade_off(front, across, up, main=main)
        yield Chart(
            f"{up.label.text} against {across.noun}", figure, note if main else "", wide=main
        )
    if len(study.objectives) > 2:
        note = "Each line is a design on the front. Hover where it meets the top axis to see it."
        if len(study.objectives) + len(study.free_variables) > front_figures.MOST_AXES:
            note += f" The first {front_figures.MOST_AXES} axes are shown."
        yield Chart("Objectives and variables", front_figures.parallel_coordinates(front), note)


def _along_section(front: Front, title_ending: str) -> Section:
    """Show how the variables change along a front, and name those that stay fixed."""
    study, table = front.study, front.whole
    # This objective is the horizontal axis of every chart here.
    objective, blocks = front_figures.running_objective(study), list[Block]()
    first_row = table.iloc[0]
    searched = study.searched(front.case)
    fixed = [
        variable
        for variable in searched
        if all(value == first_row[variable.name] for value in table[variable.name])
    ]
    moving = [
        variable for variable in searched if variable not in fixed and variable is not objective
    ]
    areas = [variable for variable in moving if study.is_area(variable)]
    if len(study.objectives) == 2 and len(areas) > 1:
        blocks.append(Chart("Collector areas", front_figures.areas_along(front), wide=False))
        moving = [variable for variable in moving if variable not in areas]
    # Areas and volumes come first.
    moving.sort(key=lambda variable: variable.label.unit not in ("m²", "m³"))
    for variable in moving[:_MOST_VARIABLES]:
        blocks.append(Chart(variable.label.text, front_figures.along(front, variable), wide=False))
    text = ""
    if moving:
        text = "The star is the compromise"
        text += ", and the square the plant as given. " if front.entry["as_given"] else ". "
    if len(moving) > _MOST_VARIABLES:
        text += f"{_MOST_VARIABLES} of the variables are drawn. "
    if fixed:
        text += (
            f"All have {listing(variable.named(first_row[variable.name]) for variable in fixed)}."
        )
    blocks += [
        _front_table(front),
        *study_tables.row_command(study, "pareto.csv", front.compromise),
    ]
    return Section(f"The designs along the front{title_ending}", blocks, text.strip())


def _cases_with_front(study: Study) -> list[int]:
    return [case for case, entry in enumerate(study.entries) if entry.get("front_size")]


def _best_table(study: Study) -> Table:
    if not _cases_with_front(study):
        return study_tables.design_table(study, "Nearest designs")
    if len(study.entries) > 1:
        return study_tables.design_table(study, "Each case’s compromise")
    ends = {
        capital(study_words.extreme(study, objective)): study.entries[0]["front_ends"][
            objective.name
        ]
        for objective in study.objectives
    }
    return study_tables.design_table(study, "Compromise (row 1) and ends of the front", ends)


def tables(study: Study) -> Iterator[Table]:
    yield _best_table(study)


def sections(study: Study) -> Iterator[Section]:
    cases = _cases_with_front(study)
    if not cases:
        yield Section("The nearest design", [_best_table(study)])
        yield search_page.where_it_looked(study)
        return
    # The leading case comes first.
    detailed = sorted(cases, key=lambda case: case != study.lead)[:_MOST_DETAILED_CASES]
    if several := len(study.entries) > 1:
        title = f"Fronts by {listing(path.noun for path in study.swept)}"
        note = f"{theme.MOST_SERIES} cases are drawn." if len(cases) > theme.MOST_SERIES else ""
        blocks: list[Block] = [Chart(title, front_figures.all_fronts(study), note)]
        blocks.append(_best_table(study))
        blocks += study_tables.row_command(study, "best.csv", study.lead + 1)
        text = (
            f"{len(detailed)} of the cases follow in detail." if len(detailed) < len(cases) else ""
        )
        yield Section("How the cases compare", blocks, text)
    for case in detailed:
        # The detailed fronts share the number of points that a page may draw.
        front = Front(study, case, MOST_POINTS // len(detailed))
        title_ending = f": {study.case_title(front.entry['case'])}" if several else ""
        text = (
            "On the front, no objective can get better without another getting worse. The "
            "compromise is the design nearest to the best value of each objective. It is only a "
            "suggestion."
        )
        charts: list[Block] = list(_trade_off_charts(front))
        if not several:
            charts.append(_best_table(study))
        yield Section(f"The front{title_ending}", charts, text + _against_given(front))
        yield _along_section(front, title_ending)
