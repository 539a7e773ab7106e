"""What the browser takes away. Nothing is written into the user's folder.

A *project* is the scenario that the user edits on the page, as unchecked `keys`. The `workspace`
holds the data files that those keys name.
"""

import io
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from solvarme.base.config.checking import tidy
from solvarme.base.config.documents import Data
from solvarme.base.config.yaml_writing import yaml_text
from solvarme.base.wording.phrases import file_name
from solvarme.results.objects import Simulation, StudyResult
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.web.workspace import Workspace, other_names, plain_name, with_files

_SCENARIO, _STUDY = "scenario.yaml", "study.yaml"


def report(result: Simulation | StudyResult, suffix: str) -> bytes:
    """Return the content of a result's report, whose format `suffix` is `html` or `xlsx`."""
    with TemporaryDirectory(prefix="solvarme-") as folder:
        return result.report(Path(folder, f"report.{suffix}")).read_bytes()


def project(workspace: Workspace, keys: Data, study: Data | None) -> bytes:
    """Pack the scenario, its data files and any study into a zip file."""
    files: dict[str, bytes] = {}

    def pack_file(path: str, name: str) -> str:
        """Add a data file under a name that no other content has, and return that name.

        `path` is the dotted key that names the file, and `name` is its value there.
        """
        content = workspace.content(path, name)
        taken = {entry.lower(): data for entry, data in files.items()}
        entries = (f"data/{variant}" for variant in other_names(plain_name(file_name(name))))
        free = next(entry for entry in entries if taken.get(entry.lower(), content) == content)
        files[free] = content
        return free

    # Each file is packed, and its key gets the name that it has in the archive.
    text = yaml_text(with_files(tidy(Scenario, keys), pack_file))
    files[_SCENARIO] = f"# Run it with: solvarme simulate {_SCENARIO}\n{text}".encode()
    if study:
        text = yaml_text({"scenario": _SCENARIO} | study)
        files[_STUDY] = f"# Run it with: solvarme run {_STUDY}\n{text}".encode()
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
