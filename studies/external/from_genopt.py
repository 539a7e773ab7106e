"""A GenOpt project as a study: the one that `solvarme genopt` runs, and that `--convert` writes."""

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
    columns: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class _Converter:
    def __init__(self, project: Project) -> None:
        self.project, self.method = project, project.search.method
        self.options = ALGORITHMS[self.method.name].options.model_validate(self.method.keys)
        self.algorithm: Keys = {"name": self.method.name, **self.method.keys}
        self.variables: Keys = {}
        self.simulator: Keys = {}
        self.result = Conversion(project, Document({}, Origins(str(project.path))))
        self.result.notes += [*project.notes, *filter(None, [self.method.stand_in])]

    def place(self, key: str, place: str) -> None:
        self.result.document.origins.note(key, place)

    def variable_name(self, parameter: str) -> str:
        """GenOpt allows names that a study's tables and expressions do not."""
        others = {item.name for item in self.project.search.parameters} - {parameter}
        taken = {*OWN_COLUMNS, *(it.name for it in self.project.outputs), *self.variables}
        name = parameter
        while name in taken or name in others or not re.match(r"[^\W\d]", name):
            name = f"p_{name}"
        return name

    def listed(self, parameter: Discrete) -> Keys:
        values, spelled = parameter.values, [text.strip() for text in parameter.texts]
        keys: Keys = {"values": list(dict.fromkeys(values)), "start": values[parameter.start]}
        usual = [java_text(it) if isinstance(it, float) else str(it) for it in values]
        if usual != spelled:
            self.simulator.setdefault("spellings", {})[parameter.name] = spelled
        return keys

    def swept(self, name: str, parameter: Continuous) -> Keys:
        points = list(dict.fromkeys(parameter.spaced()))
        if self.method.name == "mesh" or points == [parameter.start]:
            return {"values": points}
        self.algorithm.setdefault("values", {})[name] = points
        ends = [min(*points, parameter.start), max(*points, parameter.start)]
        return {"range": ends, "start": parameter.start}

    def ranged(self, name: str, parameter: Continuous) -> Keys:
        low, high, start, section = (
            parameter.low,
            parameter.high,
            parameter.start,
            parameter.section,
        )
        options, main = self.options, self.method.main
        if low > high:
            raise section["Max"].fault(f"is below Min; expected Min <= Max for {main}")
        bounded = isinstance(options, SwarmOptions | FibonacciOptions) or "starts" in self.algorithm
        if bounded and math.isinf(high - low):
            raise section.fault(f"{parameter.name} is unbounded; expected Min and Max for {main}")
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
            if not (parameter.step or isinstance(options, GradientOptions)):
                return {"values": [start]}
            step = abs(parameter.step) or (1.0 if math.isinf(high - low) else (high - low) / 10)
            self.algorithm.setdefault("steps", {})[name] = step
        return keys | {"start": start}

    def add_variables(self) -> None:
        columns: dict[bool, list[Column]] = {False: [], True: []}
        for parameter in self.project.search.parameters:
            name, texts = self.variable_name(parameter.name), {}
            if isinstance(parameter, Discrete):
                keys = self.listed(parameter)
                texts = dict(zip(parameter.values, parameter.texts, strict=True))
            elif isinstance(self.options, MeshOptions):
                keys = self.swept(name, parameter)
            else:
                keys = self.ranged(name, parameter)
            self.variables[name] = (
                keys if name == parameter.name else {"path": parameter.name, **keys}
            )
            self.place(f"variables.{name}", parameter.section.place)
            columns[isinstance(parameter, Discrete)].append(Column(parameter.name, name, texts))
        self.result.columns = columns[False] + columns[True]

    def add_step_number(self) -> None:
        place = str(self.project.search.path)
        if isinstance(self.options, RefiningOptions):
            self.variables[STEP_NUMBER] = {"values": list(range(1, self.options.reductions + 2))}
            self.algorithm["stage"] = STEP_NUMBER
            self.place(f"variables.{STEP_NUMBER}", place)
        else:
            self.simulator["constants"] = {STEP_NUMBER: 1}
            self.place("simulator.constants", place)
            self.result.notes.append(f"%{STEP_NUMBER}% stays 1, as only pattern searches raise it")

    def add_budget(self) -> None:
        options, most = self.options, self.project.search.max_iterations
        if isinstance(options, MeshOptions):
            return
        if isinstance(options, SwarmOptions):
            swarm = options.swarm_size * options.generations
            most = max(most, swarm) if isinstance(options, RefiningOptions) else swarm
        elif isinstance(options, SimplexOptions):
            self.algorithm["iterations"] = most
            most = (most + 1) * (len(self.variables) + 2)
        self.algorithm["evaluations"] = min(max(most, 2), MAX_DESIGNS)

    def add_simulator(self) -> None:
        project, outputs, templates = self.project, {}, {}
        for output in project.outputs:
            source = output.source
            if not isinstance(source, Delimiter):
                outputs[output.name] = {"function": source}
            else:
                pinned: Keys = {"column": source.column} if source.column and source.text else {}
                outputs[output.name] = {"after": source.text, **pinned}
            self.place(f"simulator.outputs.{output.name}", output.place)
        for target, template in zip(project.inputs, project.templates, strict=True):
            templates[target.path.as_posix()] = template.path.as_posix()
            self.place(f"simulator.templates.{target.path.as_posix()}", template.place)
        for name, entry in project.search.functions.items():
            self.place(f"simulator.functions.{name}", entry.place)
        self.place("simulator.command", project.command.place)
        files = [*project.inputs, *project.logs, *project.output_files]
        keys = {
            "command": project.command.text,
            "templates": templates,
            "functions": {name: entry.text for name, entry in project.search.functions.items()},
            "output_files": [file.path.as_posix() for file in project.output_files],
            "outputs": outputs,
            "log_files": [file.path.as_posix() for file in project.logs],
            "error_messages": project.error_messages,
            "save": {it.path.as_posix(): it.save_in.as_posix() for it in files if it.save_in},
            "number_format": "float" if project.single_precision else None,
            "jobs": project.search.jobs,
            "run_folders": "tmp-genopt-run-",
        }
        self.simulator = {
            key: it for key, it in keys.items() if it or key == "command"
        } | self.simulator

    def convert(self) -> Conversion:
        project = self.project
        self.add_variables()
        if project.search.writes_step_number:
            self.add_step_number()
        self.add_budget()
        self.add_simulator()
        self.place("variables", str(project.search.path))
        self.place("algorithm", self.method.place)
        self.place("objectives", project.outputs[0].place)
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
    try:
        return _Converter(read_project(path)).convert()
    except SetupError as error:
        raise InputError(str(error)) from None
