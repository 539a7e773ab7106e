"""The README and the manual: the examples run, the links hold, and the keys are the schema's."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
import yaml

from solvarme import load_scenario, simulate
from solvarme.scenarios.field_tools.setups import FitSetup
from solvarme.studies.file.reading import read_study

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# Searches are cut short, so that every example can run.
BRIEF = ["--set", "algorithm.evaluations=100"]
BRIEFLY_UNSURE = ["--set", "uncertainty.sobol_samples=64", "--set", "uncertainty.samples=8"]
BRIEFLY_UNSURE += ["--set", "uncertainty.weather.generated=2"]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def run_command(cli, line):
    program, *words = shlex.split(line, comments=True)
    if program == "make":
        targets = re.findall(r"^([\w%-]+):", (ROOT / "Makefile").read_text(), re.M)
        assert re.sub(r"^study-.*", "study-%", words[0]) in targets
    elif words[0] in ("dashboard", "serve") or "--scheduler" in words:
        # These wait for a user or a cluster, and have tests of their own.
        usage = cli(words[0], "--help")
        assert usage.status == 0
        assert all(word in usage.out for word in words if word.startswith("--"))
    else:
        if words[0] == "run":
            words += BRIEF + BRIEFLY_UNSURE if read_study(words[1]).keys.uncertainty else BRIEF
        outcome = cli(*words)
        assert outcome.status == 0, f"{line}\n{outcome.err}"


def run_yaml(cli, text):
    keys = yaml.safe_load(text)
    Path("example.yaml").write_text(text, encoding="utf-8")
    if "simulator" in keys:
        read_study("example.yaml")  # The program is the reader's.
    elif "scenario" in keys:
        run_command(cli, "solvarme run example.yaml")
    elif "fluid" in keys:
        FitSetup.model_validate(keys)
    elif "collector" in keys:
        simulate(load_scenario("taars", {"fields.flat.collector": keys["collector"]}))
    elif "weather" in keys:
        load_scenario("taars", keys)  # It is not read: it may be a download.
    else:
        simulate(load_scenario("taars", keys))


# The tutorial has a test of its own.
@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [it for it in PAGES if blocks(it) and it.stem != "tutorial"], ids=lambda page: page.name
)
def test_the_examples_run(page, cli, users_files, tmp_path):
    shutil.copytree(users_files, tmp_path, dirs_exist_ok=True)
    names = {}
    for language, text in blocks(page):
        if language == "python":
            exec(text, names)
        elif language == "yaml":
            run_yaml(cli, text)
        for line in text.splitlines():
            if line.startswith(("solvarme ", "make ")):
                run_command(cli, line)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        path = page.parent / name if name else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", it.lower()).replace(" ", "-") for it in titles]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_pages_of_keys_are_those_of_the_schema():
    for name, text in runpy.run_path(str(ROOT / "docs/write_keys.py"))["pages"]().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_that_a_page_names_exist(page):
    layers = "app|base|model|optimizer|readers|scenarios|studies|tests|benchmarks"
    named = re.findall(rf"`((?:{layers})/[\w/.]*)`", page.read_text(encoding="utf-8"))
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_every_picture_is_shown_somewhere():
    texts = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    pictures = (ROOT / "docs/images").glob("*.png")
    assert [it.name for it in pictures if f"images/{it.name})" not in texts] == []
