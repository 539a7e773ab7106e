"""A GenOpt project as a study: the one that `solvarme genopt` runs, and that `--convert` writes.

GenOpt is an optimiser for simulation programs. Its parameters become the study's variables. A
continuous one has the entries Ini, Step, Min and Max, which are `start`, `step`, `low` and `high`
here, and a discrete one lists its values. A `place` is a file and a line, for messages. GenOpt's
listings are its text tables of the evaluated designs.
"""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from solvarme.base.config.documents import Document, Origins
from solvarme.base.errors import InputError
from solvarme.optimizer.algorithms import ALGORITHMS
from solvarme.optimizer.algorithms.classic_options import (
    FibonacciOptions,
    GradientOptions,
    MeshOptions,
    RefiningOptions,
    SimplexOptions,
    StepOptions,
    SwarmOptions,
)
from solvarme.optimizer.external.errors import SetupError
from solvarme.optimizer.external.numbers import java_text
from solvarme.optimizer.external.outputs import Delimiter
from solvarme.optimizer.genopt.command_file import STEP_NUMBER
from solvarme.optimizer.genopt.listings import Column
from solvarme.optimizer.genopt.parameters import Continuous, Discrete
from solvarme.optimizer.genopt.project import Project, read_project
from solvarme.studies.file.schema import MAX_DESIGNS, OWN_COLUMNS

Keys = dict[str, Any]


@dataclass
class Conversion:
    project: Project
    document: Document
    """The study's keys, each placed at its line in GenOpt's files."""
    columns: list[Column] = field(default_factory=list)  # The listings' column for each parameter.
    notes: list[str] = field(default_factory=list)  # Warnings for the user.


