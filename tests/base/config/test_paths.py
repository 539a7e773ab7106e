import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from solvarme import load_scenario
from solvarme.base.config.paths import is_within, leaves, value_at, with_values
from solvarme.base.config.yaml_files import parse_value
from solvarme.base.config.yaml_writing import yaml_value

BLOCK = {"a": {"b": [1, 2], "c": [{"d": 3}]}, "e": None}


@pytest.mark.parametrize(
    ("path", "value"),
    [("a.b.1", 2), ("a.c.0.d", 3), ("a.b.2", None), ("e.f", None), ("", BLOCK)],
)
def test_a_path_leads_through_blocks_and_lists(path, value):
    assert value_at(BLOCK, path) == value


def test_a_change_leaves_the_original_as_it_was():
    changed = with_values(BLOCK, {"a.b.0": 7, "e.f": 8})
    assert leaves(changed) == {"a.b": [7, 2], "a.c.0.d": 3, "e.f": 8}
    assert leaves(BLOCK) == {"a.b": [1, 2], "a.c.0.d": 3, "e": None}


def test_a_scenario_is_walked_like_its_keys():
    taars = load_scenario("taars")
    changed = with_values(taars, {"fields.flat.tilt_deg": 1})
    assert [value_at(it, "fields.flat.tilt_deg") for it in (taars, changed)] == [50, 1]
    assert value_at(taars, "model_dump") is None


def test_a_longer_name_is_another_block():
    assert is_within("fields.flat.area_m2", "fields.flat")
    assert not is_within("fields.flat2", "fields.flat")


TEXTS = st.text(max_size=8).filter(lambda text: "\0" not in text)
WORDS = st.sampled_from(["no", "1e4", "null", "010", "a: b", "a, b", "#", "Løgstør", ""])


@pytest.mark.slow
@given(WORDS | st.floats(allow_nan=False, allow_infinity=False) | TEXTS)
def test_a_written_value_reads_back_here_and_in_pyyaml(value):
    text = yaml_value([value])
    assert parse_value(text, "", "") == yaml.safe_load(text) == [value]
