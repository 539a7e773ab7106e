"""Reads YAML as plain data, and remembers the line of each key for messages.

A `key` is a dotted path such as `storage.volume_m3`, and a block is a mapping of keys. `Origins`
holds each key's place, as in town.yaml:12, and a `Document` is the data with its origins. Nodes and
marks are PyYAML's: the parsed values, and their positions in the text.
"""

import os
import re
from glob import glob
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

import yaml

from solvarme.base.config.documents import Document, Origins
from solvarme.base.config.paths import MAX_DEPTH
from solvarme.base.config.text import is_file, read_text
from solvarme.base.errors import InputError, suggest
from solvarme.base.wording.phrases import shortened

MAX_BYTES = 1_000_000
MAX_VALUES = 50_000

# YAML 1.2's core schema. PyYAML's own (1.1) reads 1e4 as text, 010 as 8 and NO as false.
_INTEGER = re.compile(r"[-+]?\d{1,30}", re.ASCII)
_FLOAT = re.compile(r"[-+]?(\d+(_\d{3})*\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_NO_TAG = "no tag"

# Sizes of a plant and a town, and the numbers that for them more likely hold a thousands point.
_GROUPED = {
    r"(.*\.)?(area_m2|volume_m3|monthly_mwh)": r"[1-9]\d?\.\d{3}",
    r"(.*\.)?annual_mwh": r"[1-9]\d{0,2}\.\d{3}",
}


class _Composer(yaml.BaseLoader):
    """Builds nodes only, so no tag can make an object. Stops early on hostile sizes."""

    depth = 0
    count = 0

    def resolve(self, kind: Any, value: Any, implicit: Any) -> str:
        return _NO_TAG

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        self.count += 1
        _check_size(self.depth, self.count, self.get_mark())
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


def _refusal(problem: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


def _check_size(depth: int, count: int, mark: Any) -> None:
    if depth > MAX_DEPTH:
        raise _refusal(f"is nested deeper than the limit of {MAX_DEPTH} levels", mark)
    if count > MAX_VALUES:
        raise _refusal(f"holds more than the limit of {MAX_VALUES:,} values", mark)


def _scalar(node: yaml.ScalarNode) -> Any:
    """Return a scalar's value by YAML 1.2. An escape that is no character raises `ValueError`."""
    text = node.value
    if re.search(r"[\0\ud800-\udfff]", text) and node.style == '"':
        raise ValueError(text)
    if node.style or node.tag.endswith(":str"):
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)


def _split_number(left: yaml.Node, right: yaml.Node) -> str | None:
    """Return the text of a number that a comma cut into these two nodes, as in [1,5], or None."""
    if right.start_mark.index != left.end_mark.index + 1:
        return None
    text = f"{left.value},{right.value}"
    return text if re.fullmatch(r"[-+]?[\d.]+,\d[\d.]*", text) else None


def ambiguous_point(key: str, text: str) -> str | None:
    """Say what is wrong with a size whose point may separate thousands, or else return None.

    `annual_mwh: 20.167` is a thousand times more in much of Europe. `key` is a key or a dotted
    path, and `text` is the number as it was typed. The answer follows the key in a message.
    """
    for keys, grouped in _GROUPED.items():
        if re.fullmatch(keys, key.lower()) and re.fullmatch(grouped, text):
            return (
                f"has {text}, whose point may separate thousands; "
                f"write {text.replace('.', '')} or {text}0, as you mean it"
            )
    return None


class _Builder:
    """Turns nodes into dicts and lists. Aliases count against the limits each time."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.origins = Origins(name)
        self.faults: list[str] = []
        self.count = 0

    def place(self, node: yaml.Node) -> str:
        return f"{self.name}:{node.start_mark.line + 1}"

    def build(self, node: yaml.Node, key: str, depth: int) -> Any:
        self.count += 1
        _check_size(depth, self.count, node.start_mark)
        if node.tag not in (_NO_TAG, "tag:yaml.org,2002:str"):
            raise _refusal(f"has the tag {node.tag}; remove it", node.start_mark)
        if isinstance(node, yaml.MappingNode):
            return self.mapping(node, key, depth)
        if isinstance(node, yaml.SequenceNode):
            self.check_commas(node, key)
            return [self.build(item, f"{key}.{i}", depth + 1) for i, item in enumerate(node.value)]
        assert isinstance(node, yaml.ScalarNode)
        return _scalar(node)

    def comma_fault(self, node: yaml.Node, key: str, number: str) -> None:
        self.faults.append(
            f"{self.place(node)}: {key} has {number}, and a comma separates entries here; write a "
            "number with a decimal point and no thousands separator, and a space after each comma"
        )

    def check_commas(self, node: yaml.SequenceNode, key: str) -> None:
        """Note each comma in a list that looks like a decimal comma, as in [1,5, 2] or [1,05]."""
        items = [item for item in node.value if isinstance(item, yaml.ScalarNode)]
        cuts = [(right, _split_number(left, right)) for left, right in pairwise(items)]
        spaced_elsewhere = any(number is None for _, number in cuts)
        for right, number in cuts:
            if number and (spaced_elsewhere or re.match(r"0\d", right.value)):
                self.comma_fault(right, key, number)

    def check_points(self, node: yaml.Node, key: str, subject: str) -> None:
        """Note each number at `key` with an ambiguous point. It is a value of the key `subject`."""
        for item in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            if isinstance(item.value, str) and (problem := ambiguous_point(subject, item.value)):
                self.faults.append(f"{self.place(item)}: {key} {problem}")

    def mapping(self, node: yaml.MappingNode, parent: str, depth: int) -> dict[str, Any]:
        """Build the block at the key `parent`, and note each key's place and any faults in it."""
        merged: dict[str, Any] = {}
        written: dict[str, Any] = {}
        previous: tuple[str, yaml.Node] | None = None
        # A study's variable names the key that its numbers are for.
        varied = "".join(
            value_node.value
            for name_node, value_node in node.value
            if name_node.value == "path" and value_node.id == "scalar"
        )
        for name_node, value_node in node.value:
            name = name_node.value
            if not isinstance(name, str):
                raise _refusal("has a block or list where a key belongs", name_node.start_mark)
            key = f"{parent}.{name}" if parent else name
            if previous and (number := _split_number(previous[1], name_node)):
                self.comma_fault(name_node, previous[0], number)
            elif name == "<<":
                merged |= self.merge(value_node, parent, depth)
            elif name in written:
                self.faults.append(
                    f"{self.place(name_node)}: {key} is given twice "
                    f"(also at {self.origins.where(key)}); keep one"
                )
            else:
                self.origins.note(key, self.place(name_node))
                written[name] = self.build(value_node, key, depth + 1)
                self.check_points(value_node, key, varied if name in ("range", "values") else name)
            previous = (key, value_node) if isinstance(value_node, yaml.ScalarNode) else None
        return merged | written

    def merge(self, node: yaml.Node, parent: str, depth: int) -> dict[str, Any]:
        """Return the keys that YAML's `<<` brings in. Of several blocks, the first one wins."""
        value = self.build(node, parent, depth + 1)
        blocks = value if isinstance(value, list) else [value]
        if not all(isinstance(block, dict) for block in blocks):
            raise _refusal("has << before something that is not a block", node.start_mark)
        return {name: item for block in reversed(blocks) for name, item in block.items()}


def _parse(text: str, name: str, key: str = "") -> tuple[Any, Origins]:
    """Return a YAML text's data and origins. Messages call the text `name`, and its root `key`."""
    builder = _Builder(name)
    try:
        root = _Composer(text).get_single_node()
        data = None if root is None else builder.build(root, key, 0)
    except yaml.MarkedYAMLError as error:
        line = f":{error.problem_mark.line + 1}" if error.problem_mark else ""
        problem = error.problem or ""
        if error.context or "not allowed here" in problem:
            problem = (
                f"is not valid YAML ({problem}); check the indentation, brackets and quotes here "
                "and on the line above, and put a Windows path in single quotes"
            )
        raise InputError(f"{name}{line}: {problem}") from None
    except (ValueError, OverflowError):
        raise InputError(
            f"{name}: has a backslash and digits that do not stand for a character; "
            "put a Windows path in single quotes"
        ) from None
    except yaml.YAMLError:
        raise InputError(f"{name}: holds control characters; save it as plain text") from None
    if builder.faults:
        raise InputError(*builder.faults)
    return data, builder.origins


def _without_typography(text: str, name: str) -> str:
    """Undo what word processors and tab keys do to YAML, where the meaning is plain."""
    # No-break spaces, the minus sign and invisible characters; and then curly quotes.
    text = text.translate({0xA0: " ", 0x202F: " ", 0x2212: "-", 0x200B: None, 0xFEFF: None})
    text = re.sub(r"([:\-\[,{] *)[“”„]([^“”\"\n]*)[“”]", r'\1"\2"', text)
    text = re.sub(r"^```\w* *$", "", text, flags=re.MULTILINE)  # copied with its Markdown fence
    indents = list(re.finditer(r"^[ \t]+(?=[^\s#])", text, flags=re.MULTILINE))
    tabbed = next((indent for indent in indents if "\t" in indent[0]), None)
    if tabbed and any(" " in indent[0] for indent in indents):
        line = text.count("\n", 0, tabbed.start()) + 1
        raise InputError(f"{name}:{line}: is indented with both tabs and spaces; use spaces only")
    return text.replace("\t", "  ")


def read_yaml(path: Path) -> Document:
    """Read a file that holds one block of keys."""
    name = str(path)
    data, origins = _parse(_without_typography(read_text(path, max_bytes=MAX_BYTES), name), name)
    if not isinstance(data, dict):
        raise InputError(f"{name}: holds no keys; write lines of the form `key: value`")
    return Document(data, origins)


def parse_value(text: str, place: str, key: str) -> Any:
    """Read the value of `key` from one line of YAML. `place` is where messages say it was given.

    A value without brackets or quotes is never a block or a comment: `Plant #2: east` is text.
    """
    if text.startswith(("[", "{", "'", '"')):
        return _parse(text, place, key)[0]
    return _scalar(yaml.ScalarNode(_NO_TAG, text))


def typed_path(text: str | PathLike[str]) -> Path:
    """Read a path as a user on any system may write it: with backslashes, or from `~`."""
    # Unlike pathlib's, this leaves a name such as ~weather.epw as it is.
    return Path(os.path.expanduser(str(text).replace("\\", "/").replace("\0", "?")))  # noqa: PTH111


def names_yaml(value: Any) -> bool:
    return isinstance(value, str) and value.lower().endswith((".yaml", ".yml"))


def _is_study(path: Path) -> bool:
    try:
        return read_yaml(path).is_study
    except InputError:
        return False


def find_file(
    name_or_path: str | PathLike[str],
    bundled_folder: Path,
    kind: str,
    relative_to: Path | None = None,
) -> Path:
    """Find the file of a scenario or study, as `kind` says, by its path or its bundled name.

    A file of that very name wins over a bundled one.
    """
    if not isinstance(name_or_path, str | PathLike):
        type_name = type(name_or_path).__name__
        raise InputError(
            f"the {kind} is of the type {type_name}; give a name, a path or a dict of keys"
        )
    path = (relative_to or Path()) / typed_path(name_or_path)
    bundled = {file.stem: file for file in sorted(bundled_folder.glob("*.yaml"))}
    if is_file(path):
        return path
    if str(name_or_path).lower() in bundled:
        return bundled[str(name_or_path).lower()]
    # Only a few of the folder's files are offered, since each is read to tell its kind.
    nearby = [Path(name) for name in sorted(glob("*.y*ml", root_dir=path.parent))[:20]]  # noqa: PTH207
    fitting = [file.name for file in nearby if _is_study(path.parent / file) == (kind == "study")]
    hint = suggest(path.name[:200], [*bundled, *fitting])
    raise InputError(f"{shortened(str(path), 300)}: is neither a file nor a bundled {kind}; {hint}")
