"""The command that starts a simulator. No shell reads it, and no design's value enters it.

A run is one start of the simulator, in a folder of its own, `run`. The project is the folder of the
user's own files. `as_path` reads a path with either kind of slash, and `in_any_case` finds a file
whose name differs only in letter case.
"""

import os
import re
import shlex
import subprocess
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from solvarme.optimizer.external.errors import SetupError
from solvarme.optimizer.external.files import as_path, in_any_case

RUN_FOLDER = "%run_folder%"
PROJECT_FOLDER = "%project_folder%"

_WINDOWS = os.name == "nt"
_SCRIPTS = {".py", ".sh", ".bat", ".cmd", ".ps1", ".vbs", ".jar", ".js", ".pl", ".r", ".m", ".exe"}
_SHELL_SIGNS = {"|", "||", "&", "&&", ";", "<", ">", ">>", "2>", "2>&1"}
_FOLDERS = re.compile(f"{RUN_FOLDER}|{PROJECT_FOLDER}")
# A path that starts with . or .., alone or in a list such as a class path.
_DOTTED_PATH = re.compile(r"(?:^|(?<=[:;=]))(?=\.\.?(?:[/\\:;]|$))")


def _words(line: str) -> list[str]:
    """Split a line into words, which keep their quotes.

    A backslash is part of a Windows path, and escapes nothing.
    """
    # Single quotes count only around a whole word; double quotes may stand anywhere in one.
    word = r"""(?:(?<!\S)'[^']*'(?!\S)|"[^"]*"|[^\s"])+"""
    if re.sub(word, "", line).strip():
        raise SetupError('has a " that is never closed; add the other one')
    return re.findall(word, line)


def _unquoted(word: str) -> str:
    return word[1:-1] if re.fullmatch("'[^']*'", word) else word.replace('"', "")


@dataclass(frozen=True)
class CommandLine:
    """A command's words, with marks in place of the run's and the project's folders."""

    arguments: tuple[str, ...]
    spelled: tuple[str | None, ...]
    """Each word as it was typed, or None if it had to change. Windows programs read quotes."""
    project: Path

    @classmethod
    def parse(
        cls, command: str | Sequence[str], project: Path, run_files: Collection[Path]
    ) -> "CommandLine":
        """Check a command, and make its paths work from a run's folder.

        `run_files` stay in that folder; other relative paths may lead into the project. The message
        of a `SetupError` reads on from "the command".
        """
        typed = _words(command) if isinstance(command, str) else None
        plain = list(command) if typed is None else list(map(_unquoted, typed))
        if not plain or not plain[0].strip():
            raise SetupError("is empty; name the program to run")
        if any("\x00" in word for word in plain):
            raise SetupError("holds a zero byte; remove it")
        is_shell = as_path(plain[0]).stem.lower() in ("cmd", "powershell", "pwsh")
        if not is_shell and (signs := sorted(_SHELL_SIGNS.intersection(typed or ()))):
            raise SetupError(f"has {signs[0]}, but no shell reads it; put the line in a script")
        arguments = [
            _anchored_in_project(word, project, run_files, index == 0)
            for index, word in enumerate(plain)
        ]
        spelled = [
            typed[index] if typed and arguments[index] == word and typed[index][0] != "'" else None
            for index, word in enumerate(plain)
        ]
        return cls(tuple(arguments), tuple(spelled), project)

    def _filled(self, word: str, run: Path) -> str:
        # Replace the two marks in a word by the folders that they stand for.
        folders = {RUN_FOLDER: run, PROJECT_FOLDER: self.project}
        if _FOLDERS.search(word) and not _WINDOWS:
            word = word.replace("\\", "/")
        return _FOLDERS.sub(lambda match: str(folders[match[0]]), word)

    def scripts(self) -> list[Path]:
        """List the project's own programs that the command names."""
        paths = [Path(self._filled(word, Path())) for word in self.arguments]
        return [
            path
            for index, path in enumerate(paths)
            if path.is_relative_to(self.project)
            and (index == 0 or path.suffix.lower() in _SCRIPTS)
            and os.path.isfile(path)  # noqa: PTH113 - an argument may be too long for a path
        ]

    def windows_line(self, run: Path) -> str:
        words = []
        for argument, spelled in zip(self.arguments, self.spelled, strict=True):
            # A word that the user quoted keeps those quotes. Others are quoted by the Windows
            # rules.
            if spelled and '"' in spelled:
                words.append(self._filled(spelled, run))
            else:
                words.append(subprocess.list2cmdline([self._filled(argument, run)]))
        return " ".join(words)

    def shown(self) -> str:
        """Return the command for a message, with only the project's folder filled in."""
        command = self.for_run(Path(RUN_FOLDER))
        return command if isinstance(command, str) else shlex.join(command)

    def for_run(self, run: Path) -> str | list[str]:
        # `subprocess` gets one line on Windows, and a list of words elsewhere.
        if _WINDOWS:
            return self.windows_line(run)
        return [self._filled(word, run) for word in self.arguments]


def _anchored_in_project(
    word: str, project: Path, run_files: Collection[Path], is_program: bool
) -> str:
    """Put the project's folder before a word that names a script there, or starts with a dot.

    A run starts in its own folder, so paths into the project must say where that is.
    """
    path = as_path(word)
    if path in run_files:
        return word if _WINDOWS else word.replace("\\", "/")
    if not path.is_absolute() and (is_program or path.suffix.lower() in _SCRIPTS):
        script = in_any_case(project / path)
        if os.path.isfile(script):  # noqa: PTH113
            return f"{PROJECT_FOLDER}{os.sep}{script.relative_to(project)}"
    return _DOTTED_PATH.sub(lambda match: PROJECT_FOLDER + os.sep, word)
