"""The model runs, and says what it lacks, when a private part of numba has changed."""

import numba
import pytest
from plants import year
from tiny_kernel import WARMED_C, TinyKernel

from solvarme.model.kernel import kernel
from solvarme.model.kernel.compiling import COMPILING_NOTE
from solvarme.model.kernel.fallback import DISK_CACHE, NOTE, TUNING

_EDIT_ON_IMPORT = """
import re
from importlib.machinery import SourceFileLoader

def get_code(loader, module, unedited=SourceFileLoader.get_code):
    if module.startswith(("numba", "llvmlite")):
        source, edits = re.subn({old!r}, {new!r}, loader.get_source(module))
        if edits:
            return compile(source, loader.path, "exec")
    return unedited(loader, module)

SourceFileLoader.get_code = get_code
"""


def replaced(old, new):
    """Return code that replaces a pattern all through numba and llvmlite, as they are imported."""
    return _EDIT_ON_IMPORT.format(old=old, new=new)


def renamed(name):
    return replaced(rf"\b{name}\b", f"{name}_renamed")


CHANGES = {
    "FunctionCache": (renamed("FunctionCache"), DISK_CACHE),
    "_cache": (renamed("_cache"), DISK_CACHE),
    "_cache_file": (renamed("_cache_file"), DISK_CACHE),
    "serialize.dumps": (replaced(r"(?<!pickle\.)\bdumps\b", "to_bytes"), DISK_CACHE),
    "the cache's load": (replaced(r"(load\((self, )?key)\)", r"\1, mode=0)"), DISK_CACHE),
    "Listener": (renamed("Listener"), NOTE),
    "the event's data": (replaced("dispatcher=self,", "function=self,"), NOTE),
    "CompilerBase": (renamed("CompilerBase"), TUNING),
    "pipeline_class": (renamed("pipeline_class"), TUNING),
    "FixupArgs": (renamed("FixupArgs"), TUNING),
    "find_insts": (renamed("find_insts"), TUNING),
    "noalias": (replaced(r"(?<=flags\.)noalias|noalias(?= = Option)", "restrict"), TUNING),
    "_nrt": (renamed("_nrt"), TUNING),
    "no_cfunc_wrapper": (renamed("no_cfunc_wrapper"), TUNING),
    "inline assembly": (replaced(r"def asm\(", "def assembly("), TUNING),
    "unify_types": (renamed("unify_types"), TUNING),
}


@pytest.fixture
def tiny(tmp_path):
    return TinyKernel(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(("change", "loss"), CHANGES.values(), ids=CHANGES)
def test_it_runs_with_one_warning(tiny, change, loss):
    outcome = tiny.run(change)
    assert (outcome.water_c, outcome.steps) == (pytest.approx(WARMED_C), 1)
    assert outcome.kind == ("plain" if loss == TUNING else "tuned")
    (warning,) = outcome.warnings
    assert warning.startswith(f"numba {numba.__version__} ")
    assert warning.endswith(f"The model {loss}.")
    assert "\n" not in warning
    assert set(outcome.notes) == (set() if loss == NOTE else {COMPILING_NOTE})


@pytest.mark.slow
def test_a_renamed_setting_costs_nothing(tiny):
    outcome = tiny.run(replaced("LOOP_VECTORIZE", "VECTORIZE_LOOPS"))
    assert (outcome.kind, outcome.warnings) == ("tuned", [])


@pytest.mark.slow
def test_the_plain_kernel_has_a_cache_of_its_own(tiny):
    outcomes = [tiny.run(change) for change in (renamed("_nrt"), renamed("_nrt"), "")]
    assert [(outcome.kind, outcome.was_cached) for outcome in outcomes] == [
        ("plain", False),
        ("plain", True),
        ("tuned", False),
    ]
    assert len(list(tiny.root.rglob("*.nbi"))) == 2


@pytest.mark.slow
def test_a_mistake_in_a_stage_is_raised(tiny):
    tiny.edit("kernel", "tank.water_c[i] =", "tank.misspelt_c[i] =")
    with pytest.raises(RuntimeError, match="misspelt_c"):
        tiny.run()


@pytest.mark.slow
def test_a_kernel_that_raises_is_not_run_again(tiny):
    tiny.edit("kernel", "+= 1", "+= 1\n    if tank.steps == 1:\n        raise ValueError('once')")
    with pytest.raises(RuntimeError, match="ValueError: once"):
        tiny.run()


@pytest.mark.slow
def test_the_real_kernel_compiles_plainly_and_agrees_with_the_tuned_one(monkeypatch):
    tuned = year().metrics
    monkeypatch.setattr(kernel.run_blocks, "tuned", None)
    plain = year().metrics
    assert kernel.run_blocks.plain.signatures
    for name in ("solar_mwh", "collected_mwh", "loss_mwh", "defocused_mwh", "npv"):
        assert plain[name] == pytest.approx(tuned[name], rel=1e-4)
