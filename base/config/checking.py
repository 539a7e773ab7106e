"""Checks plain data against a schema, and words each fault so that a user can mend it.

A schema is a pydantic model, and a block is a mapping of keys that such a model describes. The
forms of a value are the types that the schema allows for it. A path is the list of keys and list
positions that leads to a value, and a dotted key is the same as text. An `error` is one of
pydantic's error dicts. `origins` knows the file and line of each key, and `origins.fault` puts them
before a message. `suggest` words a hint such as "did you mean …?".
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from solvarme.base.config.documents import Origins
from solvarme.base.config.paths import is_within
from solvarme.base.errors import InputError, suggest

Model = TypeVar("Model", bound=BaseModel)
Located = tuple[list[str | int], Mapping[str, Any]]
"""The path in the user's data at which pydantic found an error, and that error."""

_BOUNDS = {"ge": "at least", "gt": "more than", "le": "at most", "lt": "less than"}
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text, in quotes if it looks like a number",
    "list_type": "a list, as in [1, 2]",
    "dict_type": "a block of keys",
    "model_type": "a block of keys",
}


def _forms(annotation: Any) -> Iterator[Any]:
    """Yield the forms that a type allows: each member of its unions, without constraints."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from _forms(get_args(annotation)[0])
    elif origin in (Union, UnionType):
        for option in get_args(annotation):
            yield from _forms(option)
    else:
        yield annotation


@cache
def _model_keys(model: type[BaseModel]) -> dict[str, list[Any]]:
    return {
        info.alias or name: list(_forms(info.annotation))
        for name, info in model.model_fields.items()
    }


def _block_keys(forms: Sequence[Any]) -> dict[str, list[Any]]:
    """Map each key of the blocks among these forms to the forms that its value may have."""
    keys: dict[str, list[Any]] = {}
    for form in forms:
        if isinstance(form, type) and issubclass(form, BaseModel):
            for name, key_forms in _model_keys(form).items():
                keys.setdefault(name, []).extend(key_forms)
    return keys


def _forms_inside(forms: Sequence[Any], key: str | int) -> list[Any]:
    """Return the forms of the value at `key` in a block, dict or list of one of these forms."""
    items = [get_args(form)[-1] for form in forms if get_origin(form) in (dict, list)]
    return _block_keys(forms).get(str(key)) or [form for item in items for form in _forms(item)]


def forms_at(model: type[BaseModel], path: Sequence[str | int]) -> list[Any]:
    """Return the types that the schema allows at a path."""
    forms: list[Any] = [model]
    for key in path:
        forms = _forms_inside(forms, key)
    return forms


def typed_number(text: str) -> float | None:
    """Read a number that may have a decimal comma or grouped digits.

    Return None for any other text, and for one such as 1,234 that could mean two things.
    """
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        return None
    # Each pair is the mark between groups of digits, and the decimal mark.
    for group, point in (("", "."), ("", ","), (" ", "."), (" ", ","), (",", "."), (".", ",")):
        whole = rf"[1-9]\d{{0,2}}({re.escape(group)}\d{{3}})+" if group else r"\d+"
        if re.fullmatch(rf"[-+]?{whole}({re.escape(point)}\d+)?", text, re.ASCII):
            return float(text.replace(group, "").replace(point, "."))
    return None


def _tidy_scalar(value: Any, forms: Sequence[Any]) -> Any:
    """Turn a numpy scalar, a typed number or a word in any letter case into an allowed form."""
    if hasattr(value, "item") and not getattr(value, "shape", ()):
        value = value.item()
    if isinstance(value, str) and str not in forms:
        choices = [arg for form in forms if get_origin(form) is Literal for arg in get_args(form)]
        words = {str(choice).lower(): choice for choice in choices}
        if bool in forms:
            words |= {"yes": True, "no": False}
        number = typed_number(value.strip()) if float in forms or int in forms else None
        value = words.get(value.strip().lower(), value) if number is None else number
    if isinstance(value, float) and value.is_integer() and int in forms and float not in forms:
        return int(value)
    return value


def _tidy(value: Any, forms: Sequence[Any]) -> Any:
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_unset=True, by_alias=True)
    if isinstance(value, Mapping):
        keys, tidied = _block_keys(forms), {}
        for key, item in value.items():
            lower = str(key).lower()
            name = lower if lower in keys and lower not in value and lower not in tidied else key
            tidied[name] = _tidy(item, _forms_inside(forms, name))
        return tidied
    if isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0:
        return [_tidy(item, _forms_inside(forms, 0)) for item in value]
    if hasattr(value, "__fspath__"):
        return str(value)
    return _tidy_scalar(value, forms)


def tidy(model: type[BaseModel], data: Any, path: Sequence[str] = ()) -> Any:
    """Return a copy of the data, with letter case and plainly meant numbers put right.

    `path` is where in the `model` the data belongs. By default it is the whole of it.
    """
    return _tidy(data, forms_at(model, path))


def _path_in(data: Any, error: Mapping[str, Any]) -> list[str | int]:
    """Return an error's path in the user's data, without pydantic's names for union members."""
    path: list[str | int] = []
    for position, key in enumerate(error["loc"], start=1):
        in_list = isinstance(data, list) and isinstance(key, int) and key < len(data)
        if in_list or (isinstance(data, dict) and key in data):
            path.append(key)
            data = data[key]
        elif position == len(error["loc"]) and error["type"] in ("missing", "value_error"):
            # A key that is absent can be at fault too; a union member's name is no such key.
            is_key = re.fullmatch(r"[a-z][a-z0-9_]*", str(key)) and isinstance(data, dict)
            path += [key] if is_key else []
    return path


