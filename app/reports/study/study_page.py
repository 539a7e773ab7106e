"""The report on a study, of any kind.

A case is one combination of the values that a study lists for some inputs, which are named by
dotted paths. Within each case, the variables are searched. An alternative is a named plan that is
run as a case. The kind of a study is a sweep (cases alone), a search (one objective), a front
(several) or an uncertainty run (sampled inputs).

`study` wraps the result's summary. `study.entries` has each case's results, with its values by path
under `case` and its best design under `best`. `study.lead` is the index of the case that the
report's answer describes. `study.inputs` records the study file's keys. `study.paths`,
`study.variables` and `study.objectives` are quantities, and `study.known` has the metrics and
variables by name. A quantity has a label and perhaps `listed` values. It formats a value with its
unit by `amount`, with all digits by `unrounded`, and with its own name by `named`.

`verdict_parts` adds what a study of plants recommends: its alternatives ranked, or to build
nothing.
"""

import logging
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

from solvarme.base.wording.labels import Label
from solvarme.base.wording.phrases import capital, counted, listing, some
from solvarme.reports.business.sections import cash_section
from solvarme.reports.files import REPORT, WORKBOOK, report_files
from solvarme.reports.page import Facts, Page, Section, Table
from solvarme.reports.study import study_tables, study_words, verdict_parts
from solvarme.reports.study.kinds import front_page, risk_page, search_page, sweep_page
from solvarme.reports.study.plant_study import study_of
from solvarme.reports.study.quantities import constraint_text
from solvarme.reports.study.study import Study
from solvarme.studies.output.result import StudyOutput

_KINDS = {
    "sweep": ("Sweep report", sweep_page),
    "search": ("Search report", search_page),
    "front": ("Trade-off report", front_page),
    "uncertainty": ("Uncertainty report", risk_page),
}
"""Each kind's name of its report, and the module with its `answer`, `tables` and `sections`."""

log = logging.getLogger(__name__)


def _question(study: Study) -> Facts:
    """List what the study asks: its objectives, limits, variables, alternatives and cases.

    Each item is a name and a text, such as "Tilt" and "from 20° to 50°, in steps of 5°".
    """
    items = [
        # `extreme` gives words such as "lowest cost of heat".
        ("Objective", f"the {study_words.extreme(study, objective)}")
        for objective in study.objectives
    ]
    items += [
        ("Limit", constraint_text(constraint, study.known))
        for constraint in study.inputs["constraints"]
    ]
    for variable, declaration in zip(study.variables, study.inputs["variables"], strict=True):
        if variable.listed:
            # `some` joins texts, and cuts a long list short with "and 5 more".
            text = f"a choice among {some(list(map(variable.amount, variable.listed)))}"
        else:
            # The range is a low and a high end, and an end that is None is open.
            ends = zip(
                ("from", "up to" if None in declaration["range"] else "to"),
                declaration["range"],
                strict=True,
            )
            limits = [f"{word} {variable.unrounded(end)}" for word, end in ends if end is not None]
            text = " ".join(limits) or "any value"
            text += (
                f", in steps of {variable.unrounded(declaration['step'])}"
                if declaration["step"]
                else ""
            )
        items.append((variable.label.text, text))
    # An alternative names the `variables` that it searches (None for all), may narrow their
    # `ranges`, and may `set` inputs to fixed values.
    for alternative in study.inputs.get("alternatives", ()):
        names = (
            [variable.name for variable in study.variables]
            if alternative["variables"] is None
            else alternative["variables"]
        )
        clauses = (
            [f"searches {listing(study.the_variable(name) for name in names)}"] if names else []
        )
        for name, narrowed_range in alternative.get("ranges", {}).items():
            low, high = map(study.known[name].unrounded, narrowed_range)
            clauses.append(f"keeps {study.the_variable(name)} between {low} and {high}")
        clauses += [
            # Make a quantity of this one path and value, to word it as in "tilt 35°".
            study.input(path, paths=[path], listed=[value]).named(value)
            for path, value in alternative["set"].items()
        ]
        items.append(
            (f"Alternative “{alternative['name']}”", "; ".join(clauses) or "the scenario as given")
        )
    # With alternatives, the last path is the one that names them.
    for path in study.paths[: -1 if "alternatives" in study.inputs else None]:
        items.append((path.label.text, f"a case for {some(list(map(path.amount, path.listed)))}"))
    return Facts("The study", items, wide=True)


def _provenance(study: Study) -> list[tuple[str, str]]:
    summary = study.summary
    work = counted(summary["evaluations"], "design")
    if study.variables:
        work += f", chosen by the algorithm “{study.inputs['algorithm']['name']}”"
    return [*study.provenance(), ("Evaluated", work), ("Seed", str(summary["seed"]))]


