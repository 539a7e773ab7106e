"""`make docs`: writes the pages of keys and of metrics from their declarations in the source."""

import re
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from solvarme.base.wording.labels import Display, path_label
from solvarme.base.wording.phrases import capital
from solvarme.optimizer.algorithms import ALGORITHMS
from solvarme.readers.settings import (
    DemandEntry,
    Series,
    SeriesEntry,
    TableFile,
    WeatherEntry,
    WeatherFile,
)
from solvarme.scenarios.metrics.declared import FIELD_METRICS, GROUPS, PRODUCER_METRICS
from solvarme.scenarios.schema.collectors import Collector, catalogue
from solvarme.scenarios.schema.price_sets import ListedPart, PriceSet
from solvarme.scenarios.schema.prices import Price
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.scenarios.schema.town_keys import Curve
from solvarme.studies.file.schema import StudyKeys

NOTICE = "<!-- Written by `make docs`. Edit the descriptions in the source instead. -->"
WORDS = {float: "number", int: "whole number", str: "text", bool: "`true`, `false`", Any: "any"}
# Blocks that several keys take, and that are described once.
SHARED = {Collector: "collector", Price: "price", Series: "column", Curve: "curve"}
SHARED |= {PriceSet: "price set", ListedPart: "listed part"}
ELSEWHERE = {WeatherFile: "a file name, or [its keys](scenario-keys.md#weather)"}
ELSEWHERE |= dict.fromkeys(
    (WeatherEntry, DemandEntry, SeriesEntry),
    "a file name, or [a block for one file](input-files.md#several-files)",
)

# The units that `path_label` cannot read from the end of a key's name.
UNITS = {
    "currency": "once subsidy subsidy_cap residual_value investment fixed",
    "currency/year": "yearly upkeep_fixed",
    "currency/unit": "per_unit",
    "currency/unit a year": "upkeep_per_unit",
    "currency/m² a year": "yearly_per_land_m2",
    "currency/kWh": "economics.electricity_price_per_kwh.mean deviation",
    "currency/MWh": "upkeep_per_mwh",
    "share": "albedo availability tracking_loss part_load eta0_b efficiency electric_efficiency "
    "part_load_efficiency max_velocity interval_reduction",
    "W/m²K": "a1",
    "W/m²K²": "a2",
    "J/m²K": "a5",
    "W/m²K⁴": "a8",
    "1/°": "b1_per_deg",
    "1/°²": "b2_per_deg2",
    "s": "time_limit_s",
}
UNIT_OF = {key: unit for unit, keys in UNITS.items() for key in keys.split()}
# A limit beyond this only catches a slip, and is not worth showing.
FAR = 1000

