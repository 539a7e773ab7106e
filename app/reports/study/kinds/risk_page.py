"""What a report says and shows of uncertainty: alone, or for the best design of a search.

A `risk` is a case's `uncertainty` in the summary. A `spread` is one metric's percentiles and mean,
from the `statistics` of a risk.

A risk also has the number of `samples`, the chance of a positive net present value under the key
`CHANCE`, and `sobol`: each input's share of a metric's variance, by metric and input. P10 is the
value that a tenth of the samples lie below.

A case is one combination of the values that a study lists for some inputs, which are named by
dotted paths. `study.entries` has each case's results, with its values by path under `case` and its
best design under `best`. `study.lead` is the index of the case that the report's answer describes.
`study.known` has each metric by name, as a `Quantity` that formats its values. `net_lcoh` is the
levelised cost of solar heat, and `study.shown` names its form after subsidy and tax, where those
apply. `with_role` lists the metrics that are declared to be headlines, or to be sampled.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solvarme.base.wording.labels import Label
from solvarme.base.wording.numbers import amount, fitted, has_value, span
from solvarme.base.wording.phrases import counted
from solvarme.optimizer.expressions import name_pattern
from solvarme.reports.page import Block, Chart, Headline, Section, Table, Value
from solvarme.reports.study import study_tables, study_words
from solvarme.reports.study.figures import risk_figures
from solvarme.reports.study.quantities import Quantity
from solvarme.reports.study.study import Study
from solvarme.scenarios.metrics.lookup import CHANCE, metric_label, with_role
from solvarme.scenarios.metrics.metric import Role

_CHANCE_LABEL = metric_label(CHANCE)
_SAMPLED = with_role(Role.SAMPLED)
_DRAWN = [name for name in _SAMPLED if name in with_role(Role.HEADLINE)]
_STATISTICS = (*risk_figures.PERCENTILES, "mean")


def _chance_label(chance: float) -> Label:
    """Return a label with the digits that keep a risk from being rounded to a certainty."""
    decimals = 0
    while 0 < chance < 1 and round(100 * chance, decimals) in (0, 100):
        decimals += 1
    return replace(_CHANCE_LABEL, decimals=decimals)


def _chance_sentence(study: Study, risk: Mapping[str, Any]) -> str:
    wins, count = round(risk[CHANCE] * risk["samples"]), risk["samples"]
    share = amount(_chance_label(risk[CHANCE]), risk[CHANCE])
    beats = "The plan beats the existing plant" if study.has_existing else "Solar beats the backup"
    return f"{beats} in {wins:,} of {counted(count, 'sample')} ({share})."


def _p10_to_p90(quantity: Quantity, spread: Mapping[str, Any]) -> str:
    if has_value(spread["p90"]):
        return span(quantity.label, spread["p10"], spread["p90"])
    return f"{quantity.amount(spread['p10'])} or more"


# Returns the report's opening sentences, and the detail below them.
def answer(study: Study) -> tuple[str, str]:
    entry = study.entries[study.lead]
    if "uncertainty" not in entry:
        return "The plant is impossible in some samples, so it has no statistics.", ""
    risk, names = entry["uncertainty"], (study.shown("net_lcoh"), "solar_fraction", "npv")
    cost, share, npv = (study.known[name] for name in names)
    costs, shares, values = (risk["statistics"][name] for name in names)
    if study.has_existing:
        text = (
            f"The net present value is about {npv.amount(values['p50'])} (P50), and "
            f"{_p10_to_p90(npv, values)} in eight samples out of ten."
        )
    elif has_value(costs["p50"]):
        subject = "Solar heat" if cost.name == "net_lcoh" else "After subsidy and tax, solar heat"
        text = (
            f"{subject} costs about {cost.amount(costs['p50'])} (P50), and "
            f"{_p10_to_p90(cost, costs)} in eight samples out of ten; it covers "
            f"{_p10_to_p90(share, shares)} of the demand."
        )
    else:
        return (
            f"The plant delivers no solar heat in most samples. {_chance_sentence(study, risk)}",
            "",
        )
    text += f" {_chance_sentence(study, risk)}"
    details = [f"The plant has {study.what_to_build()}."]
    # This says what the plant costs and whether it pays, with no input sampled.
    if verdict := study.coverage(as_given=None):
        details.append(verdict)
    if study.paths:
        details.append(f"The numbers here are for {study.case_title(entry['case'])}.")
    if len(indices := risk["sobol"].get("npv", {})) > 1:
        main = max(indices, key=lambda name: indices[name]["total_order"]).replace("_", " ")
        details.append(f"The input that moves its net present value most is “{main}”.")
    return text, " ".join(details)


def chance_headline(study: Study) -> Headline:
    risk = study.entries[study.lead]["uncertainty"]
    source = ("cases", study.lead, "uncertainty", CHANCE)
    return Headline(
        _chance_label(risk[CHANCE]), risk[CHANCE], source, "a net present value above zero"
    )


def headlines(study: Study) -> list[Headline]:
    if not (risk := study.entries[study.lead].get("uncertainty")):
        return list(study_tables.headlines(study, None))
    headline_list = [chance_headline(study)]
    # The chance takes one place, so the last of the usual headlines, the land, is left out.
    for name in filter(study.known.get, map(study.shown, with_role(Role.HEADLINE)[:-1])):
        quantity, spread = study.known[name], risk["statistics"][name]
        label = replace(quantity.label, text=f"{quantity.label.text} (P50)")
        source = ("cases", study.lead, "uncertainty", "statistics", name, "p50")
        note = f"P10 to P90: {_p10_to_p90(quantity, spread)}" if has_value(spread["p10"]) else ""
        headline_list.append(Headline(label, spread["p50"], source, note))
    return headline_list


def _usual_and_goal_metrics(
    study: Study, usual: list[str], risk: Mapping[str, Any]
) -> list[Quantity]:
    """List the `usual` metrics, and those of which an objective or a limit names a statistic."""
    # `signs` is keyed by the objectives' names. A statistic is named as in `net_lcoh.p90`.
    goals = " ".join([*study.signs, *study.inputs["constraints"]])
    metrics = (
        statistic.rpartition(".")[0] for statistic in name_pattern(study.known).findall(goals)
    )
    named = [name for name in metrics if name in risk["statistics"]]
    return [
        study.known[name]
        for name in dict.fromkeys([*map(study.shown, usual), *named])
        if name in study.known
    ]


def _statistics_table(study: Study, risk: Mapping[str, Any]) -> Table:
    rows = []
    for entry in (entry for entry in study.entries if "uncertainty" in entry):
        for quantity in _usual_and_goal_metrics(
            study, with_role(Role.SAMPLED, Role.HEADLINE), entry["uncertainty"]
        ):
            spread = entry["uncertainty"]["statistics"][quantity.name]
            values = [*map(spread.get, _STATISTICS), entry["best"]["metrics"][quantity.name]]
            label = fitted(quantity.label, values)
            case = study_tables.case_cells(study, entry["case"])
            rows.append([*case, label.heading, *(Value(label, value) for value in values)])
    names = ("Quantity", "P10", "P50", "P90", "Mean", "Inputs as given")
    note = "A sample without a value, such as a payback that never comes, counts as the highest."
    note += " One without an internal rate of return counts as the lowest."
    columns = [*(path.label for path in study.paths), *map(Label, names)]
    if len(study.entries) == 1:
        note += f" {_chance_sentence(study, risk)}"
    note += study_words.optimum_note(study)
    return Table("Percentiles", columns, rows, f"{risk['convention']} {note}")


def _distributions(study: Study, risk: Mapping[str, Any]) -> Iterator[Chart]:
    samples = risk_figures.samples_of(study, study.lead)
    for quantity in _usual_and_goal_metrics(study, _DRAWN, risk):
        if np.isfinite(samples[quantity.name].to_numpy(float)).any():
            figure = risk_figures.distribution(study, quantity, study.lead)
            # The bars' heights are per cent of all samples, so what they lack was not drawn.
            left_out = round(len(samples) * (1 - sum(figure["data"][0]["y"]) / 100))
            note = _chance_sentence(study, risk) if quantity.name == "npv" else ""
            if left_out:
                count = counted(left_out, "sample")
                note = f"Not drawn: {count} far above these, or without a value. {note}"
            yield Chart(f"{quantity.label.text} over the samples", figure, note, wide=False)


def _blocks_by_case(study: Study) -> Iterator[Block]:
    assessed = [entry for entry in study.entries if "uncertainty" in entry]
    for quantity in (study.known[name] for name in (study.shown("net_lcoh"), "npv")):
        if any(
            has_value(entry["uncertainty"]["statistics"][quantity.name]["p50"])
            for entry in assessed
        ):
            figure = risk_figures.spread_by_case(study, quantity)
            most = risk_figures.MOST_CASES
            note = f"The first {most} cases are shown." if len(assessed) > most else ""
            yield Chart(f"{quantity.label.text} by case", figure, note, wide=False)
    yield _chance_table(study)


def _chance_table(study: Study) -> Table:
    rows = []
    for entry in study.entries:
        if "uncertainty" in entry:
            chance = entry["uncertainty"][CHANCE]
            case = study_tables.case_cells(study, entry["case"])
            rows.append([*case, Value(_chance_label(chance), chance)])
    return Table(
        "Chance to pay",
        [*(path.label for path in study.paths), _CHANCE_LABEL],
        rows,
        study_words.optimum_note(study).strip(),
        wide=False,
    )


def _metrics_with_indices(study: Study, risk: Mapping[str, Any]) -> list[Quantity]:
    shown = _usual_and_goal_metrics(study, _SAMPLED, risk)
    # Shares of the variance tell something only where several inputs are uncertain.
    return [metric for metric in shown if len(risk["sobol"].get(metric.name, ())) > 1]


def _sobol_table(study: Study, risk: Mapping[str, Any]) -> Iterator[Table]:
    if shown := _metrics_with_indices(study, risk):
        indices = [risk["sobol"][metric.name] for metric in shown]
        names = sorted(indices[0], key=lambda name: -indices[0][name]["total_order"])
        rows = [[name, *(by_input[name]["total_order"] for by_input in indices)] for name in names]
        columns = [Label("Input"), *(Label(metric.label.text, "%", 0) for metric in shown)]
        note = (
            "The shares are total-order Sobol indices: an effect that several inputs have "
            "together counts for each of them."
        )
        yield Table("What matters: share of the variance", columns, rows, note)


def tables(study: Study) -> Iterator[Table]:
    if risk := study.entries[study.lead].get("uncertainty"):
        yield _statistics_table(study, risk)
        if len(study.entries) > 1:
            yield _chance_table(study)
        yield from _sobol_table(study, risk)


def sections(study: Study) -> Iterator[Section]:
    entry, several = study.entries[study.lead], len(study.entries) > 1
    if several and any("uncertainty" in other_entry for other_entry in study.entries):
        yield Section("How sure each case is", list(_blocks_by_case(study)))
    if not (risk := entry.get("uncertainty")):
        return
    subject = {"search": "the best design", "front": "the compromise"}.get(study.summary["kind"])
    case = f" The charts are for {study.case_title(entry['case'])}." if several else ""
    blocks: list[Block] = [*_distributions(study, risk), _statistics_table(study, risk)]
    yield Section(
        f"How sure {subject or 'the result'} is",
        blocks,
        (case + study_words.optimum_note(study)).strip(),
    )
    charts = [
        Chart(
            f"What moves the {metric.noun}",
            risk_figures.sobol_indices(study, metric, study.lead),
            wide=False,
        )
        for metric in _metrics_with_indices(study, risk)
    ]
    text = (
        "Sobol indices: each input’s share of a figure’s variance, alone (first order) and with "
        "its joint effects with other inputs (total order). Totals can sum to more than 100%."
    )
    yield Section("What matters most", [*charts, *_sobol_table(study, risk)], text + case)
