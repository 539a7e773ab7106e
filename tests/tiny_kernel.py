"""A package with the real compiling modules, and a kernel small enough to compile at once."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

from solvarme.model.kernel import compiling

REAL_MODULES = ("compiling", "disk_cache", "fallback", "lanes", "pipeline", "uncompiled")

BLOCK = """
import numpy as np

LANES = 32

def tanks(real):
    return np.zeros(1, np.dtype([("water_c", real, LANES), ("steps", np.int64)], align=True))
"""
HELPER = """
from solvarme.model.kernel.compiling import formula

@formula
def gain_k(water_c):
    return 2.0 - 0.1 * water_c
"""
KERNEL = """
from solvarme.model.kernel.block import LANES
from solvarme.model.kernel.compiling import entry, stage
from solvarme.model.kernel import (
    compiling,
    helper,
)
from solvarme.model.kernel.lanes import lanes, mul_add

@stage
def warm(tank):
    for i in lanes():
        tank.water_c[i] = mul_add(0.5, helper.gain_k(tank.water_c[i]), tank.water_c[i])

@entry
def run(tanks):
    tank = tanks[0]
    warm(tank)
    tank.steps += 1
"""
# Three designs, the last of which fills the block.
WARMED_C = [1.0, 10.5] + [20.0] * 30

_USE = """
import json, logging, logging.handlers
import numpy as np

log = logging.handlers.BufferingHandler(100)
logging.getLogger("solvarme").addHandler(log)
logging.getLogger("solvarme").setLevel(logging.INFO)

from solvarme.model.kernel import block, kernel

tanks = block.tanks(np.{real})
tanks["water_c"] = [0, 10] + [20] * 30
kernel.run(tanks)
outcome = dict(water_c=tanks["water_c"][0].tolist(), steps=int(tanks["steps"][0]), kind="Python")
outcome["notes"] = [line.getMessage() for line in log.buffer if line.levelname == "INFO"]
outcome["warnings"] = [line.getMessage() for line in log.buffer if line.levelname == "WARNING"]
if hasattr(kernel.run, "tuned"):
    outcome["kind"] = "tuned" if kernel.run.tuned else "plain"
    dispatcher = kernel.run.tuned or kernel.run.plain
    outcome["was_cached"] = bool(dispatcher.stats.cache_hits)
    (compiled,) = dispatcher.overloads.values()
    outcome["llvm"] = str(compiled.library._get_module_for_linking())
print(json.dumps(outcome))
"""


class TinyKernel:
    def __init__(self, root: Path):
        self.root, self.folder = root, root / "solvarme" / "model" / "kernel"
        self.folder.mkdir(parents=True)
        for package in (self.folder, *self.folder.parents[:2]):
            (package / "__init__.py").touch()
        for name in REAL_MODULES:
            shutil.copy(Path(compiling.__file__).with_name(f"{name}.py"), self.folder)
        for name, source in {"block": BLOCK, "helper": HELPER, "kernel": KERNEL}.items():
            (self.folder / f"{name}.py").write_text(source, encoding="utf-8")

    def edit(self, module, old, new):
        path = self.folder / f"{module}.py"
        source = path.read_text(encoding="utf-8")
        assert old in source
        path.write_text(source.replace(old, new), encoding="utf-8")

    def run(self, first="", real="float32", **environment):
        """Run one step in a new process, after the code `first`. `_USE` says what comes back."""
        inherited = {name: value for name, value in os.environ.items() if name[:6] != "NUMBA_"}
        process = subprocess.run(
            [sys.executable, "-B", "-c", first + _USE.format(real=real)],
            cwd=self.root,
            env=inherited | environment,
            capture_output=True,
            text=True,
        )
        if process.returncode:
            raise RuntimeError(process.stderr)
        return SimpleNamespace(**json.loads(process.stdout))
