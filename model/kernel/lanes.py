"""The kernel's ties to the processor: the loop over a block's designs, `mul_add` and `choose`.

A block is `LANES` designs that run side by side, and a lane is an array with a number for each.
`compile_as` tells numba what to compile in a function's place: one body for the fast, tuned kernel,
and one for the plain kernel that runs if the tuned one fails. An `intrinsic` returns its signature,
and a function `build` that emits its LLVM code.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from solvarme.model.kernel.block import LANES
from solvarme.model.kernel.compiling import compile_as, formula
from solvarme.model.kernel.uncompiled import LANES_IN_USE


def lanes() -> range:
    """Return the indices of a block's designs. A loop over them becomes vector instructions.

    This body runs only as plain Python, where lanes that just repeat a design are skipped.
    """
    return range(LANES_IN_USE.get())


@intrinsic  # type: ignore[untyped-decorator]
def _hidden_from_llvm(typing_context: Any, number: Any) -> Any:
    """Return the number itself, passed through an empty instruction that LLVM cannot see into."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        integer = arguments[0].type
        # "=r,0" says that the result is in a register, the same one as the argument.
        call = builder.asm(
            ir.FunctionType(integer, [integer]), "", "=r,0", arguments, side_effect=False
        )
        call.attributes.add("readnone")
        return call

    return types.int64(types.int64), build


compile_as(
    lanes,
    # LLVM unrolls a short loop of known length into scalar code before its vectoriser sees it.
    # This way it knows only that there are either LANES turns or none.
    tuned=lambda: range(_hidden_from_llvm(LANES) & LANES),
    plain=lambda: range(LANES),
    tuned_options={"forceinline": True},
)


def mul_add(a: float, b: float, c: float) -> float:
    """Return `a * b + c`, of arrays too. The kernel uses one instruction, where there is one."""
    return a * b + c


@intrinsic  # type: ignore[untyped-decorator]
def _fused_mul_add(typing_context: Any, a: Any, b: Any, c: Any) -> Any:
    """Return `a * b + c` by LLVM's `fmuladd`, in the widest precision of the three."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        llvm_real = arguments[0].type
        function_type = ir.FunctionType(llvm_real, [llvm_real] * 3)
        fmuladd = builder.module.declare_intrinsic("llvm.fmuladd", [llvm_real], function_type)
        return builder.call(fmuladd, arguments)

    real = typing_context.unify_types(a, b, c)
    return real(real, real, real), build


compile_as(
    mul_add,
    tuned=lambda a, b, c: _fused_mul_add(a, b, c),
    plain=mul_add,
    tuned_options={"forceinline": True},
)


@formula
def choose(condition: bool, yes: float, no: float) -> float:
    """Return `yes` if the condition holds, and else `no`. Use it where the two are lanes.

    Both are then read first. With the reading inside an `if`, LLVM may leave a loop scalar.
    """
    return yes if condition else no
