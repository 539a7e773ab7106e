"""The error for input that a user must change."""

import difflib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager


class Fault(str):
    """The message of one fault, with the parts that a caller needs to place it anew."""

    key: str = ""
    """The dotted key at fault, where there is one."""
    unplaced: str = ""
    """Of a fault in an override: the message without that place."""

    @property
    def bare(self) -> str:
        """For a caller who knows better where an override was given."""
        return self.unplaced or self


class InputError(ValueError):
    """Bad input. Each of `faults` names the file, the key and what to change."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = [it if isinstance(it, Fault) else Fault(it) for it in dict.fromkeys(faults)]

    def __str__(self) -> str:
        return "\n".join(self.faults)


def suggest(wrong: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown name: the likely one, or else the choices."""
    known = {choice.lower(): choice for choice in choices}
    word = wrong.lower()
    close = [name for name in known if name.startswith(f"{word}_")]
    close = close or difflib.get_close_matches(word, known, n=1, cutoff=0.7)
    if close:
        return f"did you mean {known[close[0]]}?"
    return f"choose from {', '.join(known.values())}" if known else "remove it"


_spellings: list[Callable[[str], str]] = [lambda name: f"the argument {name}"]


def option(name: str) -> str:
    """An option such as `out` as the caller knows it: an argument in Python, or else a flag."""
    return _spellings[-1](name)


@contextmanager
def options_spelt(spell: Callable[[str], str]) -> Iterator[None]:
    """For the command line. It holds in all threads, since a run's faults arise in any."""
    _spellings.append(spell)
    try:
        yield
    finally:
        _spellings.pop()
