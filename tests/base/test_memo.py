import pickle

import pytest

from solvarme import evaluate
from solvarme.base.memo import Memo
from solvarme.scenarios.plant import town


def test_a_full_memo_drops_only_the_result_that_was_unused_longest():
    memo, made = Memo(2), []
    for key in "abacab":
        assert memo.get(key, lambda key=key: made.append(key) or key.upper()) == key.upper()
    assert made == ["a", "b", "c", "b"]


def test_a_pickled_memo_keeps_its_results():
    memo = Memo(2)
    memo.get("a", lambda: 1)
    assert pickle.loads(pickle.dumps(memo)).get("a", lambda: 2) == 1


@pytest.mark.slow
def test_thirty_weather_years_are_each_generated_once(monkeypatch):
    seeds, generate = [], town.generator.generate_year

    def counted(climate, seed):
        seeds.append(seed)
        return generate(climate, seed)

    monkeypatch.setattr(town.generator, "generate_year", counted)
    for _ in range(2):
        evaluate("taars", {"weather.seed": range(900, 930)})
    assert [seed for seed in seeds if seed >= 900] == list(range(900, 930))
