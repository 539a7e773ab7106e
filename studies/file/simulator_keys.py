"""The keys of a study's `simulator` block: another program in place of a scenario."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solvarme.base.config.key_block import KeyBlock

_CONSOLE = "console.txt"

Name = Annotated[str, Field(min_length=1, max_length=1000, pattern=r"^[^\x00]*$")]


class OutputKeys(KeyBlock):
    """An output is a number that each run of the program gives."""

    after: str | None = None
    """The text that stands before the number in an output file. Its last occurrence counts. With an
    empty text, the number is read from the start of the last line."""
    column: int | None = Field(None, ge=1)
    """The position in its line at which the text of `after` must start, counted from 1. By default
    it may start anywhere."""
    function: str | None = None
    """A formula that computes the output from other outputs, variables and functions, in place of
    `after`."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.after is None) == (self.function is None):
            raise ValueError("needs either after: TEXT or function: FORMULA; give one of them")
        if self.column and not self.after:
            raise ValueError("has a column but no text under after; remove it")
        return self


class SimulatorKeys(KeyBlock):
    """A simulator is a program that is run once for each design, in a folder of its own."""

    command: str | list[str | int | float]
    """The program and its arguments, which are run without a shell. The names `%run_folder%` and
    `%project_folder%` are filled in. A script's name and a path that starts with `./` refer to the
    project folder."""
    templates: dict[Name, Name] = Field(min_length=1, max_length=1000)
    """The input files of a run, each with the template from which it is made by filling in every
    `%name%`."""
    outputs: dict[Name, str | OutputKeys] = Field(min_length=1, max_length=1000)
    """The numbers to read from each run, by name. They are the study's metrics. A plain text is
    short for `{after: TEXT}`."""
    output_files: list[Name] = Field([_CONSOLE], min_length=1, max_length=1000)
    """The files that are searched for the outputs, in this order. The default is `console.txt`,
    which holds all that the program prints."""
    log_files: list[Name] = Field([_CONSOLE], max_length=1000)
    """The files that are searched for error messages. The default is `console.txt`, which holds all
    that the program prints."""
    error_messages: list[Name] = Field(default_factory=list, max_length=1000)
    """The texts that mark a run as failed if one of them is found in a log file."""
    time_limit_s: float | None = Field(None, gt=0, le=1e7)
    """The longest time that a run may take, in seconds. A run that takes longer is ended with its
    child processes, and fails. By default there is no limit."""
    jobs: int | None = Field(None, ge=1, le=1024)
    """The number of runs at the same time, unless `--jobs` is given. By default there is one for
    each processor core."""
    functions: dict[Name, str] = Field(default_factory=dict, max_length=1000)
    """Inputs that are computed from others, by name. They are written in GenOpt's notation, as in
    `multiply(%width%, 0.5)`."""
    constants: dict[Name, bool | int | float | str] = Field(default_factory=dict)
    """The values of the names that are neither variables nor cases."""
    copy_in: list[Name] = Field(default_factory=list, max_length=1000)
    """The files and folders of the project that are copied into each run's folder."""
    save: dict[Name, Name] = Field(default_factory=dict)
    """The files to keep from each run, each with the folder to keep it in. The run's number is put
    before the file's name."""
    keep_folders: bool = False
    """Whether the folders of successful runs are kept. Those of failed runs are always kept."""
    folder: Name = "."
    """The project folder, to which the other paths are relative. By default it is the study file's
    folder."""
    run_folders: Name | None = None
    """The path of each run's folder, to which the run's number is added. By default it is
    `runs/run-` in the result folder."""
    number_format: Literal["double", "float"] = "double"
    """The precision of the numbers that are written to the templates. With `float`, they have about
    seven digits."""
    spellings: dict[Name, list[str]] = Field(default_factory=dict)
    """The exact texts for a name's listed numbers, as in `["0.10", "0.15"]`. Give them where it
    matters how a number is written."""
    comma: Literal["decimal", "separator"] | None = None
    """Whether the comma in an output such as `12,5` is a decimal mark or a separator. If this is
    not given, a run with such an output fails."""
