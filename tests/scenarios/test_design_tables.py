import numpy as np
import pandas as pd
import pytest

from solvarme import InputError, evaluate


def test_a_dict_is_a_table():
    table = evaluate("taars", pd.DataFrame({"storage.volume_m3": [0, 900], "control.outlet_c": 80}))
    assert evaluate("taars", {"storage.volume_m3": [0, 900], "control.outlet_c": 80}).equals(table)
    assert evaluate("taars", {"storage.volume_m3": 0, "control.outlet_c": 80}).equals(table[:1])


@pytest.mark.slow
def test_with_nan_each_design_has_the_result_that_it_has_alone():
    rng = np.random.default_rng(1)
    designs = pd.DataFrame(
        {
            "storage.volume_m3": rng.choice([np.nan, -5, 0, 900, 20_000, 30_000, np.inf], 80),
            "storage.kind": rng.choice(["tank", "tank", "pit", "cave"], 80),
            "fields.flat.tilt_deg": rng.uniform(-10, 100, 80),
            "time_step_min": rng.choice([60, 60, 60, 7], 80),
        },
        index=rng.permutation(80),
    )
    table = evaluate("taars", designs, errors="nan")
    for row in designs.index:
        try:
            alone = evaluate("taars", designs.loc[[row]])
        except InputError:
            alone = np.nan * table.loc[[row]]
        pd.testing.assert_frame_equal(table.loc[[row]], alone, check_exact=True)
    assert 10 < table["npv"].count() < 40


def test_with_nan_every_design_may_be_impossible():
    assert evaluate("taars", {"storage.volume_m3": [-1, -2]}, errors="nan").isna().all(axis=None)


@pytest.mark.parametrize(
    ("designs", "errors", "message"),
    [
        ({"storage.volume": [1]}, "nan", "did you mean volume_m3"),
        ({"fields.falt.area_m2": [1]}, "nan", "did you mean flat"),
        ({"storage.volume_m3": [-1]}, "raise", "at least 0"),
        ({"storage.volume_m3": [1]}, "ignore", "raise or nan"),
        ({"storage.volume_m3": [1], "control.outlet_c": [80, 90]}, "nan", "equally long"),
        (np.ones((2, 2)), "raise", "a DataFrame, or a dict"),
    ],
)
def test_a_slip_is_never_a_nan(designs, errors, message):
    with pytest.raises(InputError, match=message):
        evaluate("taars", designs, errors=errors)
