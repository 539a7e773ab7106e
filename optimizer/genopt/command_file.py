"""GenOpt's command file: what to vary, and how.

The file consists of sections, `Name { Key = value; }`, and an `Entry` is one key with its value and
its `place` (file and line). On a section, `allow` refuses all other keys and sections, `[key]`
gives a required entry and `get` an optional one. `whole(least, most)` reads an integer and `flag` a
boolean, and `fault` makes an error that names the place.
"""

from dataclasses import dataclass
from pathlib import Path

from solvarme.optimizer.external.errors import SetupError
from solvarme.optimizer.external.functions import Function
from solvarme.optimizer.genopt.methods import Method, read_method
from solvarme.optimizer.genopt.parameters import Parameter, read_name, read_parameter
from solvarme.optimizer.genopt.syntax import Entry, read

STEP_NUMBER = "stepNumber"
_SETTINGS = ("MaxIte", "WriteStepNumber", "MaxEqualResults", "UnitsOfExecution")


@dataclass(frozen=True)
class CommandFile:
    path: Path
    parameters: list[Parameter]
    functions: dict[str, Entry]
    max_iterations: int
    # Whether templates get `stepNumber`, which counts the refinements of a pattern search's mesh.
    writes_step_number: bool
    jobs: int | None
    """The number of runs at once, or None for one on every core."""
    method: Method


def checked_function(entry: Entry) -> Entry:
    """Return the entry if its text is a valid function, such as `add(%a%, 1)`, or else raise."""
    try:
        Function.parse(entry.text)
    except SetupError as error:
        raise entry.fault(str(error)) from None
    return entry


def read_command_file(path: Path, named_by: Entry | None = None) -> CommandFile:
    """Read and check a command file. An unreadable one is blamed on the entry `named_by`."""
    root = read(path, named_by).allow(sections=("Vary", "OptimizationSettings", "Algorithm"))
    vary = root.section("Vary").allow(sections=("Parameter", "Function"))
    parameters, functions = [], {}
    places: dict[str, str] = {}
    for section in vary.sections:
        if section.name == "Parameter":
            parameters.append(read_parameter(section))
        else:
            section.allow(("Name", "Function"))
            functions[read_name(section["Name"])] = checked_function(section["Function"])
        name = section["Name"]
        if name.text in places:
            raise name.fault(f"{name.text} is taken (at {places[name.text]}); expected a new name")
        places[name.text] = name.place
    if not parameters:
        raise vary.fault("has no parameter; expected Parameter { ... }")

    settings = root.section("OptimizationSettings").allow(_SETTINGS)
    if max_equal_results := settings.get("MaxEqualResults"):
        max_equal_results.whole()  # It is checked, but not used.
    units = settings.get("UnitsOfExecution")
    writes_step_number = settings["WriteStepNumber"].flag()
    if writes_step_number and STEP_NUMBER in places:
        raise SetupError(
            f"{places[STEP_NUMBER]}: {STEP_NUMBER} is GenOpt's own; expected a new name"
        )
    return CommandFile(
        path=path,
        parameters=parameters,
        functions=functions,
        max_iterations=settings["MaxIte"].whole(1),
        writes_step_number=writes_step_number,
        jobs=(units.whole(0, 1024) or None) if units else None,
        method=read_method(root.section("Algorithm")),
    )
