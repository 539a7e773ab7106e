"""The single-precision kernel works on vectors of single-precision numbers.

These tests read the optimised LLVM code, which numba keeps in its cache too. A small stage is
inlined, so its code counts under the name of the stage that calls it.
"""

import re
from fnmatch import fnmatchcase

import pytest
from llvmlite import binding
from plants import year
from tiny_kernel import TinyKernel

from solvarme.model.kernel import kernel
from solvarme.model.kernel.block import LANES

# Patterns of `module.stage`, each with its reason.
MAY_BE_DOUBLE = {
    "cycle.*": "runs once in a period, and sums the year in double precision",
    "log.*": "writes one design's steps in double precision",
}
MAY_BE_SCALAR = MAY_BE_DOUBLE | {
    "optics._look_up": "reads a table at another place for each design",
    "*cool_when_due": "averages the air's temperature, which all designs share",
    "dispatch._follow_prices": "reads the store's plan at another level for each design",
    "outlook._choose_levels": "runs once for a block, and is partly scalar on some processors",
    "outlook._copy_wanted": "only copies, and LLVM unrolls it",
    "outlook._holds_wanted": "runs only where the plan goes round the year a second time",
}

needs_avx2 = pytest.mark.skipif(
    not binding.get_host_cpu_features().get("avx2"),
    reason="on vector instructions, which are checked only on processors with AVX2",
)

# An operation on floating-point numbers and its flags, up to the type: `= fmul nnan ninf `.
_OPERATION = r"= (?:fadd|fsub|fmul|fdiv|fcmp|(?:tail )?call) (?:[a-z]+ )*"


def dotted_name(symbol):
    """Turn `_ZN8solvarme5model6kernel7cooling4coolB4v117...` into `cooling.cool`."""
    names, rest = [], symbol.removeprefix("_ZN")
    while length := re.match(r"\d+", rest):
        end = length.end() + int(length[0])
        names.append(rest[length.end() : end])
        rest = rest[end:]
    return ".".join(names[-2:])


def stages(llvm):
    """List the name and the code of each of our functions in an LLVM module."""
    functions = re.findall(r"^define [^@]*@(_ZN8solvarme\w+)(.*?)^}", llvm, re.S | re.M)
    assert functions
    return [(dotted_name(symbol), code) for symbol, code in functions]


def is_scalar(code):
    """Whether a loop over the lanes is left as a loop on single numbers, or unrolled into them.

    A few operations on single numbers are fine: they prepare what all lanes share.
    """
    on_numbers = len(re.findall(rf"{_OPERATION}(?:float|double) ", code))
    on_vectors = len(re.findall(rf"{_OPERATION}<\d+ x (?:float|double)>", code))
    writes_one_lane = "store float %" in code
    return writes_one_lane or on_numbers >= LANES // 2 or (on_numbers > 0 and on_vectors == 0)


def is_double(code):
    """Whether anything is worked out in double precision, or widened to it."""
    return bool(re.search(rf"{_OPERATION}(?:<\d+ x )?double|= fpext ", code))


def offenders(llvm, offends, allowed=()):
    return sorted(
        name
        for name, code in stages(llvm)
        if offends(code) and not any(fnmatchcase(name, pattern) for pattern in allowed)
    )


@pytest.fixture(scope="module")
def single_llvm():
    year()
    tuned = kernel.run_blocks.tuned
    assert tuned, "The tuned kernel did not compile. The logged warning says why."
    (compiled,) = [
        compiled
        for signature, compiled in tuned.overloads.items()
        if "float64" not in str(signature[0])
    ]
    llvm = str(compiled.library._get_module_for_linking())
    assert len(stages(llvm)) > 10
    return llvm


@needs_avx2
def test_the_loops_of_a_step_are_vectorised(single_llvm):
    scalar = offenders(single_llvm, is_scalar, MAY_BE_SCALAR)
    assert not scalar, (
        f"There is scalar code in {scalar}, or in a stage that is inlined there. Loop with "
        "`for i in lanes()`, and follow the kernel's rules in docs/architecture.md. If the stage "
        "is new or renamed and is meant to be scalar, put it into MAY_BE_SCALAR with its reason."
    )


def test_a_step_stays_in_single_precision(single_llvm):
    double = offenders(single_llvm, is_double, MAY_BE_DOUBLE)
    assert not double, (
        f"There is double precision in {double}, or in a stage that is inlined there. Look for an "
        "integer variable in a sum or a product, and cast it to np.int16 or np.float32. If the "
        "stage is new or renamed and needs the digits, put it into MAY_BE_DOUBLE with its reason."
    )


@pytest.mark.slow
@needs_avx2
@pytest.mark.parametrize(
    ("edit", "scalar", "double"),
    [
        (None, False, False),
        (("kernel", "in lanes()", "in range(LANES)"), True, False),
        (("pipeline", "passes.add_pass_after(", "("), False, True),
    ],
    ids=["as it is", "without lanes()", "without the narrowing pass"],
)
def test_the_checks_notice_a_missing_trick(tmp_path, edit, scalar, double):
    tiny = TinyKernel(tmp_path)
    if edit:
        tiny.edit(*edit)
    outcome = tiny.run()
    assert outcome.kind == "tuned"
    assert bool(offenders(outcome.llvm, is_scalar)) == scalar
    assert bool(offenders(outcome.llvm, is_double)) == double


@pytest.mark.slow
@needs_avx2
def test_the_check_notices_a_scalar_loop_that_is_not_unrolled(tmp_path):
    outcome = TinyKernel(tmp_path).run(NUMBA_LOOP_VECTORIZE="0")
    assert offenders(outcome.llvm, is_scalar)