def _answer(study: Study) -> tuple[str, str]:
    """Return the answer, and the detail that stands below it in smaller type."""
    return verdict_parts.answer(study) or _KINDS[study.summary["kind"]][1].answer(study)


def study_answer(study: Study) -> str:
    return _answer(study)[0].strip()


def main_tables(study: Study) -> Iterator[Table]:
    """Yield those of the report's tables that the terminal shows too."""
    module = _KINDS[study.summary["kind"]][1]
    yield from verdict_parts.tables(study)
    yield from module.tables(study)
    if module is not risk_page:
        yield from risk_page.tables(study)
    yield from study_tables.published_table(study)


def study_page(result: StudyOutput) -> Page:
    """Put together a study's report: answer, headlines, warnings, sections and assumptions.

    The headlines are the numbers at the top. The sections run from the recommendation, over those
    of the study's kind, to the cash flow and any published figures.
    """
    study, kind = study_of(result), result.summary["kind"]
    lead_entry, (report_name, module) = study.entries[study.lead], _KINDS[kind]
    answer, detail = _answer(study)
    sections = list(module.sections(study))
    if kind == "uncertainty":
        headlines = risk_page.headlines(study)
        sections = sections or [Section("The plant", [study_tables.design_table(study, "Cases")])]
    else:
        # The headlines compare with the scenario's own design, before any search. A search
        # evaluates that design in each case, and the summary has it with no case applied.
        as_given = lead_entry.get("as_given", study.summary["as_given"])
        headlines = list(study_tables.headlines(study, as_given))
        if as_given != study.summary["as_given"] and any(
            "as given" in headline.note for headline in headlines
        ):
            detail += " At the top, “as given” is the scenario’s own design in that case."
        if study.is_uncertain:
            detail += " A figure that names no statistic is for the inputs as given."
        # Only the optimum is sampled, so its chance must not stand among another plan's figures.
        if "uncertainty" in lead_entry and not study.describes_nearest:
            # The chance to pay comes last. Nine or twelve headlines fill the page's rows, so it
            # takes the place of the ninth of nine, or of the twelfth.
            headlines[8 if len(headlines) <= 9 else 11 :] = [risk_page.chance_headline(study)]
        # The sections on uncertainty, if any, follow the kind's first section.
        sections[1:1] = risk_page.sections(study)
    # The recommendation goes before all others.
    sections[:0] = verdict_parts.sections(study)
    sections += cash_section(study.business_case) if study.business_case else ()
    sections.append(Section("Against published figures", list(study_tables.published_table(study))))
    question = _question(study)
    return Page(
        study.title(report_name),
        capital(result.summary["name"]),
        answer.strip(),
        headlines,
        list(study_words.warnings(study)),
        sections,
        [question, *study.assumptions()] if question.items else study.assumptions(),
        _provenance(study),
        f"{detail} {study.prices()}".strip(),
    )


def _sheet(study: Study, title: str, table: pd.DataFrame) -> Table:
    """Turn one of the result's tables into a sheet, with numbered rows and labelled columns."""
    known = {
        quantity.name: quantity for quantity in (*study.paths, *study.objectives)
    } | study.known
    labels = [
        known[column].label if column in known else Label(capital(column)) for column in table
    ]
    rows = [[row, *values] for row, values in enumerate(table.to_numpy(object).tolist(), 1)]
    return Table(title, [Label("Row", "", 0), *labels], rows)


def study_sheets(result: StudyOutput) -> Iterator[Table]:
    study = study_of(result)
    # The workbook also holds each case's best design, the fronts and the uncertainty samples.
    tables = {"Best": result.best, "Pareto": result.pareto, "Samples": result.samples}
    yield from (_sheet(study, name, table) for name, table in tables.items() if table is not None)


def study_files(*, xlsx: bool = False) -> dict[str, Callable[[StudyOutput, Path], None]]:
    """Return the function that writes each report file, by the file's name.

    A study calls each with its result and the file's path, as it fills its result folder. `xlsx`
    adds the workbook. If the report cannot be drawn, a page that says so is written in its place.
    """

    def write(result: StudyOutput, path: Path) -> None:
        try:
            files = report_files(study_page(result), xlsx=xlsx, more_sheets=study_sheets(result))
            files[path.name](path)
        except OSError:
            raise
        except Exception as error:
            # Files are written together, and a fault in a chart must not cost hours of results.
            text = f"The report could not be drawn ({error!r}). The tables are complete."
            log.warning("%s", text)
            page = Page(
                "Report",
                result.summary["name"],
                text,
                headlines=[],
                warnings=result.summary["warnings"],
                sections=[],
            )
            report_files(page, xlsx=xlsx)[path.name](path)

    return dict.fromkeys([REPORT, WORKBOOK] if xlsx else [REPORT], write)
