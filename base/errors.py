"""The error for input that a user must change.

An override is a value that a caller sets on top of a file, and a place is where a key was given,
such as town.yaml:12. A dotted key is a path such as `storage.volume_m3`.
"""

import difflib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import MappingProxyType


class Fault(str):
    """The message of one fault. Its attributes hold what a caller would else have to parse."""

    key: str = ""
    """The dotted key at fault, where there is one."""
    unplaced: str = ""
    """The message without its place, if the fault is in an override. Otherwise it is empty."""
    settings: Mapping[str, Sequence[str]] = MappingProxyType({})
    """The dotted keys that the message asks the user to set or check, each with any choices."""

    @property
    def bare(self) -> str:
        """The message without an override's place, for a caller who can name that place better."""
        return self.unplaced or self


def asking_for(text: str, *settings: str, choices: Sequence[str] = ()) -> Fault:
    """Make a fault that would be mended by the `settings`, which are the dotted keys in its text.

    `choices` are values for a form to offer, as a user would type them. Give them where only the
    reader can know them, as with the sheets of a workbook.
    """
    fault = Fault(text)
    fault.settings = dict.fromkeys(settings, choices)
    return fault


class InputError(ValueError):
    """Bad input. Each of `faults` names the file, the key and what to change."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = [
            text if isinstance(text, Fault) else Fault(text) for text in dict.fromkeys(faults)
        ]

    def __str__(self) -> str:
        return "\n".join(self.faults)


def suggest(wrong: str, choices: Iterable[str]) -> str:
    """Return the end of a message about an unknown name: the likely one, or else the choices."""
    known = {choice.lower(): choice for choice in choices}
    word = wrong.lower()
    close = [name for name in known if name.startswith(f"{word}_")]
    close = close or difflib.get_close_matches(word, known, n=1, cutoff=0.7)
    if close:
        return f"did you mean {known[close[0]]}?"
    return f"choose from {', '.join(known.values())}" if known else "remove it"


# A stack of ways to name an option. The last one is in force.
_spellings: list[Callable[[str], str]] = [lambda name: f"the argument {name}"]


def option(name: str) -> str:
    """Name an option such as `out` as the caller knows it: as a Python argument, or as a flag."""
    return _spellings[-1](name)


@contextmanager
def options_spelt(spell: Callable[[str], str]) -> Iterator[None]:
    """Let `option` name options with `spell` inside this block, as the command line needs.

    This holds in all threads, since a run's faults may arise in any of them.
    """
    _spellings.append(spell)
    try:
        yield
    finally:
        _spellings.pop()
