"""Finds a number in a simulator's output, as GenOpt does, but never guesses at a comma.

Unlike GenOpt, it passes over a delimiter that is only a part of a longer number.

`comma` is what the user says that a comma in the output is: a decimal sign, a separator between
numbers, or None if that is not known. A `RunError` fails this one run of the simulator.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from solvarme.optimizer.external.errors import RunError
from solvarme.optimizer.external.numbers import parse_number

Comma = Literal["decimal", "separator"] | None

# 12,5 and 1,234.5 and 1.234,5: each is one number to some programs and two to others.
_TWO_READINGS = re.compile(
    r"[-+]?(\d+,\d+(?![\d.])|[1-9]\d{0,2},\d{3}\.|[1-9]\d{0,2}(\.\d{3})+,\d+(?![\d.]))"
)
_IN_NUMBERS = frozenset("0123456789.+-")


def _leading_number(rest: str, comma: Comma) -> float:
    """Read the number that starts `rest`, the text after a delimiter, or raise `RunError`."""
    word = re.split(r"[ \t:;]", rest.lstrip(), maxsplit=1)[0]
    if comma == "decimal" and re.search(r",\d", word):
        if re.match(r"[-+]?[1-9]\d{0,2}(\.\d{3})+,", word):  # Points group the digits: 1.234,5
            word = word.replace(".", "")
        text = word.rstrip(",").replace(",", ".")
    elif comma is None and _TWO_READINGS.match(word):
        raise RunError(
            f"is {word[:40]!r}, where the comma may be a decimal sign; print a decimal point, or "
            "set simulator.comma to decimal or separator"
        )
    else:
        text = word.partition(",")[0]
    number = parse_number(re.sub("[dD]", "e", text))  # Fortran writes 1.5D+03.
    if number is None:
        raise RunError(f"is {word[:40]!r}, not a finite number" if word else "has no number")
    return number


@dataclass(frozen=True)
class Delimiter:
    """The text before a number. Without any, the number starts the last line that is not empty."""

    text: str
    column: int | None = None
    """The position at which the text must start in its line, counted from 1."""

    def _occurrences(self, output: str) -> Iterator[tuple[str, int]]:
        """Yield the line and the position in it of each occurrence, from the last to the first."""
        end = len(output)
        while (hit := output.rfind(self.text, 0, end)) >= 0:
            start, stop = output.rfind("\n", 0, hit) + 1, output.find("\n", hit)
            line = output[start : stop if stop >= 0 else None]
            # Blanks that pad a line are no occurrence of a blank delimiter.
            line = line if self.text.strip() else line.rstrip()
            position = self.column - 1 if self.column else line.rfind(self.text)
            while position >= 0 and line.startswith(self.text, position):
                yield line, position
                position = (
                    -1 if self.column else line.rfind(self.text, 0, position + len(self.text) - 1)
                )
            end = start

    def _cuts_number(self, line: str, position: int) -> bool:
        """Whether this occurrence begins or ends in the middle of a longer number."""
        end = position + len(self.text)
        begins_inside = (
            not self.column
            and self.text[0].isdigit()
            and line[position - 1 : position] in _IN_NUMBERS
        )
        return begins_inside or (self.text[-1].isdigit() and line[end : end + 1].isdigit())

    def _cuts_word(self, line: str, position: int) -> bool:
        return bool(
            position
            and not self.column
            and re.fullmatch(r"\w\w", line[position - 1 : position + 1])
        )

    def _rest_of_line(self, output: str) -> str | None:
        """Return what follows the last occurrence. One inside a number is only a last resort."""
        whole = (
            occurrence
            for occurrence in self._occurrences(output)
            if not self._cuts_number(*occurrence)
        )
        last = next(whole, None) or next(self._occurrences(output), None)
        if last is None:
            return None
        line, position = last
        return line[position + len(self.text) :]

    def doubt(self, output: str) -> str | None:
        """Say why the number may not be the one meant, in words that follow the delimiter."""
        occurrences = self._occurrences(output)
        if not self.text or (last := next(occurrences, None)) is None:
            return None
        line, position = last
        shown = repr(line[max(position - 40, 0) : position + 80].strip())
        if self._cuts_number(*last):
            if all(self._cuts_number(*occurrence) for occurrence in occurrences):
                return f"is only found inside a number, in {shown}, and is read there"
            return f"is last found inside a number, in {shown}; unlike GenOpt, we pass that over"
        if self._cuts_word(*last) and not all(
            self._cuts_word(*occurrence) for occurrence in occurrences
        ):
            return f"is last found inside a longer word, in {shown}, and is read there"
        return None

    def read(self, output: str, comma: Comma = None) -> float | None:
        """Return the number after the last occurrence, or None if there is no occurrence.

        An earlier occurrence is never used in its place: that would be an unfinished result.
        """
        if self.text:
            rest = self._rest_of_line(output)
        else:
            rest = output.rstrip().rpartition("\n")[2] or None
        return None if rest is None else _leading_number(rest, comma)
