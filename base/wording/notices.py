"""A warning as an object. Its words stand once, in `notice_texts.py`.

`TEXTS` holds a template for each code. In it, `{name}` is one of the notice's values, and
`{name:spec}` formats it, by Python's rules or by the `Voice` method of that name. Backticks mark a
dotted key such as `storage.volume_m3`. A case is one of the variants of a scenario that a study
runs.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from string import Formatter
from typing import Any

from solvarme.base.wording.labels import Label
from solvarme.base.wording.notice_texts import TEXTS
from solvarme.base.wording.numbers import has_value, typed, with_unit, words

# A key in backticks, perhaps with a report's words for it after a bar: `key|words`.
_MARKED = re.compile(r"`([^`|]*)(?:\|([^`]*))?`")


class Voice:
    """Words the names in a warning as the user types them, for the terminal and `summary.json`.

    A text calls a method by its name, as in `{field:part}`. Reports override the methods.

    Each takes one kind of name: a dotted `key`, the path of a `part` of the plant, a study's
    `variable` or `constraint`, a `file`, or an `amount`, which is a number with its unit. Here that
    only gets a keyboard's minus sign and spaces.
    """

    def key(self, path: str) -> str:
        return path

    def part(self, path: str) -> str:
        return path

    def variable(self, name: str) -> str:
        return name

    def constraint(self, text: str) -> str:
        return text

    def file(self, path: str) -> str:
        return path

    def amount(self, text: str) -> str:
        return typed(text)

    def marked(self, key: str, in_words: str | None) -> str:
        """Word a key that a text has in backticks. `in_words` is what a report says instead."""
        return self.key(key)


class _Filler(Formatter):
    """A formatter that fills a template with `values`, and lets `voice` word the names in it."""

    def __init__(self, voice: Voice, values: Mapping[str, Any]) -> None:
        self.voice, self.values = voice, values

    def fill(self, template: str) -> str:
        return self.vformat(template, (), self.values)

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "amount":
            # The label's `scale` turns a stored share into %, and a price per kWh into one per MWh.
            label = Label("", self.values["unit"])
            return self.voice.amount(with_unit(words(value * label.scale), label.unit))
        if say := getattr(self.voice, format_spec, None):
            return " and ".join(map(say, value if isinstance(value, list) else [value]))
        return format(value, format_spec)


@dataclass(frozen=True)
class Notice:
    code: str
    """The name of the warning, under which `notice_texts.py` holds its text."""
    key: str = ""
    """The dotted key that it is about, if any."""
    values: Mapping[str, Any] = field(default_factory=dict)
    """The numbers and names in its text, as JSON holds them. A `file` among them comes first."""
    case: int | None = None
    """The case of a study that it holds for, from 0, or None for the whole study."""

    def said(self, voice: Voice) -> str:
        """Return the warning's text, with its names worded by `voice`."""
        filler = _Filler(voice, {**self.values, "key": self.key})
        # The template is split before it is filled, so that a user's text is never markup.
        # Each mark gives three pieces: its key, its words or None, and the text after it.
        first, *rest = _MARKED.split(TEXTS[self.code])
        text = filler.fill(first)
        for key, in_words, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            text += voice.marked(filler.fill(key), in_words) + filler.fill(after)
        return f"{voice.file(self.values['file'])}: {text}" if "file" in self.values else text

    @cached_property
    def text(self) -> str:
        return self.said(Voice())

    def __str__(self) -> str:
        return self.text

    def __hash__(self) -> int:
        return hash((self.text, self.case))

    @property
    def kind(self) -> str:
        """A text that is the same for all notices that differ only in their numbers."""
        return repr(
            (self.code, self.key, [value for value in self.values.values() if not has_value(value)])
        )

    def record(self) -> dict[str, Any]:
        """Return the notice as `summary.json` holds it."""
        fields = {
            "code": self.code,
            "key": self.key,
            "values": dict(self.values),
            "case": self.case,
        }
        return fields | {"text": self.text}


def notice(code: str, key: str = "", /, **values: Any) -> Notice:
    """Make a notice from its code, its key and its text's values, which may be numpy's."""
    plain = {
        name: value.item() if hasattr(value, "item") else value for name, value in values.items()
    }
    return Notice(code, key, plain)


def worded(text: str, case: int | None = None) -> Notice:
    """Make a notice of a text that was worded elsewhere: by an algorithm or an earlier release."""
    return Notice("text", "", {"text": text}, case)


def from_record(record: Mapping[str, Any]) -> Notice:
    """Restore a stored notice. It keeps its stored text if this release would word it otherwise."""
    restored = Notice(record["code"], record["key"], record["values"], record["case"])
    try:
        same = restored.text == record["text"]
    except (KeyError, TypeError, ValueError):
        same = False
    return restored if same else worded(record["text"], record["case"])


class Warned:
    """The base of a result that has notices."""

    notices: Sequence[Notice]

    @property
    def warnings(self) -> list[str]:
        return [warning.text for warning in self.notices]
