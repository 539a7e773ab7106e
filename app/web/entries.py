"""A scenario's key as an entry of a form, made from the schema."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from solvarme.base.config.checking import forms_at
from solvarme.base.config.documents import Data
from solvarme.base.config.paths import value_at
from solvarme.base.config.yaml_writing import yaml_value
from solvarme.base.wording.labels import Display, Label, choice_name, path_label
from solvarme.base.wording.numbers import has_value
from solvarme.scenarios.schema.collectors import Collector, catalogue
from solvarme.scenarios.schema.prices import Price
from solvarme.scenarios.schema.scenario import Scenario

Entry = dict[str, Any]
Option = tuple[str, str]
"""What is typed for it, and what it is called."""


def display_in(keys: Data) -> Display:
    """For keys that may have faults."""
    said = (value_at(keys, f"economics.{key}") for key in ("currency", "show_per"))
    defaults = Scenario.model_fields["economics"].default
    currency, per = said
    return Display(str(currency or defaults.currency), str(per or defaults.show_per))


def label_at(keys: Data, path: str, block: str = "") -> Label:
    """Without the words of the block that it is shown in."""
    own = path.removeprefix(f"{block}.") if block else path.rpartition(".")[2]
    label = path_label(own, display_in(keys))
    return replace(label, unit="%") if own.endswith("share") else label


def forms_of(path: str) -> list[Any]:
    found = forms_at(Scenario, path.split(".") if path else ())
    return [form for form in found if form is not type(None)]


def _is_block(form: Any) -> bool:
    return isinstance(form, type) and issubclass(form, BaseModel)


def _field(path: str) -> Any:
    block, _, key = path.rpartition(".")
    models = filter(_is_block, forms_of(block))
    return next((it.model_fields[key] for it in models if key in it.model_fields), None)


def is_text(path: str) -> bool:
    return forms_of(path) == [str]


def is_monthly(path: str) -> bool:
    return path.startswith("weather.monthly.") or path == "network.demand.monthly_mwh"


def paths_in(block: str, but: Collection[str] = ()) -> Iterator[str]:
    """Those of a block's keys. A key that is always a block stands for its own keys."""
    model = next(filter(_is_block, reversed(forms_of(block))))
    for key in model.model_fields:
        path = f"{block}.{key}" if block else key
        if key in but:
            continue
        (first, *others) = forms_of(path)
        if _is_block(first) and not others and first not in (Price, Collector):
            yield from paths_in(path)
        else:
            yield path


def as_typed(value: Any, scale: float) -> str:
    if has_value(value):
        return f"{value * scale:.12g}"
    if isinstance(value, list) and all(map(has_value, value)):
        return " ".join(as_typed(it, scale) for it in value)
    return "" if value is None else value if isinstance(value, str) else yaml_value(value)


def _options(path: str) -> list[Option]:
    forms = forms_of(path)
    if Collector in forms:
        return [
            (name, f"{name} ({Collector.model_validate(name).traits.plural})")
            for name in catalogue()
        ]
    if bool in forms:
        return [("true", "yes"), ("false", "no")]
    words = [word for form in forms if get_origin(form) is Literal for word in get_args(form)]
    return [] if float in forms else [(it, choice_name(it)) for it in words]


def entry(keys: Data, path: str, block: str = "", options: list[Option] | None = None) -> Entry:
    field, label, value = _field(path), label_at(keys, path, block), value_at(keys, path)
    text, options = as_typed(value, label.scale), options or _options(path)
    plain = field and isinstance(field.default, str | int | float)
    default = as_typed(field.default, label.scale) if plain else ""
    if options and text and text not in dict(options):
        options = [*options, (text, str(value_at(value, "name") or text))]
    kind = "choice" if options else "months" if is_monthly(path) else "text"
    return {
        "path": path,
        "kind": kind,
        "label": label.text,
        "unit": label.unit,
        "help": " ".join(((field and field.description) or "").replace("`", "").split()),
        "text": [as_typed(it, 1) for it in value]
        if kind == "months" and isinstance(value, list)
        else text,
        "default": dict(options).get(default, default),
        "required": bool(field and field.is_required()),
        "options": options,
    }