class _Converter:
    """The builder of a study's blocks `algorithm`, `variables` and `simulator` from a project.

    `project.search` is GenOpt's command file. Its `method` has GenOpt's name for the algorithm in
    `main`, and ours in `name`, with our `keys`. The class of `options` tells the algorithm's
    family: `MeshOptions` are for the sweeps Mesh and Parametric, `StepOptions` for all that take
    step lengths, and `RefiningOptions` for pattern searches, which refine their mesh `reductions`
    times.
    """

    def __init__(self, project: Project) -> None:
        self.project, self.method = project, project.search.method
        self.options = ALGORITHMS[self.method.name].options.model_validate(self.method.keys)
        self.algorithm: Keys = {"name": self.method.name, **self.method.keys}
        self.variables: Keys = {}
        self.simulator: Keys = {}
        self.result = Conversion(project, Document({}, Origins(str(project.path))))
        # `stand_in` is a note that another algorithm runs in place of GenOpt's, if one does.
        self.result.notes += [*project.notes, *filter(None, [self.method.stand_in])]

    def note_origin(self, key: str, place: str) -> None:
        self.result.document.origins.note(key, place)

    def variable_name(self, parameter: str) -> str:
        """Name a parameter's variable, with `p_` before a name that a study cannot take."""
        other_parameters = {declared.name for declared in self.project.search.parameters} - {
            parameter
        }
        taken = {*OWN_COLUMNS, *(output.name for output in self.project.outputs), *self.variables}
        name = parameter
        # A name must be free, and start with a letter or an underscore.
        while name in taken or name in other_parameters or not re.match(r"[^\W\d]", name):
            name = f"p_{name}"
        return name

    def discrete_keys(self, parameter: Discrete) -> Keys:
        """Return a discrete parameter's keys as a variable. `parameter.start` is a position.

        If a value was typed otherwise than Java prints it, such as 0.10, the simulator gets the
        typed texts as `spellings`.
        """
        values, spelled = parameter.values, [text.strip() for text in parameter.texts]
        keys: Keys = {"values": list(dict.fromkeys(values)), "start": values[parameter.start]}
        usual = [java_text(value) if isinstance(value, float) else str(value) for value in values]
        if usual != spelled:
            self.simulator.setdefault("spellings", {})[parameter.name] = spelled
        return keys

    def sweep_keys(self, name: str, parameter: Continuous) -> Keys:
        """Return a continuous variable's keys for GenOpt's sweeps, Mesh and Parametric.

        Mesh tries all combinations, so the variable lists its points. Parametric moves one variable
        at a time from the start, so the variable gets a range and the algorithm gets the points.
        """
        points = list(dict.fromkeys(parameter.spaced()))
        if self.method.name == "mesh" or points == [parameter.start]:
            return {"values": points}
        self.algorithm.setdefault("values", {})[name] = points
        ends = [min(*points, parameter.start), max(*points, parameter.start)]
        return {"range": ends, "start": parameter.start}

    def range_keys(self, name: str, parameter: Continuous) -> Keys:
        """Return a continuous variable's keys for a search, and give the algorithm its step."""
        low, high, start = parameter.low, parameter.high, parameter.start
        section = parameter.section
        options, genopt_name = self.options, self.method.main
        if low > high:
            raise section["Max"].fault(f"is below Min; expected Min <= Max for {genopt_name}")
        # `FibonacciOptions` stands for both searches of an interval: Fibonacci and golden section.
        # `GradientOptions` is the gradient search, which has a default step where Step is 0.
        # A swarm, a search of an interval and several random `starts` all need a finite range.
        needs_bounds = (
            isinstance(options, SwarmOptions | FibonacciOptions) or "starts" in self.algorithm
        )
        if needs_bounds and math.isinf(high - low):
            raise section.fault(
                f"{parameter.name} is unbounded; expected Min and Max for {genopt_name}"
            )
        if low == high:
            return {"values": [low]}
        keys: Keys = {"range": [end if math.isfinite(end) else None for end in (low, high)]}
        if isinstance(options, FibonacciOptions):
            return keys
        if not low <= start <= high:
            if not isinstance(options, SwarmOptions):
                raise section["Ini"].fault(f"is {section['Ini'].text}; expected Min <= Ini <= Max")
            start = min(max(start, low), high)
            self.result.notes.append(
                f"{section['Ini'].place}: Ini is out of bounds; {start:g} is used"
            )
        if isinstance(options, StepOptions):
            # Step 0 holds a parameter fixed, except in the methods of `GradientOptions`.
            if not (parameter.step or isinstance(options, GradientOptions)):
                return {"values": [start]}
            step = abs(parameter.step) or (1.0 if math.isinf(high - low) else (high - low) / 10)
            self.algorithm.setdefault("steps", {})[name] = step
        return keys | {"start": start}

    def add_variables(self) -> None:
        continuous_columns: list[Column] = []
        discrete_columns: list[Column] = []
        for parameter in self.project.search.parameters:
            name, texts = self.variable_name(parameter.name), {}
            if isinstance(parameter, Discrete):
                keys = self.discrete_keys(parameter)
                texts = dict(zip(parameter.values, parameter.texts, strict=True))
            elif isinstance(self.options, MeshOptions):
                keys = self.sweep_keys(name, parameter)
            else:
                keys = self.range_keys(name, parameter)
            self.variables[name] = (
                keys if name == parameter.name else {"path": parameter.name, **keys}
            )
            self.note_origin(f"variables.{name}", parameter.section.place)
            columns = discrete_columns if isinstance(parameter, Discrete) else continuous_columns
            columns.append(Column(parameter.name, name, texts))
        self.result.columns = continuous_columns + discrete_columns

    def add_step_number(self) -> None:
        """Give a value to `%stepNumber%`, by which a simulator can grow more exact with the search.

        In a pattern search it is the `stage`: a variable that rises from 1 at each refinement of
        the mesh. In any other search it is the constant 1.
        """
        place = str(self.project.search.path)
        if isinstance(self.options, RefiningOptions):
            self.variables[STEP_NUMBER] = {"values": list(range(1, self.options.reductions + 2))}
            self.algorithm["stage"] = STEP_NUMBER
            self.note_origin(f"variables.{STEP_NUMBER}", place)
        else:
            self.simulator["constants"] = {STEP_NUMBER: 1}
            self.note_origin("simulator.constants", place)
            self.result.notes.append(f"%{STEP_NUMBER}% stays 1, as only pattern searches raise it")

    def add_budget(self) -> None:
        """Turn GenOpt's MaxIte, or a swarm's size, into a number of evaluations."""
        options, budget = self.options, self.project.search.max_iterations
        if isinstance(options, MeshOptions):
            return
        if isinstance(options, SwarmOptions):
            # A hybrid is a swarm and also a pattern search (`RefiningOptions`), so MaxIte counts.
            swarm_evaluations = options.swarm_size * options.generations
            budget = (
                max(budget, swarm_evaluations)
                if isinstance(options, RefiningOptions)
                else swarm_evaluations
            )
        elif isinstance(options, SimplexOptions):
            self.algorithm["iterations"] = budget
            # MaxIte counts the simplex's iterations, each of up to n + 2 evaluations for n
            # variables. One more is added for the first simplex.
            budget = (budget + 1) * (len(self.variables) + 2)
        self.algorithm["evaluations"] = min(max(budget, 2), MAX_DESIGNS)

    def add_simulator(self) -> None:
        project, outputs, templates = self.project, {}, {}
        for output in project.outputs:
            source = output.source
            # An output is a formula, or the number after a delimiter: a text in an output file,
            # which may have to start in a certain column.
            if not isinstance(source, Delimiter):
                outputs[output.name] = {"function": source}
            else:
                pinned: Keys = {"column": source.column} if source.column and source.text else {}
                outputs[output.name] = {"after": source.text, **pinned}
            self.note_origin(f"simulator.outputs.{output.name}", output.place)
        for target, template in zip(project.inputs, project.templates, strict=True):
            templates[target.path.as_posix()] = template.path.as_posix()
            self.note_origin(f"simulator.templates.{target.path.as_posix()}", template.place)
        for name, entry in project.search.functions.items():
            self.note_origin(f"simulator.functions.{name}", entry.place)
        self.note_origin("simulator.command", project.command.place)
        files = [*project.inputs, *project.logs, *project.output_files]
        keys = {
            "command": project.command.text,
            "templates": templates,
            "functions": {name: entry.text for name, entry in project.search.functions.items()},
            "output_files": [file.path.as_posix() for file in project.output_files],
            "outputs": outputs,
            "log_files": [file.path.as_posix() for file in project.logs],
            "error_messages": project.error_messages,
            "save": {
                file.path.as_posix(): file.save_in.as_posix() for file in files if file.save_in
            },
            "number_format": "float" if project.single_precision else None,
            "jobs": project.search.jobs,
            "run_folders": "tmp-genopt-run-",
        }
        filled = {key: value for key, value in keys.items() if value or key == "command"}
        self.simulator = filled | self.simulator

    def convert(self) -> Conversion:
        project = self.project
        self.add_variables()
        if project.search.writes_step_number:
            self.add_step_number()
        self.add_budget()
        self.add_simulator()
        self.note_origin("variables", str(project.search.path))
        self.note_origin("algorithm", self.method.place)
        self.note_origin("objectives", project.outputs[0].place)
        self.result.document.data = {
            # Nearly every project's file is called opt.ini.
            "name": f"{project.folder.resolve().name}-{project.path.stem}",
            "simulator": self.simulator,
            "variables": self.variables,
            "objectives": {project.outputs[0].name: "min"},
            "algorithm": self.algorithm,
        } | ({} if self.method.seed is None else {"seed": self.method.seed})
        return self.result


def convert(path: Path) -> Conversion:
    """Read the GenOpt project whose initialisation file is at `path`, and make a study of it."""
    try:
        return _Converter(read_project(path)).convert()
    except SetupError as error:
        raise InputError(str(error)) from None
