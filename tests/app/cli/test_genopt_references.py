"""GenOpt's own 19 reference runs, and real project files."""

import re
import shutil
import statistics

import numpy as np
import pytest
from genopt_projects import listing, without_report, write_project  # noqa: F401

from solvarme.optimizer.genopt.command_file import read_command_file
from solvarme.optimizer.genopt.project import read_project
from solvarme.optimizer.search import Search
from solvarme.studies.external.from_genopt import convert
from solvarme.studies.file.reading import study_from
from solvarme.study import bind

SAME_POINTS = ["GPSHookeJeeves", "GPSCoordinateSearch", "Mesh", "Parametric"]
MULTI_START = ["GPSHookeJeevesMS", "GPSCoordinateSearchMS"]
SWARMS = [
    f"{main}{kind}"
    for main in ("PSOIW", "PSOCC", "PSOCCMesh", "GPSPSOCCHJ")
    for kind in ("Real", "Mixed")
]
SWARMS.append("PSOCCInteger")


@pytest.fixture
def reference(shared, tmp_path):
    def project(name):
        source = shared / "genopt" / "quadratic" / name
        commands = (source / "command.txt").read_text()
        template = " ".join(f"%{it}%" for it in re.findall(r"Name = (x\d)", commands)) + "\n"
        path = write_project(tmp_path / name, commands, template, quick=True)
        return path, source / "expected-listing.txt"

    return project


@pytest.fixture
def run(cli, reference):
    """Gives the summary, our rows and GenOpt's."""

    def run_one(name, *flags):
        path, expected = reference(name)
        summary = cli("genopt", path, "--json", *flags).json
        (header, rows), (their_header, theirs) = map(
            listing, (path.with_name("OutputListingAll.txt"), expected)
        )
        assert header == their_header
        assert not list(path.parent.glob("tmp-genopt-run-*"))
        return summary, rows, theirs

    return run_one


def assert_same_rows(ours, theirs):
    """All but the simulation number, where GenOpt gives a known point the latest number."""
    assert [[*row[1:4], *row[5:]] for row in ours] == [[*row[1:4], *row[5:]] for row in theirs]
    assert [float(row[4]) for row in ours] == pytest.approx([float(row[4]) for row in theirs])
    assert max(int(row[0]) for row in ours) == max(int(row[0]) for row in theirs)


@pytest.mark.slow
@pytest.mark.parametrize("name", SAME_POINTS)
def test_the_listing_is_genopts_row_for_row(run, name):
    assert_same_rows(*run(name)[1:])


@pytest.mark.slow
@pytest.mark.parametrize("name", MULTI_START)
def test_the_first_of_three_starts_is_genopts(run, name):
    _, ours, theirs = run(name)
    end = [row[-1] for row in theirs].index("Best iterate of current search.") + 1
    assert_same_rows(ours[:end], theirs[:end])
    starts = [tuple(row[5:7]) for row in ours if row[-1] == "Initial point."]
    assert len(set(starts)) == 3
    assert ours[-1][4:] == theirs[-1][4:]


@pytest.mark.parametrize("name", ["GoldenSection", "Fibonacci"])
def test_line_searches_take_genopts_steps(run, name):
    summary, ours, theirs = run(name)
    # The function is symmetric, so rounding decides on which side a point falls.
    sizes = [[abs(float(row[5])) for row in rows] for rows in (ours, theirs)]
    assert sizes[0] == pytest.approx(sizes[1], abs=1e-12)
    assert abs(summary["cases"][0]["best"]["variables"]["x1"]) <= 0.001 * 2


@pytest.mark.parametrize(
    ("name", "tolerance"), [("NelderMeadONeill", 0.01), ("DiscreteArmijoGradient", 0.05)]
)
def test_scipys_stand_ins_reach_the_minimum_and_say_so(run, name, tolerance):
    summary, ours, _ = run(name)
    assert "SciPy" in summary["warnings"][0]
    assert ours[-1][-1] == "Minimum point."
    assert max(abs(float(cell)) for cell in ours[-1][4:7]) < tolerance


@pytest.mark.slow
@pytest.mark.parametrize("name", SWARMS)
def test_swarms_start_as_genopts_do(run, name):
    _, ours, theirs = run(name, "--set", "algorithm.generations=2")
    assert ours[0] == theirs[0]
    for comment in ("Generation 1.", "Generation 2."):
        assert sum(row[-1] == comment for row in ours) == sum(row[-1] == comment for row in theirs)


@pytest.mark.slow
@pytest.mark.parametrize("name", SWARMS)
def test_the_median_of_twenty_swarms_is_as_good_as_genopts(reference, name):
    path, expected = reference(name)
    plan = bind(study_from(convert(path).document, path, {}), path.parent)
    space, costs = plan.problem.space, []

    def squares(designs):
        return (np.column_stack(list(space.columns(designs).values())) ** 2).sum(1, keepdims=True)

    for seed in range(20):
        start = space.nearest(plan.starts)
        search = Search(plan.problem, squares, evaluations=plan.evaluations, seed=seed, start=start)
        costs.append(search.run(plan.bound_algorithm()).metrics.min())
    genopts, median = float(listing(expected)[1][-1][4]), statistics.median(costs)
    print(f"median {median:.3g}, GenOpt {genopts:.3g}")
    assert median < 1e-3 or median <= 10 * genopts


@pytest.mark.parametrize(
    ("name", "parameters", "functions", "algorithm"),
    [
        ("energyplus", 4, 0, "hooke-jeeves"),
        ("matlab-control", 2, 0, "quasi-newton"),
        ("ida-3", 5, 11, "pso-hooke-jeeves"),
        ("ida-4", 1, 0, "golden-section"),
    ],
)
def test_real_command_files_run(cli, shared, tmp_path, name, parameters, functions, algorithm):
    source = shared / "genopt" / "commands" / f"{name}.txt"
    read = read_command_file(source)
    assert (len(read.parameters), len(read.functions), read.method.name) == (
        parameters,
        functions,
        algorithm,
    )
    names = [*(parameter.name for parameter in read.parameters), *read.functions]
    path = write_project(tmp_path / "p", template=" ".join(f"%{it}%" for it in names), quick=True)
    shutil.copyfile(source, path.with_name("command.txt"))
    summary = cli("genopt", path, "--json", "--set", "algorithm.evaluations=20").json
    first = float(listing(path.with_name("OutputListingAll.txt"))[1][0][4])
    assert summary["cases"][0]["failed"] == 0
    assert summary["cases"][0]["best"]["objectives"]["f(x)"] <= first


def test_genopts_trnsys_configuration(shared, tmp_path):
    path = write_project(tmp_path)
    samples = shared / "genopt" / "samples"
    text = (samples / "opt.ini").read_text()
    path.write_text(text.replace("../../../cfg/JavaLinux.cfg", (samples / "trnsys.cfg").as_posix()))
    project = read_project(path)
    assert project.error_messages == ["***** ERROR *****", "terminated with error"]
    assert project.outputs[0].source.text == "f(x) ="
    assert (
        project.command.text
        == 'cmd /x /c "start /D"%run_folder%" /WAIT /MIN trnsys32.exe "x.txt" /n"'
    )