SCENARIO = """\
# Scenario keys

A scenario is a YAML file that describes a town, its plant and its prices. This page lists every \
key that it can have, and any other key is refused. `solvarme init` writes a scenario for you to \
edit. You can change any number in it with `--set dotted.path=value`, or make it a variable of a \
study. [Metrics](metrics.md) lists the results.

These scenarios come with solvarme: {bundled}.

- **A scenario can start from another.** Write `extends: taars`, with a bundled name or a relative \
path. Blocks are merged key by key, and `null` removes what is inherited. If you name a source of \
weather or demand, it replaces the whole inherited source, including the weather's coordinates.
- **File names** are relative to the file in which they stand. On the command line, they are \
relative to the working directory.
- **Shares and rates** have the unit "share", and are written as fractions in a file: 0.03 means \
3%. The browser page of `solvarme serve` takes a number in per cent wherever it shows a % sign.
- **Money** is in the currency of `economics.currency`. In a file, a plain number for a price of \
energy is per kWh. The browser page and the reports can show these prices per MWh.
- **Collector areas** are aperture areas, unless a key says otherwise. Azimuths run clockwise from \
north.

In the tables, `NAME` stands for a name of your choice. A key whose default is "needed" must be \
given. Where the default is empty, the key may be left out, and its description says what is used \
instead, if anything. Very wide limits, which only catch a slip of the unit, are not shown.
"""
STUDY = """\
# Study keys

A study is a YAML file that describes a sweep, a search or an uncertainty run. This page lists \
every key that it can have, and you can change any of them with `--set`. [Studies](studies.md), \
[Uncertainty](uncertainty.md) and [Moving from GenOpt](genopt.md) explain them with examples. \
Objectives and constraints use the names in [Metrics](metrics.md).

In the tables, `NAME` stands for a name of your choice. A key whose default is "needed" must be \
given. Shares are written as fractions, so 0.03 means 3%.
"""
METRICS = """\
# Metrics

A metric is a number that solvarme works out for each design. The result files have all of them \
under the names below, and a study can use any of them in an objective or a constraint.

Money is in the scenario's currency. In result files and studies, a cost of heat is per kWh, and a \
share is a fraction, so 0.2 means 20%. Reports show shares in per cent. "The plan" is the plant \
that the scenario describes, and it is compared with the plant that exists today.

Some metrics have no value for some designs. For example, a plant that gives no solar heat has no \
cost of solar heat. Such a metric is `null` in JSON, empty in CSV and NaN in Python. A design \
without a value for its objective never wins a search.
"""
BALANCES = """\
## The two balances

Two balances hold for every design. The first says where the collected heat goes, and the second \
says what covers the demand.

```text
collected_mwh = solar_mwh + loss_mwh + dumped_mwh + stored_change_mwh + electricity_mwh
demand_mwh    = solar_mwh + ambient_mwh + backup_mwh + heat_pump_electricity_mwh + unmet_mwh
```

The heat that `net_lcoh` counts is `solar_mwh + ambient_mwh + heat_pump_electricity_mwh`, less \
that of the existing plant."""


def is_block(kind):
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def members(kind, rules=()):
    """Each type that a key takes, with the rules that limit it."""
    if get_origin(kind) is Annotated:
        inner, *own = get_args(kind)
        own = [rule for it in own for rule in getattr(it, "metadata", [it])]
        return members(inner, (*own, *rules))
    if get_origin(kind) in (Union, UnionType):
        return [member for part in get_args(kind) for member in members(part, rules)]
    return [] if kind is NoneType else [(kind, rules)]


def limit(rules, name):
    return next((getattr(it, name) for it in reversed(rules) if hasattr(it, name)), None)


def figure(number):
    return f"{number:.10f}".rstrip("0").rstrip(".").replace("-", "−")


def allowed(rules):
    """The range of a number in words, or nothing if its limits do not matter."""
    least, above, most, below = (limit(rules, name) for name in ("ge", "gt", "le", "lt"))
    low, high = above if least is None else least, below if most is None else most
    if low is None or low < -FAR:
        return ""
    if high is None or high > FAR:
        return f" from {figure(low)}" if low >= 1 else " above 0" if above == 0 else ""
    if above is None and below is None:
        return f" from {figure(low)} to {figure(high)}"
    start, end = "at least" if above is None else "above", "at most" if below is None else "below"
    return f", {start} {figure(low)} and {end} {figure(high)}"


def anchor(title):
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


def describe(kind, rules, path, inner):
    """A type in words. Blocks that need a table of their own are added to `inner`."""
    origin, parts = get_origin(kind), get_args(kind)
    if kind in SHARED:
        return f"[{SHARED[kind]}](#a-{anchor(SHARED[kind])})"
    if kind in ELSEWHERE:
        return ELSEWHERE[kind]
    if is_block(kind):
        inner.append((path, kind))
        return f"[block](#{anchor(path)})"
    if origin is Literal:
        return ", ".join(f"`{choice}`" for choice in parts)
    if origin in (list, dict):
        own = f"{path}.NAME" if origin is dict else path
        entry = " or ".join(describe(*it, own, inner) for it in members(parts[-1]))
        count = limit(rules, "min_length")
        fixed = f" of {count}" if count and count == limit(rules, "max_length") else ""
        return f"list{fixed}: {entry}" if origin is list else f"by name: {entry}"
    return WORDS[kind] + allowed(rules)


def in_words(unit):
    return unit.replace("¤", "currency").replace("%", "share")


def unit_of(path):
    key = path.rpartition(".")[2]
    if key.endswith("share"):
        return "share"
    return UNIT_OF.get(path) or UNIT_OF.get(key) or in_words(path_label(key, Display("¤")).unit)


