"""The syntax that GenOpt's three files share: `Section { Key = value; }`, with Java's comments.

An `Entry` is one key with its value: `raw` is the value as it was typed, without any quotes. A
`place` is a file and a line. `fault` returns, and does not raise, an error that starts with the
place and the name. `get` and `[key]` give a section's optional and required entries, and `optional`
and `section` do the same for the sections inside it.
"""

import difflib
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from solvarme.optimizer.external.errors import SetupError
from solvarme.optimizer.external.files import read_text
from solvarme.optimizer.external.numbers import parse_number

MAX_BYTES = 1_000_000
_MAX_DEPTH = 10

_TOKEN = re.compile(
    r"""(?P<blank>[\s\u200b\ufeff]+|//[^\n]*|/\*.*?\*/)
      | "(?P<quoted>(?:[^"\\\n]|\\[^\n])*+)"
      | [“„](?P<curly>[^“”"\n]*)[”“]
      | (?P<sign>[{}=;])
      | (?P<word>(?:[^\s{}=;"/]|/(?![/*]))++)""",
    re.VERBOSE | re.DOTALL,
)


def _expectation(wrong: str, choices: Collection[str]) -> str:
    """Say what was expected: the choice nearest to a wrong word, or else all choices."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(wrong.lower(), by_lower, n=1, cutoff=0.75)
    *others, last = [by_lower[close[0]]] if close else (list(choices) or ["nothing"])
    return f"expected {', '.join(others)} or {last}" if others else f"expected {last}"


@dataclass(frozen=True)
class Entry:
    key: str
    raw: str
    quoted: bool
    place: str
    """The file and the line, as messages name them."""

    def fault(self, text: str) -> SetupError:
        return SetupError(f"{self.place}: {self.key} {text}")

    def _refusal(self, expected: str) -> SetupError:
        return self.fault(f"is {self.text[:80]!r}; {expected}")

    @property
    def text(self) -> str:
        """The value, with escaped quotes, backslashes and brackets resolved.

        A backslash before anything else stays, as in a Windows path that was not doubled.
        """
        return re.sub(r'\\(["\\()])', r"\1", self.raw) if self.quoted else self.raw

    @property
    def text_with_tabs(self) -> str:
        """The value of an entry that is no path, so that `\\t` in it is a tab."""
        if not self.quoted:
            return self.raw
        return re.sub(r'\\(["\\()t])', lambda match: match[1].replace("t", "\t"), self.raw)

    def number(self) -> float:
        if (number := parse_number(self.text)) is None:
            point = ", with a decimal point and no comma" if "," in self.text else ""
            raise self._refusal(f"expected a number{point}")
        if number and not 1e-100 <= abs(number) <= 1e100:
            raise self._refusal("expected 0, or a size from 1e-100 to 1e100")
        return number

    def whole(self, least: float = -1e18, most: float = 1e18) -> int:
        number = self.number()
        if not number.is_integer():
            raise self._refusal("expected a whole number")
        if not least <= number <= most:
            limit = f"at least {least:,.0f}" if number < least else f"at most {most:,.0f}"
            raise self._refusal(f"expected {limit}")
        return int(number)

    def choice(self, *choices: str) -> str:
        if self.text not in choices:
            raise self._refusal(_expectation(self.text, choices))
        return self.text

    def flag(self) -> bool:
        return self.choice("true", "false") == "true"


@dataclass
class GenOptSection:
    name: str
    place: str
    entries: list[Entry] = field(default_factory=list)
    sections: list["GenOptSection"] = field(default_factory=list)

    def fault(self, text: str) -> SetupError:
        return SetupError(f"{self.place}: {self.name} {text}")

    def allow(self, keys: Collection[str] = (), sections: Collection[str] = ()) -> "GenOptSection":
        """Refuse all other names. A key that ends in `#` stands for `Key1`, `Key2` and so on."""
        for entry in self.entries:
            if re.sub(r"[1-9]\d{0,3}$", "#", entry.key) not in keys or "#" in entry.key:
                # Suggest the keys with the number that was typed, as File2 for Fiel2.
                number = entry.key[len(entry.key.rstrip("0123456789")) :].lstrip("0") or "1"
                names = [key.replace("#", number) for key in keys]
                names = names or [f"{name} {{" for name in sections]
                raise entry.fault(f"is no key of {self.name}; {_expectation(entry.key, names)}")
        for section in self.sections:
            if section.name not in sections:
                names = [*sections] or ["a key, or a } before it"]
                raise section.fault(
                    f"is no section of {self.name}; {_expectation(section.name, names)}"
                )
        return self

    def get(self, key: str) -> Entry | None:
        matches = [entry for entry in self.entries if entry.key == key]
        if len(matches) > 1:
            raise matches[1].fault(f"is given twice (also at {matches[0].place}); expected it once")
        return matches[0] if matches else None

    def __getitem__(self, key: str) -> Entry:
        if (entry := self.get(key)) is None:
            raise self.fault(f"has no {key}; expected {key} = ...;")
        return entry

    def optional(self, name: str) -> "GenOptSection | None":
        matches = [section for section in self.sections if section.name == name]
        if len(matches) > 1:
            raise matches[1].fault(f"is given twice (also at {matches[0].place}); expected it once")
        return matches[0] if matches else None

    def section(self, name: str) -> "GenOptSection":
        if (section := self.optional(name)) is None:
            raise self.fault(f"has no section {name}; expected {name} {{ ... }}")
        return section

    def numbers(self) -> range:
        """Return the range from 1 to the highest number that ends a key, as 2 ends `File2`."""
        ends = [re.search(r"\d*$", entry.key) for entry in self.entries]
        return range(1, max([int(end[0]) for end in ends if end and end[0]], default=1) + 1)


class _Token(NamedTuple):
    kind: str
    text: str
    place: str

    def is_sign(self, signs: str) -> bool:
        return self.kind == "sign" and self.text in signs

    def __str__(self) -> str:
        return "the end of the file" if self.kind == "end" else repr(self.text[:60])


def _tokens(text: str, file_name: str) -> Iterator[_Token]:
    position, line = 0, 1
    while position < len(text):
        if (match := _TOKEN.match(text, position)) is None:
            if text[position] == "/":
                raise SetupError(f"{file_name}:{line}: a comment is never closed; expected */")
            raise SetupError(
                f'{file_name}:{line}: a text is not closed on its line; expected " '
                "(write \\\\ for a backslash at the end of a path)"
            )
        if (kind := str(match.lastgroup)) != "blank":
            yield _Token(kind, match[kind], f"{file_name}:{line}")
        position, line = match.end(), line + match[0].count("\n")
    # A final line break, chr(10), starts no further line.
    yield _Token("end", "", f"{file_name}:{line - text.endswith(chr(10))}")


def _entry(key: _Token, tokens: Iterator[_Token]) -> Entry:
    # The key and its = are read already. Take the value, which may be empty, and the semicolon.
    value = next(tokens)
    if value.is_sign(";"):
        return Entry(key.text, "", True, key.place)
    if value.kind in ("sign", "end"):
        raise SetupError(f"{key.place}: expected a value after {key.text} =, but found {value}")
    if not (end := next(tokens)).is_sign(";"):
        lacks_quotes = end.place == value.place and end.kind == value.kind == "word"
        raise SetupError(
            f"{value.place}: expected ; after the value of {key.text}, but found {end}"
            + (' (text with blanks needs "quotes")' if lacks_quotes else "")
        )
    return Entry(key.text, value.text, value.kind != "word", value.place)


def parse(text: str, name: str) -> GenOptSection:
    """Parse a whole file's text as one section. Messages call the file `name`."""
    if "\x00" in text:
        raise SetupError(f"{name}: is not a text file; expected one of GenOpt's")
    tokens, open_sections = _tokens(text, name), [GenOptSection("the file", name)]
    while (token := next(tokens)).kind != "end":
        if token.is_sign("}") and len(open_sections) > 1:
            open_sections.pop()
        elif token.kind == "word" and token.text[0] in "#!":
            raise SetupError(f"{token.place}: expected // before a comment, not {token.text[0]}")
        elif token.kind == "sign":
            raise SetupError(f"{token.place}: expected a section or a key, but found {token}")
        elif (sign := next(tokens)).is_sign("="):
            open_sections[-1].entries.append(_entry(token, tokens))
        elif not sign.is_sign("{"):
            raise SetupError(f"{token.place}: expected = or {{ after {token}, but found {sign}")
        elif len(open_sections) > _MAX_DEPTH:
            raise SetupError(f"{token.place}: sections are nested too deeply; expected }}")
        else:
            open_sections[-1].sections.append(GenOptSection(token.text, token.place))
            open_sections.append(open_sections[-1].sections[-1])
    if len(open_sections) > 1:
        raise open_sections[-1].fault("is never closed; expected } before the end of the file")
    return open_sections[0]


def read(path: Path, named_by: Entry | None = None) -> GenOptSection:
    """Read and parse a file. An unreadable one is blamed on the entry `named_by`, if given."""
    try:
        text = read_text(path, MAX_BYTES)
    except ValueError as error:
        place = f"{named_by.place}: " if named_by else ""
        raise SetupError(f"{place}{path} {error}; check the path") from None
    return parse(text, str(path))
