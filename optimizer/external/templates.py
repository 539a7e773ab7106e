"""A simulator's input file with `%name%` where values go. All other bytes stay as they are."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from solvarme.optimizer.external.errors import RunError, SetupError
from solvarme.optimizer.external.files import encoding_of, read_bytes

MAX_BYTES = 100_000_000


@dataclass(frozen=True)
class Template:
    text: str
    encoding: str

    @classmethod
    def read(cls, path: Path) -> "Template":
        try:
            # `read_bytes` raises a `ValueError` that says why a file is missing, unreadable or too
            # large.
            raw = read_bytes(path, MAX_BYTES)
            encoding = encoding_of(raw)
            return cls(raw.decode(encoding, errors="surrogateescape"), encoding)
        except ValueError as error:
            reason = "is not text" if isinstance(error, UnicodeError) else error
            raise SetupError(f"the template {path} {reason}; check its name") from None

    def uses(self, name: str) -> bool:
        return f"%{name}%" in self.text

    def marks(self) -> list[str]:
        """List the names between percent signs that look like places for values."""
        return list(dict.fromkeys(re.findall(r"%([^\W\d]\w{0,60})%", self.text)))

    def fill(self, texts: Mapping[str, str]) -> bytes:
        """Fill in the texts by name in one pass, so that a text like `%name%` stays as it is."""
        # Without any names, `(?!)` is a pattern that never matches.
        marks = "|".join(re.escape(f"%{name}%") for name in texts) or "(?!)"
        filled = re.sub(marks, lambda match: texts[match[0][1:-1]], self.text)
        try:
            return filled.encode(self.encoding, errors="surrogateescape")
        except UnicodeEncodeError as error:
            letter = filled[error.start]
            raise RunError(f"a template in {self.encoding} cannot hold {letter!r}") from None
