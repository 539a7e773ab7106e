"""What is added to numba's compiler, so that one source gives a fast kernel in either precision.

This module builds on private parts of numba. `compiling.py` does without it if they have changed.
"""

from typing import Any

import numpy as np
from numba import types
from numba.core import compiler, compiler_machinery, ir, untyped_passes


def _is_single(numba_type: Any) -> bool:
    """Whether a type is a single-precision number, or an array or a record that holds one."""
    if isinstance(numba_type, types.Array):
        return _is_single(numba_type.dtype)
    if isinstance(numba_type, types.Record):
        return any(_is_single(member) for _, member in numba_type.members)
    return bool(numba_type == types.float32)


def _narrowed(value: Any) -> Any:
    """Give a constant the widest type that does not widen a single-precision number it meets."""
    if type(value) is tuple:
        return tuple(map(_narrowed, value))
    if type(value) is int and abs(value) < 2**15:
        return np.int16(value)
    return np.float32(value) if type(value) is float else value


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _NarrowNumbers(compiler_machinery.FunctionPass):  # type: ignore[misc]
    """A pass that gives Python's numbers the precision of a function's arguments, as NumPy does.

    numba would work out `1 - x` in double precision, whatever `x` is.
    """

    _name = "narrow_numbers"

    def __init__(self) -> None:  # numba declares it abstract.
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        """Narrow the constants of a single-precision function, and return whether it is one."""
        # The records decide, since the store's plan is a single-precision array in both kernels.
        records = [
            argument
            for argument in state.args
            if isinstance(getattr(argument, "dtype", argument), types.Record)
        ]
        if not any(map(_is_single, records or state.args)):
            return False
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                old = assignment.value
                if isinstance(old, ir.Const | ir.Global) and type(old.value) in (int, float, tuple):
                    assignment.value = ir.Const(_narrowed(old.value), old.loc)
        return True


class KernelCompiler(compiler.CompilerBase):  # type: ignore[misc]
    """numba's usual compiler, with narrow constants and arguments that never overlap."""

    def define_pipelines(self) -> list[Any]:
        # No stage reaches a cell that it writes through two arguments. LLVM would check each time.
        self.state.flags.noalias = True
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_NarrowNumbers, untyped_passes.FixupArgs)
        passes.finalize()
        return [passes]
