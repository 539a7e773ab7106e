"""Writes keys as YAML that reads back the same, here and in other programs."""

import re
from typing import Any

import yaml

_PLAIN = re.compile(r"(?!(?i:null|true|false|yes|no|on|off)$)[^\W\d][\w./-]*")


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _text(dumper: _Dumper, text: str) -> yaml.ScalarNode:
    """PyYAML alone would leave `1e4` bare, which our reader takes for a number."""
    style = None if _PLAIN.fullmatch(text) else "'" if text.isprintable() else '"'
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, style)


def _block(dumper: _Dumper, block: dict[str, Any]) -> yaml.MappingNode:
    """A short block with no block inside stands on one line."""
    short = len(str(block)) < 80 and not any(isinstance(item, dict) for item in block.values())
    return dumper.represent_mapping("tag:yaml.org,2002:map", block, flow_style=short)


_Dumper.add_representer(str, _text)
_Dumper.add_representer(dict, _block)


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
    """A whole file."""
    return _dump(data, None)


def yaml_value(value: Any) -> str:
    """One value, on one line."""
    return _dump([value], True).strip()[1:-1]
