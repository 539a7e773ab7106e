"""What the report of a sweep says and shows.

A sweep evaluates one design for each case. A case is one combination of the values that a study
lists for some inputs, which are named by dotted paths. `study.swept` are the paths with several
values. `study.entries` has each case's results, with its values by path under `case` and its best
design under `best`. `study.lead` is the index of the case that the report's answer describes. That
is the best case by the metric `study.focus`.

`study.column(study.result.best, name)` gives a metric for every case, and `study.results` are the
metrics that tables show. `study.sign` is 1 where less is better and -1 where more is.
`study.coverage` says whether the leading case's plant pays, beside the scenario as given.
"""

from collections.abc import Iterator

import numpy as np

from solvarme.base.wording.numbers import fitted
from solvarme.base.wording.phrases import capital, counted
from solvarme.reports.page import Chart, Section, Table
from solvarme.reports.study import study_tables, study_words
from solvarme.reports.study.figures import sweep_figures
from solvarme.reports.study.figures.study_marks import PUBLISHED
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Study
from solvarme.studies.verdict.leading import varies

_MOST_CHARTS = 8
_MOST_MAPS = 4


# Returns the report's opening sentences, and the detail below them.
def answer(study: Study) -> tuple[str, str]:
    entry, focus = study.entries[study.lead], study.focus
    if entry["best"]["status"] == "infeasible":
        return study_words.no_feasible_design(study), ""
    values, case = study.column(study.result.best, focus.name), study.case_title(entry["case"])
    lead_value, cases = focus.amount(values[study.lead]), counted(len(study.entries), "case")
    detail = f"The numbers below are for {case}."
    if np.isnan(values[study.lead]):
        text = f"No case that meets the limits has a value for {study.the(focus)}."
    elif len(study.entries) == 1:
        text, detail = f"With {case}, {study.the(focus)} is {lead_value}.", ""
    elif not varies(values):
        text = (
            f"{capital(study.the(focus))} does not change between the {cases}: it is {lead_value}."
        )
    else:
        allowed = " within the limits" if study.inputs["constraints"] else ""
        best = study_words.extreme(study, focus)
        text = f"Among {cases}, the {best}{allowed} is {lead_value}, with {case}."
        worst = int(np.nanargmax(study.sign(focus.name) * values))
        if worst != study.lead:
            worst_case = study.case_title(study.entries[worst]["case"])
            worst_value = f"{study.the(focus)} is {focus.amount(values[worst])}"
            detail = f"At the other end {worst_value}, with {worst_case}. {detail}"
    return f"{text} {study.coverage(study.summary['as_given'])}", detail


def charted(study: Study) -> list[Quantity]:
    """List the metrics that are worth a chart, the most important first.

    They are the focus, those with figures from the literature, and those that change between the
    cases. The published ones come after the first three results, so that they are seldom cut off.
    """
    published = [point["name"] for point in study.summary["published"]]
    names = [quantity.name for quantity in study.results]
    names = [study.focus.name, *names[:3], *published, *names[3:]]
    columns = {name: study.column(study.result.best, name) for name in names}
    return [
        study.quantity(name)
        for name, values in columns.items()
        if np.isfinite(values).any()
        and (name == study.focus.name or name in published or varies(values))
    ]


def case_charts(study: Study, metrics: list[Quantity]) -> Iterator[Chart]:
    """Yield curves of the metrics for one swept path, or heat maps and then curves for several."""
    paths, lead = study.swept, study.entries[study.lead]["case"]

    def held_paths_note(*free: Quantity) -> str:
        # The paths that are not on a chart's axes stay at the leading case's values.
        held_values = {path.name: lead[path.name] for path in paths if path not in free}
        return f"With {study.case_title(held_values)}." if held_values else ""

    if len(paths) == 1:
        for metric in metrics[:_MOST_CHARTS]:
            figure = sweep_figures.curve(study, metric, paths[0])
            yield Chart(metric.label.text, figure, wide=len(metrics) == 1)
        return
    for metric in metrics[:_MOST_MAPS]:
        figure = sweep_figures.heat_map(study, metric, *paths[:2])
        label = fitted(metric.label, study.column(study.result.best, metric.name))
        note = held_paths_note(*paths[:2])
        if any(trace.get("name") == PUBLISHED for trace in figure["data"]):
            note += " Published figures are in brackets, or shown on hovering."
        yield Chart(label.heading, figure, note.strip(), wide=len(metrics) == 1)
    for metric in metrics[:1]:
        for path in paths[:_MOST_CHARTS]:
            figure = sweep_figures.curve(study, metric, path)
            yield Chart(
                f"{metric.label.text} by {path.noun}", figure, held_paths_note(path), wide=False
            )


def tables(study: Study) -> Iterator[Table]:
    yield study_tables.design_table(study, "All cases")


def sections(study: Study) -> Iterator[Section]:
    yield Section("How the cases compare", list(case_charts(study, charted(study))))
    command = study_tables.row_command(study, "best.csv", study.lead + 1)
    yield Section("The figures", [*tables(study), *command])
