"""Writes keys as YAML that reads back the same, here and in other programs."""

import re
from typing import Any

import yaml

# Text that needs no quotes: a word that no version of YAML takes for a number, null or a boolean.
_PLAIN = re.compile(r"(?!(?i:null|true|false|yes|no|on|off)$)[^\W\d][\w./-]*")


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _represent_text(dumper: _Dumper, text: str) -> yaml.ScalarNode:
    """Quote all text but plain words. PyYAML would leave `1e4` bare, which we read as a number."""
    style = None if _PLAIN.fullmatch(text) else "'" if text.isprintable() else '"'
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, style)


def _represent_block(dumper: _Dumper, block: dict[str, Any]) -> yaml.MappingNode:
    """Write a short block with no block inside on one line, and any other with a line per key."""
    short = len(str(block)) < 80 and not any(isinstance(item, dict) for item in block.values())
    return dumper.represent_mapping("tag:yaml.org,2002:map", block, flow_style=short)


_Dumper.add_representer(str, _represent_text)
_Dumper.add_representer(dict, _represent_block)


def _dump(data: Any, flow: bool | None) -> str:
    return yaml.dump(
        data,
        Dumper=_Dumper,
        sort_keys=False,
        default_flow_style=flow,
        allow_unicode=True,
        width=1e6,
    )


def yaml_text(data: dict[str, Any]) -> str:
    return _dump(data, None)


def yaml_value(value: Any) -> str:
    """Write one value on one line."""
    return _dump([value], True).strip()[1:-1]
