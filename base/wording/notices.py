"""A warning as an object. Its words stand once, in `notice_texts.py`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from string import Formatter
from typing import Any

from solvarme.base.wording.labels import Label
from solvarme.base.wording.notice_texts import TEXTS
from solvarme.base.wording.numbers import has_value, typed, with_unit, words

_MARKED = re.compile(r"`([^`|]*)(?:\|([^`]*))?`")


class Voice:
    """Says names as the user types them, for the terminal and `summary.json`."""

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
        return self.key(key)


class _Filler(Formatter):
    def __init__(self, voice: Voice, values: Mapping[str, Any]) -> None:
        self.voice, self.values = voice, values

    def fill(self, template: str) -> str:
        return self.vformat(template, (), self.values)

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "amount":
            label = Label("", self.values["unit"])
            return self.voice.amount(with_unit(words(value * label.scale), label.unit))
        if say := getattr(self.voice, format_spec, None):
            return " and ".join(map(say, value if isinstance(value, list) else [value]))
        return format(value, format_spec)


@dataclass(frozen=True)
class Notice:
    code: str
    """Which warning it is."""
    key: str = ""
    """The dotted key that it is about, if any."""
    values: Mapping[str, Any] = field(default_factory=dict)
    """Numbers and names, as JSON holds them. With a `file`, the text starts with that."""
    case: int | None = None
    """In a study, the case that it holds for, from 0; None for the whole study."""

    def said(self, voice: Voice) -> str:
        filler = _Filler(voice, {**self.values, "key": self.key})
        # The template is split before it is filled, so that a user's text is never markup.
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
        """The same for notices that differ only in their numbers."""
        return repr((self.code, self.key, [it for it in self.values.values() if not has_value(it)]))

    def record(self) -> dict[str, Any]:
        """As `summary.json` holds it."""
        found = {"code": self.code, "key": self.key, "values": dict(self.values), "case": self.case}
        return found | {"text": self.text}


def notice(code: str, key: str = "", /, **values: Any) -> Notice:
    plain = {name: it.item() if hasattr(it, "item") else it for name, it in values.items()}
    return Notice(code, key, plain)


def worded(text: str, case: int | None = None) -> Notice:
    """For a text that was worded elsewhere: by an algorithm, or by an earlier release."""
    return Notice("text", "", {"text": text}, case)


def from_record(record: Mapping[str, Any]) -> Notice:
    """A stored notice keeps its stored text, if this release would word it otherwise."""
    found = Notice(record["code"], record["key"], record["values"], record["case"])
    try:
        same = found.text == record["text"]
    except (KeyError, TypeError, ValueError):
        same = False
    return found if same else worded(record["text"], record["case"])


class Warned:
    """For a result that has notices."""

    notices: Sequence[Notice]

    @property
    def warnings(self) -> list[str]:
        """The notices as texts."""
        return [it.text for it in self.notices]