def default(field):
    if field.is_required():
        return "needed"
    if isinstance(field.default, bool):
        return f"`{str(field.default).lower()}`"
    if isinstance(field.default, int | float):
        return f"{field.default:g}"
    return f"`{field.default}`" if isinstance(field.default, str) and field.default else ""


def one_line(text):
    return " ".join((text or "").split()).replace("|", "\\|")


def section(title, path, model, left_out=()):
    """The table of a block's keys, and then those of the blocks inside it."""
    model.model_rebuild()
    inner, lines = [], ["", f"## {title}", ""]
    if model.__doc__ and path:
        lines += [one_line(model.__doc__), ""]
    if issubclass(model, TableFile) and model is not TableFile:
        lines += ["This block also takes [the keys of a file](#a-file).", ""]
        left_out = TableFile.model_fields
    lines += ["| Key | Takes | Unit | Default | Meaning |", "|---|---|---|---|---|"]
    for key, field in model.model_fields.items():
        if key not in left_out:
            assert field.description, f"{model.__name__}.{key} has no docstring"
            own = f"{path}.{key}" if path else key
            kinds = members(field.annotation, field.metadata)
            takes = "; ".join(describe(*kind, own, inner) for kind in kinds)
            cells = [f"`{key}`", takes, unit_of(own), default(field), one_line(field.description)]
            lines.append(f"| {' | '.join(cells)} |")
    return lines + [line for own, block in inner for line in section(f"`{own}`", own, block)]


def scenario_page():
    folder = Path(__file__).parents[1] / "scenarios"
    bundled = ", ".join(sorted(f"`{name}`" for name in (p.stem for p in folder.glob("*.yaml"))))
    lines = [SCENARIO.format(bundled=bundled).rstrip(), *section("At the top", "", Scenario)]
    for model, name in (*SHARED.items(), (TableFile, "file")):
        lines += section(f"A {name}", name, model)
    lines += ["", "## The catalogue of collectors", ""]
    lines += [
        "A field can name any of these collectors. The coefficients refer to the area that is "
        "shown. The file `scenarios/data/collectors.yaml` has every coefficient and its source.",
        "",
        "| Name | Kind | Area | η0 | a1, W/m²K | a2, W/m²K² |",
        "|---|---|---|--:|--:|--:|",
    ]
    for name, entry in catalogue().items():
        cells = [entry.get(key, 0) for key in ("kind", "area_basis", "eta0_b", "a1", "a2")]
        lines.append(f"| `{name}` | {' | '.join(map(str, cells))} |")
    return lines


def study_page():
    lines, users = [STUDY.rstrip(), *section("At the top", "", StudyKeys)], {}
    for name, algorithm in ALGORITHMS.items():
        if algorithm.options.model_fields:
            users.setdefault(algorithm.options, []).append(f"`{name}`")
    for options, names in users.items():
        lines += section(f"`algorithm` with {', '.join(names)}", "", options)
    return lines


def metric_table(title, metrics, part=""):
    lines = ["", f"## {title}", ""]
    if part:
        lines += [f"Write the {part}'s name in place of `{part.upper()}`.", ""]
    lines += ["| Name | In reports | Unit | Definition |", "|---|---|---|---|"]
    for it in metrics:
        name = f"{part.upper()}.{it.name}" if part else it.name
        cells = [f"`{name}`", capital(it.text), in_words(it.unit), one_line(it.definition)]
        lines.append(f"| {' | '.join(cells)} |")
    return lines


def metrics_page():
    lines = [METRICS.rstrip()]
    for title, metrics in GROUPS.items():
        lines += metric_table(title, metrics)
    lines += metric_table("For each field", FIELD_METRICS.values(), "field")
    lines += metric_table("For each producer", PRODUCER_METRICS.values(), "producer")
    return [*lines, "", BALANCES]


def pages():
    written = {
        "scenario-keys.md": scenario_page(),
        "study-keys.md": study_page(),
        "metrics.md": metrics_page(),
    }
    return {name: "\n".join([NOTICE, "", *lines, ""]) for name, lines in written.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")
