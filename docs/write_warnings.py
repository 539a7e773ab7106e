"""`make docs`: writes the page of warnings from their texts and `warning_advice.yaml`."""

import re
from pathlib import Path
from string import Formatter

import yaml

from solvarme.base.wording.notice_texts import TEXTS

HEAD = """\
<!-- Written by `make docs`. Edit docs/warning_advice.yaml instead. -->
# Warnings

A warning does not stop a calculation. It tells you that solvarme has assumed or mended something, \
or that a result needs care. This page says what each warning means, and what to do about it.

To find a warning, search this page for a few of its words, leaving out numbers and names. The \
texts are shown as the terminal prints them. Words in *italics* and the sign … stand for \
the names and numbers of your own case. A warning about a file begins with the file's name. \
Reports and the browser page often describe a key in words, where the terminal prints its name.

Each heading below is the code that the warning has in `summary.json`.
"""
# The values that are shown by a word. All others are shown as dots.
NAMES = {name: name for name in ("key", "column", "columns", "field", "producer", "variable")}
NAMES |= {"what": "quantity", "parts": "part", "rows": "rows", "term": "term", "hot": "key"}
NAMES |= {"constraint": "constraint", "constraints": "constraint", "paths": "key"}
NAMES |= {name: name for name in ("price", "currency", "unit", "size", "date", "advice")}
NAMES |= {"curve_unit": "unit", "valid": "range"}


def advice() -> dict[str, dict[str, list[str]]]:
    """By topic and code: what the warning means, and what to do."""
    return yaml.safe_load(Path(__file__).with_name("warning_advice.yaml").read_text("utf-8"))


def shown(template: str) -> str:
    """The text as on the terminal, with a placeholder for each value."""
    typed = re.sub(r"`([^`|]*)(?:\|[^`]*)?`", r"\1", template)
    parts = []
    for words, name, _, _ in Formatter().parse(typed):
        parts.append(words)
        if name:
            parts.append(f"*{NAMES[name]}*" if name in NAMES else "…")
    return "".join(parts)


def page() -> str:
    topics = advice()
    anchors = {it: re.sub(r"[^\w -]", "", it.lower()).replace(" ", "-") for it in topics}
    blocks = [HEAD.rstrip(), "\n".join(f"- [{it}](#{anchors[it]})" for it in topics)]
    for topic, entries in topics.items():
        blocks.append(f"## {topic}")
        for code, (meaning, action) in entries.items():
            blocks += [f"### `{code}`", f"> {shown(TEXTS[code])}", meaning]
            blocks.append(f"**What to do:** {action}")
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("warnings.md").write_text(page(), encoding="utf-8")
