"""A scenario's key as an entry of a form, made from the schema.

An *entry* describes one box of a form to the browser. `keys` are the unchecked keys of the scenario
that the user edits, and `path` is a key's dotted path. A *block* is a group of keys, which the
schema declares as a pydantic class. In the names here, the *forms* of a key are the types that it
allows.
"""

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
from solvarme.scenarios.schema.built import UNSET
from solvarme.scenarios.schema.collectors import Collector, catalogue
from solvarme.scenarios.schema.prices import Price
from solvarme.scenarios.schema.scenario import PART_CLASSES, Scenario

Entry = dict[str, Any]
Option = tuple[str, str]
"""One choice in a list: the text that is sent for it, and the text that is shown."""


def display_in(keys: Data) -> Display:
    """Return how money is shown, for keys that may have faults."""
    currency, per = value_at(keys, "economics.currency"), value_at(keys, "economics.show_per")
    defaults = Scenario.model_fields["economics"].default
    return Display(str(currency or defaults.currency), str(per or defaults.show_per))


def label_at(keys: Data, path: str, block: str = "") -> Label:
    """Label the key at `path`, without the words of the block that it is shown in."""
    inner_path = path.removeprefix(f"{block}.") if block else path.rpartition(".")[2]
    label = path_label(inner_path, display_in(keys))
    return replace(label, unit="%") if inner_path.endswith("share") else label


def forms_of(path: str) -> list[Any]:
    """List the types that the schema allows at a path, apart from None."""
    forms = forms_at(Scenario, path.split(".") if path else ())
    return [form for form in forms if form is not type(None)]


def _is_block(form: Any) -> bool:
    return isinstance(form, type) and issubclass(form, BaseModel)


def _schema_field(path: str) -> Any:
    # Find pydantic's declaration of the key, with its default and description, or else None.
    block, _, key = path.rpartition(".")
    models = filter(_is_block, forms_of(block))
    return next((model.model_fields[key] for model in models if key in model.model_fields), None)


def is_text(path: str) -> bool:
    return forms_of(path) == [str]


def is_monthly(path: str) -> bool:
    return path.startswith("weather.monthly.") or path == "network.demand.monthly_mwh"


def paths_in(block: str, but: Collection[str] = ()) -> Iterator[str]:
    """Yield the paths of a block's keys, except those in `but`.

    A key that is always a block stands for its own keys, unless it is a price or a collector.
    """
    model = next(filter(_is_block, reversed(forms_of(block))))
    for key in model.model_fields:
        path = f"{block}.{key}" if block else key
        if key in but:
            continue
        first_form, *other_forms = forms_of(path)
        if _is_block(first_form) and not other_forms and first_form not in (Price, Collector):
            yield from paths_in(path)
        else:
            yield path


def as_typed(value: Any, scale: float) -> str:
    """Write a value as a user would type it, with its numbers multiplied by `scale`."""
    if has_value(value):
        return f"{value * scale:.12g}"
    if isinstance(value, list) and all(map(has_value, value)):
        return " ".join(as_typed(item, scale) for item in value)
    return "" if value is None else value if isinstance(value, str) else yaml_value(value)


def _options(path: str) -> list[Option]:
    """List the choices for a key's drop-down list, or none if its value is typed."""
    forms = forms_of(path)
    if Collector in forms:
        return [
            (name, f"{name} ({Collector.model_validate(name).traits.plural})")
            for name in catalogue()
        ]
    if bool in forms:
        return [("true", "yes"), ("false", "no")]
    words = [word for form in forms if get_origin(form) is Literal for word in get_args(form)]
    if float in forms or words == [UNSET]:
        return []
    return [(word, choice_name(word)) for word in words]


def _default_decides(path: str) -> bool:
    """Whether the schema's default is used if the key is left out, and not one from elsewhere."""
    block, _, key = path.rpartition(".")
    return block not in PART_CLASSES or key not in PART_CLASSES[block].spec.shown_defaults


def entry(keys: Data, path: str, block: str = "", options: list[Option] | None = None) -> Entry:
    """Describe the box for one key to the browser: its label, help, text, default and choices.

    `block` is the path of the form that the box stands in. `options` replaces the schema's choices.
    """
    field, label, value = _schema_field(path), label_at(keys, path, block), value_at(keys, path)
    text, options = as_typed(value, label.scale), options or _options(path)
    has_plain_default = field and isinstance(field.default, str | int | float)
    default = (
        as_typed(field.default, label.scale) if has_plain_default and _default_decides(path) else ""
    )
    if options and text and text not in dict(options):
        options = [*options, (text, str(value_at(value, "name") or text))]
    kind = "choice" if options else "months" if is_monthly(path) else "text"
    return {
        "path": path,
        "kind": kind,
        "label": label.text,
        "unit": label.unit,
        "help": " ".join(((field and field.description) or "").replace("`", "").split()),
        "text": [as_typed(month_value, 1) for month_value in value]
        if kind == "months" and isinstance(value, list)
        else text,
        "default": dict(options).get(default, default),
        "required": bool(field and field.is_required()),
        "options": options,
    }