def _value_text(value: Any) -> str:
    if value is None:
        return "empty"
    if isinstance(value, dict | list):
        return "a block" if isinstance(value, dict) else "a list"
    return f"{value:.10g}" if isinstance(value, float) else repr(value)[:80]


def _number_advice(text: str) -> str:
    text = text.strip()
    if text.endswith("%") and (share := typed_number(text[:-1].strip())) is not None:
        return f"write a share as a plain number: {share / 100:g}"
    if re.fullmatch(r"[-+]?\d+,\d{3}", text):
        return f"write {text.replace(',', '')} or {text.replace(',', '.')}, whichever you mean"
    return "give a plain number, with no unit"


def _advice(error: Mapping[str, Any], siblings: Sequence[str]) -> str:
    """Word a pydantic error as the text after its key. `siblings` are the block's known keys."""
    kind, value, context = error["type"], error["input"], error.get("ctx", {})
    if kind == "missing":
        return "is missing; add it"
    if kind == "extra_forbidden":
        return f"is not a known key; {suggest(str(error['loc'][-1]), siblings)}"
    if kind in ("value_error", "assertion_error"):
        return str(context["error"])
    if kind == "literal_error":
        choices = re.split(r", | or ", context["expected"].replace("'", ""))
        advice = suggest(str(value), choices)
    elif bound := next((name for name in _BOUNDS if name in context), None):
        advice = f"give {_BOUNDS[bound]} {context[bound]:.10g}"
        # A value from 2 to 100, where at most about 1 is allowed, was probably meant in percent.
        if bound in ("le", "lt") and 0 < context[bound] <= 1.5 and 2 <= value <= 100:
            advice += f" (a share of {value:g}% is {value / 100:g})"
    elif kind in ("too_short", "too_long"):
        least, most = context.get("min_length"), context.get("max_length")
        wanted = f"at least {least}" if kind == "too_short" else f"at most {most}"
        return f"has {len(value)} entries; give {wanted}"
    elif isinstance(value, str) and (
        kind in ("float_type", "int_type") or (kind == "model_type" and value[:1].isdigit())
    ):
        advice = _number_advice(value)
    elif kind in _EXPECTED:
        advice = f"give {_EXPECTED[kind]}"
    else:
        advice = error["msg"][0].lower() + error["msg"][1:]
    return f"is {_value_text(value)}; {advice}"


def _messages_by_key(
    model: type[BaseModel], errors: list[Located], origins: Origins
) -> dict[str, str]:
    faults: dict[str, str] = {}
    # A union fails once for each member; the member that fits the value best explains it.
    for path, error in sorted(errors, key=lambda pair: pair[1]["type"].endswith("_type")):
        key = ".".join(map(str, path))
        if error["type"].endswith("_type") and any(is_within(faulty, key) for faulty in faults):
            continue
        advice = _advice(error, list(_block_keys(forms_at(model, path[:-1]))))
        faults.setdefault(key, origins.fault(key, advice))
    return faults


def _try_validate(model: type[Model], data: Any) -> tuple[Model | None, list[Located]]:
    try:
        return model.model_validate(data), []
    except ValidationError as error:
        return None, [(_path_in(data, item), item) for item in error.errors()]


def _set_aside(data: Any, path: Sequence[str | int], error: Mapping[str, Any]) -> None:
    """Move a faulty number to its bound; drop anything else, or the block that lacks a key.

    `data` is changed in place, so that the rest of it can be checked.
    """
    context = error.get("ctx", {})
    bound = context.get("ge", context.get("le"))
    holder, name = None, None
    for key in path:
        if not isinstance(data, dict) or key not in data:
            bound = None
            break
        holder, name, data = data, key, data[key]
    if holder is not None and bound is not None:
        holder[name] = bound
    elif holder is not None:
        del holder[name]


def salvage(model: type[Model], data: Any, origins: Origins) -> tuple[Model | None, dict[str, str]]:
    """Check data, and return a model of its sound part and the message for each faulty key.

    The caller can then seek further faults in that model, and report them all at once. The model is
    None if the faulty keys cannot be set aside.
    """
    data = tidy(model, data)
    result, errors = _try_validate(model, data)
    faults = _messages_by_key(model, errors, origins)
    # Setting a key aside can leave its block without a key that it needs, so this is repeated.
    for _ in range(4):
        if errors:
            for path, error in errors:
                _set_aside(data, path, error)
            result, errors = _try_validate(model, data)
    return result, faults


def validate(model: type[Model], data: Any, origins: Origins) -> Model:
    """Return the data as a model, or raise an `InputError` with every fault."""
    result, errors = _try_validate(model, tidy(model, data))
    if result is None:
        raise InputError(*_messages_by_key(model, errors, origins).values())
    return result
