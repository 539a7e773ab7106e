"""The decorators that make a kernel of Python functions, and numba's options in one place.

Each kernel can be compiled in two ways. The tuned kernel relies on private parts of numba. The
plain kernel needs only numba's public interface, is slower, and runs if the tuned one fails to
compile. The two agree within rounding.

A kernel is a compiled function that Python calls (`entry`). It calls stages (`stage`), which work
on a block of designs at once, and formulas (`formula`). `fallback.on_error(loss)` catches any error
in its `with` block, and warns once that the model does without that feature.
"""

import hashlib
import logging
import re
import threading
from collections.abc import Callable
from contextvars import ContextVar, copy_context
from functools import partial, update_wrapper
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

from solvarme.model.kernel import fallback, uncompiled

Function = TypeVar("Function", bound=Callable[..., Any])


def _tuned_compiler(*arguments: Any, **keywords: Any) -> Any:
    """Make the compiler for one function. The import is late, so that only compiling can fail."""
    from solvarme.model.kernel.pipeline import KernelCompiler

    return KernelCompiler(*arguments, **keywords)


# No reordering, no approximate division and no fusing of products with sums: a design's result
# must not depend on its lane, nor on whether the kernel is fresh or cached, which LLVM fuses in
# different places. Inputs are finite, so min and max can be single instructions.
_PLAIN_OPTIONS: dict[str, Any] = {"fastmath": {"nnan", "ninf", "nsz"}, "error_model": "numpy"}
# Without numba's runtime (`_nrt`), nothing counts references to arrays, and nothing can allocate.
_TUNED_OPTIONS = _PLAIN_OPTIONS | {
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "pipeline_class": _tuned_compiler,
}

