"""numba's cache never serves stale code, and is not needed."""

import re
import sys
from importlib import import_module

import numba
import pytest
from tiny_kernel import WARMED_C, TinyKernel


@pytest.fixture
def tiny(tmp_path):
    return TinyKernel(tmp_path)


def was_cached(tiny, *arguments, **settings):
    """Run the kernel, check its result, and return whether its code came from the disk."""
    outcome = tiny.run(*arguments, **settings)
    assert outcome.water_c == pytest.approx(WARMED_C)
    assert (outcome.kind, outcome.warnings) == ("tuned", [])
    return outcome.was_cached


@pytest.mark.slow
def test_the_cache_is_used_until_a_second_module_changes(tiny):
    assert not was_cached(tiny)
    assert was_cached(tiny)
    tiny.edit("helper", "2.0", "4.0")
    assert tiny.run().water_c[0] == 2


@pytest.mark.slow
def test_a_change_of_the_compiler_is_noticed(tiny):
    assert not was_cached(tiny)
    tiny.edit("pipeline", "2**15", "2**14")
    assert not was_cached(tiny)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="the home is not set by HOME")
def test_it_runs_with_nowhere_to_write(tiny):
    # Files where the folders should be: these stop even a user who may write anywhere.
    blocked = tiny.folder / "__pycache__"
    blocked.touch()
    assert not was_cached(tiny, HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert not list(tiny.root.rglob("*.nbi"))


@pytest.mark.slow
def test_a_damaged_cache_mends_itself(tiny):
    def zeroed(raw):
        middle = len(raw) // 2
        return raw[:middle] + bytes(200) + raw[middle + 200 :]

    tiny.run()
    for pattern, damage in (("*.nbi", lambda raw: b""), ("*.nbc", zeroed)):
        (path,) = tiny.root.rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        assert not was_cached(tiny)
    assert was_cached(tiny)


def with_files_of_at_most(size):
    return f"import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))\n"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits on a file's size")
def test_it_runs_with_a_full_disk(tiny):
    assert not was_cached(tiny, with_files_of_at_most(9))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits on a file's size")
def test_the_other_precisions_code_is_never_loaded(tiny):
    tiny.run(real="float32")
    (index,), (code,) = tiny.root.rglob("*.nbi"), tiny.root.rglob("*.nbc")
    single_code = code.read_bytes()
    index.write_bytes(b"")
    # There is room for a new index, which names the old file, but not for the new code.
    tiny.run(with_files_of_at_most(len(single_code) // 2), real="float64")
    assert code.name.encode() in index.read_bytes()
    assert code.read_bytes() == single_code
    assert not was_cached(tiny, real="float64")
    assert was_cached(tiny, real="float64")


@pytest.mark.slow
def test_no_stage_has_the_same_symbol_in_both_precisions(tiny):
    """A process that loads both from the cache would call the first one's code for the second.

    Only the name is compared, since the rest of a symbol holds counters that may agree by chance.
    """
    # A long stage with two callers is not inlined, and so keeps its symbol.
    loop = "    for i in lanes():\n"
    longer = f"{loop}        tank.water_c[i] /= tank.water_c[i] + 1\n" * 12 + loop
    tiny.edit("kernel", loop, longer)
    tiny.edit("kernel", "    warm(tank)\n", "    warm(tank)\n" * 2)
    single, double = (
        set(re.findall(r"@(_ZN8solvarme\w+warm[a-z_]*)", tiny.run(real=real).llvm))
        for real in ("float32", "float64")
    )
    assert single
    assert single.isdisjoint(double)


def test_a_users_function_without_a_module_compiles():
    import_module("solvarme.model.kernel.compiling")  # It listens to every compilation.
    names = {}
    exec("def double(x): return 2 * x", names)
    assert numba.njit(names["double"])(2) == 4
