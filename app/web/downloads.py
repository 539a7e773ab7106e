"""What the browser takes away. Nothing is written into the user's folder."""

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
    with TemporaryDirectory(prefix="solvarme-") as folder:
        return result.report(Path(folder, f"report.{suffix}")).read_bytes()


def project(workspace: Workspace, keys: Data, study: Data | None) -> bytes:
    """A zip file with the scenario, its data files and any study."""
    files: dict[str, bytes] = {}

    def packed(path: str, name: str) -> str:
        content, taken = workspace.content(path, name), {k.lower(): v for k, v in files.items()}
        names = (f"data/{it}" for it in other_names(plain_name(file_name(name))))
        files[free := next(it for it in names if taken.get(it.lower(), content) == content)] = (
            content
        )
        return free

    text = yaml_text(with_files(tidy(Scenario, keys), packed))
    files[_SCENARIO] = f"# Run it with: solvarme simulate {_SCENARIO}\n{text}".encode()
    if study:
        text = yaml_text({"scenario": _SCENARIO} | study)
        files[_STUDY] = f"# Run it with: solvarme run {_STUDY}\n{text}".encode()
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