# Matches `from solvarme.model... import ...`. The groups are the module and the imported names.
_IMPORT = re.compile(r"^ *from (solvarme\.model[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)

COMPILING = threading.Event()
"""The flag that is set while a kernel is being compiled."""
COMPILING_NOTE = "Compiling the model for this processor (up to about 40 s, first use only)"

# Whether this thread is in a call of a plain kernel, whose stages must then be plain too.
_in_plain_kernel = ContextVar("in_plain_kernel", default=False)
_dispatchers: list[Any] = []
_log = logging.getLogger(__name__)


def _renamed(function: Any, name: str) -> Any:
    """Copy a function under another name, which numba then gives to its code and its cache."""
    copy = FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = name
    return copy


def _named_by_precision(function: Any, argument_types: tuple[Any, ...]) -> Any:
    """Give a function a name of its own if it gets records in double precision.

    In a symbol, numba tells records apart only by a counter. Kernels that two processes have
    compiled could then share a symbol, and a process that loads both would call the wrong code.
    """
    texts = map(str, argument_types)
    is_double = any("Record" in text and "float64" in text for text in texts)
    return _renamed(function, f"{function.__qualname__}_double") if is_double else function


def compile_as(
    function: Function, *, tuned: Any, plain: Any, tuned_options: dict[str, Any]
) -> Function:
    """Tell numba which Python function to compile where each kind of kernel calls `function`.

    `tuned` and `plain` are the bodies for the two kinds, and `tuned_options` are numba's options
    for the first. `function` is returned as it is, so Python can still call it.
    """
    # numba asks both with the arguments' types, and passes over the one that answers None.
    overload(function, jit_options=tuned_options, strict=False)(
        lambda *types, **_: None if _in_plain_kernel.get() else _named_by_precision(tuned, types)
    )
    overload(function, jit_options=_PLAIN_OPTIONS, strict=False)(
        lambda *types, **_: _named_by_precision(plain, types) if _in_plain_kernel.get() else None
    )
    return function


def formula(function: Function) -> Function:
    """Mark a piece of physics on single numbers. The kernel inlines it, and Python can call it."""
    return compile_as(
        function,
        tuned=function,
        plain=function,
        tuned_options=_TUNED_OPTIONS | {"forceinline": True},
    )


def stage(function: Function) -> Function:
    """Mark a part of the kernel that works on a whole block. It must allocate nothing."""
    return compile_as(function, tuned=function, plain=function, tuned_options=_TUNED_OPTIONS)


def _source_file(module: str) -> Path:
    """Return the path of a module of the model. For any other name, no file has that path."""
    # Drop the leading `solvarme.model`, and go up from this file to the folder `model`.
    inside_model = Path(*module.split(".")[2:])
    return Path(__file__).parents[__name__.count(".") - 2] / f"{inside_model}.py"


def _fingerprint(module: str) -> str:
    """Hash the compiler's settings, a module's source, and all that it imports from the model."""
    settings = [getattr(numba.config, name, None) for name in ("LOOP_VECTORIZE", "OPT")]
    digest = hashlib.sha256(repr(settings).encode())
    paths = [_source_file(module)]
    for path in paths:  # The list grows as imports are found.
        source = path.read_text(encoding="utf-8")
        digest.update(source.encode())
        for package, names in _IMPORT.findall(source):
            modules = [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
            paths += [
                file for file in map(_source_file, modules) if file.is_file() and file not in paths
            ]
    return digest.hexdigest()[:12]


def _is_about_a_kernel(event: Any) -> bool:
    """Whether an event is a kernel's. numba also tells of stages, and of other code's functions."""
    with fallback.on_error(fallback.NOTE):
        return any(event.data["dispatcher"] is dispatcher for dispatcher in _dispatchers)
    return False


with fallback.on_error(fallback.NOTE):
    from numba.core.event import Listener, register

    # numba calls this as it begins and ends compiling, so that the user can be told to wait.
    class _Announcer(Listener):  # type: ignore[misc]
        def on_start(self, event: Any) -> None:
            if _is_about_a_kernel(event):
                COMPILING.set()
                _log.info(COMPILING_NOTE)

        def on_end(self, event: Any) -> None:
            if _is_about_a_kernel(event):
                COMPILING.clear()

    register("numba:compile", _Announcer())


def _dispatcher(function: Any, name: str, options: dict[str, Any]) -> Any:
    """Return numba's form of a function, which compiles on first use and is cached as `name`."""
    dispatcher = numba.njit(nogil=True, **options)(_renamed(function, name))
    _dispatchers.append(dispatcher)
    with fallback.on_error(fallback.DISK_CACHE):
        from solvarme.model.kernel import disk_cache

        disk_cache.attach(dispatcher)
    return dispatcher


class _Kernel:
    """A callable that runs the tuned kernel, or the plain one once the tuned one has failed.

    `tuned` and `plain` are numba's dispatchers. `tuned` is None after such a failure.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        # numba checks only the function's own file for changes. The fingerprint covers the rest.
        name = f"{function.__qualname__}_{_fingerprint(function.__module__)}"
        self.plain = _dispatcher(function, f"{name}_plain", _PLAIN_OPTIONS)
        self.tuned = None
        with fallback.on_error(fallback.TUNING):
            self.tuned = _dispatcher(function, name, _TUNED_OPTIONS)

    def __call__(self, *arguments: Any) -> Any:
        if (tuned := self.tuned) is None:
            return self._run_plain(arguments)
        try:
            return tuned(*arguments)
        except Exception as error:
            if tuple(map(numba.typeof, arguments)) in tuned.signatures:
                raise  # It did compile and run, and may have changed its arguments.
            # A mistake in the kernel's own source raises here again, and is not blamed on numba.
            result = self._run_plain(arguments)
            self.tuned = None
            fallback.report(fallback.TUNING, error)
            return result

    def _run_plain(self, arguments: tuple[Any, ...]) -> Any:
        context = copy_context()  # The variable is set for this call only.
        context.run(_in_plain_kernel.set, True)
        return context.run(self.plain, *arguments)


def entry(function: Function) -> Function:
    """Mark a kernel that Python calls, with its arguments by position.

    It releases the GIL, so threads run it side by side. With `NUMBA_DISABLE_JIT=1` it stays Python.
    """
    if getattr(numba.config, "DISABLE_JIT", False):
        return cast(Function, update_wrapper(partial(uncompiled.run, function), function))
    return cast(Function, _Kernel(function))
