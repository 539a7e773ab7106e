"""From a row of a study's table to that plant's own simulation.

A row is one design that the study evaluated. Its plant is the scenario that the study's
`summary.json` records, with the row's values set. Changes and overrides are values by dotted path,
such as `storage.volume_m3`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from solvarme.base.config.paths import is_within, value_at
from solvarme.base.errors import InputError, option
from solvarme.base.wording.notices import Notice, notice
from solvarme.base.wording.phrases import shortened
from solvarme.reports.plant.plant_page import Origin
from solvarme.scenarios.loading.conversions import for_scales
from solvarme.scenarios.loading.load import override, recorded_scenario
from solvarme.scenarios.metrics.lookup import with_role
from solvarme.scenarios.metrics.metric import Role
from solvarme.scenarios.schema.names import own_names, spelt_paths
from solvarme.scenarios.schema.rules import missing_files
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.simulation import PlantYear, simulate_year
from solvarme.studies.output.result import StudyOutput, read_result
from solvarme.studies.storing.data_files import with_moved_files

TABLES = ("best.csv", "pareto.csv", "designs.csv")

_TOLERANCE = 1e-6


def _read_row(path: Path, number: int) -> tuple[StudyOutput, dict[str, Any], dict[str, Any]]:
    """Return the study, a row of its table, and the changes to its scenario that give the row.

    `path` is the table's file, and `number` counts its rows from 1.
    """
    if path.name not in TABLES:
        raise InputError(f"{path}: is not a study's table; name its {' or '.join(TABLES)}")
    if not path.is_file():
        raise InputError(f"{path}: no such file; name a table that `solvarme run` wrote")
    try:
        study = read_result(path.parent)
        if "scenario" not in study.summary["inputs"]["subject"]:
            raise InputError(f"{path}: is from another simulator, so its rows are not plants")
        table = getattr(study, path.stem)
        if not 1 <= number <= len(table):
            advice = f"give 1 to {len(table)}, where 1 is the row below the heading"
            advice = advice if len(table) else f"{path} has no rows"
            raise InputError(f"{option('row')} {number}: {advice}")
        row = table.iloc[[number - 1]].to_dict("records")[0]
        if row["status"] == "failed":
            raise InputError(f"{path}: row {number} failed, and is no plant; choose another")
        return study, row, study.overrides(row)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, StopIteration):
        raise InputError(
            f"{path}: does not fit the summary.json beside it; if it was edited or "
            "saved by a spreadsheet, restore it or run the study again"
        ) from None


def _disagreement(
    result: PlantYear, row: Mapping[str, Any], study: StudyOutput
) -> Iterator[Notice]:
    """Yield a warning if the plant's headline metrics differ from those in the study's row.

    The headline metrics are the few that a report leads with. The warning blames the data files
    whose checksums the study did not record, if there are any.
    """
    pairs = [(result.metrics[name], row.get(name)) for name in with_role(Role.HEADLINE)]
    if any(isinstance(old, float) and abs(new - old) > _TOLERANCE * abs(old) for new, old in pairs):
        recorded = str(study.summary["inputs"])
        changed = [
            Path(path).name
            for path, checksum in result.inputs["checksums"].items()
            if checksum not in recorded
        ]
        cause = ", ".join(changed) or "the table or the release of solvarme"
        yield notice("row_differs", cause=cause)


def _with_changes(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """Apply the user's changes. If that fails while data files are lost, report those files."""
    lost = [
        f"{rule.key}: the study read {value_at(scenario, rule.key)}, and no file of that name and "
        f"content is there or near the results; name one with {option('overrides')} {rule.key}=FILE"
        # Each `rule` is a broken one, whose `key` names a file that is not there.
        for rule in missing_files(scenario)
        if not any(is_within(rule.key, path) for path in changes)
    ]
    try:
        return override(scenario, changes)
    except InputError as error:
        raise InputError(*(lost or error.faults)) from None


def simulate_row(path: Path, number: int, changes: Mapping[str, Any]) -> tuple[PlantYear, Origin]:
    """Simulate the plant in a row of a study's table, with any further changes.

    Rows count from 1. The `Origin` tells the report where the plant came from.
    """
    study, row, overrides = _read_row(path, number)
    summary = study.summary
    keys = with_moved_files(
        summary["inputs"]["subject"]["scenario"], summary["inputs"], path.parent
    )
    # The rules wait for the changes, which may replace a file that is lost.
    scenario = recorded_scenario(keys, path.with_name("summary.json"), with_rules=False)
    name = f"{shortened(scenario.name, 80)}: {shortened(summary['name'], 80)}, row {number}"
    # Give the user's paths the letter case that the scenario has.
    changes = spelt_paths(changes, own_names(scenario))
    # Whether a built-in price is converted to the scenario's currency depends on its scale, which
    # the row may set.
    scenario = for_scales(scenario, {path: [value] for path, value in overrides.items()})
    scenario = override(scenario, overrides | {"name": name}, with_rules=False)
    result = simulate_year(_with_changes(scenario, changes))
    description = f"row {number} of {path.name}, from the study “{summary['name']}”"
    if changes:
        description += f", with {', '.join(changes)} changed"
    else:
        result = replace(result, notices=[*_disagreement(result, row, study), *result.notices])
    # `as_given` is the study's scenario with nothing changed, for the report to compare with.
    return result, Origin(description, summary["as_given"]["metrics"])
