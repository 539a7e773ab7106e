"""The kernel runs as plain Python, for a debugger, and gives the compiled kernel's numbers."""

import inspect
from copy import deepcopy

import numpy as np
import pytest
from plants import DOUBLE
from producer_plants import SUN, town
from tiny_kernel import WARMED_C, TinyKernel

from solvarme import evaluate, load_scenario, simulate
from solvarme.model.kernel import kernel, uncompiled

# A small town, so that even the winter's sun reaches the store.
SMALL_TOWN = {"network.demand.annual_mwh": 500}


class Caught(Exception):
    """Ends a simulation at its first call of the kernel, and holds that call's arguments."""


def first_period_arguments(start, monkeypatch):
    """Return the arguments with which `start()` would run the kernel, cut down to one period."""

    def catch(*arguments):
        raise Caught(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(kernel, "run_blocks", catch)
        with pytest.raises(Caught) as caught:
            start()
    return inspect.signature(kernel.run_blocks).bind(*caught.value.args).arguments | {"until": 1}


def tables(arguments):
    """Yield the name and the values of each array, and of each entry of the records."""
    for name, argument in arguments.items():
        if isinstance(argument, np.ndarray) and argument.dtype.names:
            yield from ((f"{name}.{key}", argument[key]) for key in argument.dtype.names)
        elif name != "outlook":  # Its unused lanes are left as they were.
            yield name, np.asarray(argument)


def three_tanks():
    evaluate(load_scenario("taars", SMALL_TOWN), {"storage.volume_m3": [50, 500, 2000]}, jobs=1)


def pit_with_every_step_kept():
    simulate(load_scenario("dronninglund", DOUBLE))


def producers_that_follow_prices():
    simulate(town(SUN | {"storage.volume_m3": 3000}))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "share"),
    # Each share is of a table's largest value. Python rounds twice where `mul_add` rounds once.
    [(three_tanks, 1e-4), (pit_with_every_step_kept, 1e-9), (producers_that_follow_prices, 1e-9)],
)
def test_half_a_month_in_python_is_that_of_the_compiled_kernel(start, share, monkeypatch):
    compiled = first_period_arguments(start, monkeypatch)
    in_python = deepcopy(compiled)
    before = {name: values.copy() for name, values in tables(compiled)}
    kernel.run_blocks(*compiled.values())
    uncompiled.run(inspect.unwrap(kernel.run_blocks), *in_python.values())
    expected = dict(tables(compiled))
    assert sum(not np.array_equal(expected[name], before[name]) for name in before) > 50
    wrong = {
        name: (np.abs(values - expected[name]).max(), np.abs(expected[name]).max())
        for name, values in tables(in_python)
        if not np.allclose(
            values, expected[name], rtol=0, atol=share * np.abs(expected[name]).max(initial=1)
        )
    }
    assert not wrong


def test_numbas_switch_turns_compiling_off(tmp_path):
    outcome = TinyKernel(tmp_path).run(NUMBA_DISABLE_JIT="1")
    assert (outcome.water_c, outcome.steps) == (pytest.approx(WARMED_C), 1)
    assert (outcome.kind, outcome.notes, outcome.warnings) == ("Python", [], [])
