import ast
import json
import re
from pathlib import Path

import numpy as np
import pytest

from solvarme import load_scenario, simulate
from solvarme.base.wording.notice_texts import TEXTS
from solvarme.base.wording.notices import from_record, notice

ROOT = Path(__file__).parents[3]


def calls():
    """Each `notice(...)` in the source: its codes, and its values' names (None for `**`)."""
    for layer in ("readers", "scenarios", "studies", "app"):
        for path in (ROOT / layer).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Call) and re.search(r"\bnotice$", ast.unparse(node.func)):
                    first = node.args[0]
                    choices = (
                        [first.body, first.orelse] if isinstance(first, ast.IfExp) else [first]
                    )
                    codes = [it.value for it in choices if isinstance(it, ast.Constant)]
                    yield codes, {it.arg for it in node.keywords}


def test_every_notice_in_the_source_has_a_text_and_gives_its_values():
    found = list(calls())
    assert len(found) > 60
    for codes, names in found:
        for code in codes:
            needed = set(re.findall(r"(?<!{){(\w+)", TEXTS[code])) - {"key"}
            assert None in names or needed <= names, code


def test_a_warning_has_a_code_a_key_and_its_numbers():
    result = simulate(load_scenario("taars", {"backup.capacity_mw": 2}))
    (unmet,) = (it for it in result.notices if it.code == "demand_unmet")
    assert (unmet.key, unmet.case) == ("backup.capacity_mw", None)
    assert unmet.values == {"unmet_mwh": result.metrics["unmet_mwh"]}
    assert unmet.text in result.warnings


@pytest.mark.parametrize(
    ("bound", "unit", "said"),
    [(900.0, "m²", "900 m²"), (1500.0, "m²", "1,500 m²"), (0.05, "%", "5%"), (-2.0, "", "-2")],
)
def test_a_bound_keeps_its_unit(bound, unit, said):
    text = notice("at_bound", variable="x", side="upper", bound=bound, unit=unit).text
    assert text == f"x is at its upper bound of {said}: a wider range may give a better design"


def test_a_users_text_is_never_markup():
    name = "fields.a`b|c`{0}"
    assert notice("priced_as_another", f"{name}.price", field=name, usual="x").text.count(name) == 2


def test_a_stored_notice_comes_back_or_keeps_its_text():
    found = notice("dark_days", "weather", file="a.epw", days=np.int64(3))
    record = json.loads(json.dumps(found.record()))
    assert from_record(record) == found
    for change in ({"code": "gone"}, {"values": {}}, {"text": "Once worded so."}):
        assert from_record(record | change).text == (record | change)["text"]
