"""The report on a study, of any kind."""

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
    """List what the study asks: its objectives, limits, variables, alternatives and cases."""
    items = [
        ("Objective", f"the {study_words.extreme(study, objective)}")
        for objective in study.objectives
    ]
    items += [
        ("Limit", constraint_text(constraint, study.known))
        for constraint in study.inputs["constraints"]
    ]
    for variable, keys in zip(study.variables, study.inputs["variables"], strict=True):
        if variable.listed:
            text = f"a choice among {some(list(map(variable.amount, variable.listed)))}"
        else:
            ends = zip(
                ("from", "up to" if None in keys["range"] else "to"), keys["range"], strict=True
            )
            limits = [f"{word} {variable.unrounded(end)}" for word, end in ends if end is not None]
            text = " ".join(limits) or "any value"
            text += f", in steps of {variable.unrounded(keys['step'])}" if keys["step"] else ""
        items.append((variable.label.text, text))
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
            study.input(path, [path], [value]).named(value)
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
    study, kind = study_of(result), result.summary["kind"]
    lead, (name, module) = study.entries[study.lead], _KINDS[kind]
    answer, detail = _answer(study)
    sections = list(module.sections(study))
    if kind == "uncertainty":
        headlines = risk_page.headlines(study)
        sections = sections or [Section("The plant", [study_tables.design_table(study, "Cases")])]
    else:
        as_given = lead.get("as_given", study.summary["as_given"])
        headlines = list(study_tables.headlines(study, as_given))
        if as_given != study.summary["as_given"] and any(
            "as given" in headline.note for headline in headlines
        ):
            detail += " At the top, “as given” is the scenario’s own design in that case."
        if "uncertainty" in lead:
            # The chance to pay comes last, as the ninth or the twelfth headline at most.
            headlines[8 if len(headlines) <= 9 else 11 :] = [risk_page.chance_headline(study)]
        sections[1:1] = risk_page.sections(study)
    sections[:0] = verdict_parts.sections(study)
    sections += cash_section(study.business_case) if study.business_case else ()
    sections.append(Section("Against published figures", list(study_tables.published_table(study))))
    question = _question(study)
    return Page(
        study.title(name),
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
    tables = {"Best": result.best, "Pareto": result.pareto, "Samples": result.samples}
    yield from (_sheet(study, name, table) for name, table in tables.items() if table is not None)


def study_files(*, xlsx: bool = False) -> dict[str, Callable[[StudyOutput, Path], None]]:
    """Return the function that writes each report file, for the `more_files` of `run_plan`."""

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
            page = Page("Report", result.summary["name"], text, [], result.summary["warnings"], [])
            report_files(page, xlsx=xlsx)[path.name](path)

    return dict.fromkeys([REPORT, WORKBOOK] if xlsx else [REPORT], write)
