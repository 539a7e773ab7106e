"""`solvarme genopt` on small projects."""

import optuna
import pandas as pd
import pytest
from genopt_projects import (
    INI,
    MESH,
    PATTERN,
    SWARM,
    TWO,
    calls,
    command_file,
    edit,
    listing,
    without_report,  # noqa: F401
    write_project,
)

from solvarme.base.errors import InputError
from solvarme.optimizer.genopt.command_file import read_command_file
from solvarme.optimizer.locks import holding
from solvarme.optimizer.record import open_storage
from solvarme.studies.external.from_genopt import convert
from solvarme.studies.file.reading import study_from
from solvarme.studies.output.summary import resolved_inputs
from solvarme.study import bind, load_plan, study_files

LINE = "Parameter { Name = x1; Min = -1; Ini = 0; Max = 2; Step = 3; }"


def best(summary):
    return summary["cases"][0]["best"]


def rows_of(path, name="OutputListingAll.txt"):
    return listing(path.with_name(name))[1]


def plan_of(path):
    return bind(study_from(convert(path).document, path, {}), path.parent)


def test_a_project_gives_genopts_listings_and_our_results(cli, tmp_path):
    path = write_project(tmp_path / "my plant")
    path.with_name("OutputListingAll.txt").write_text("GenOpt(R) Version 3.1.1\nweeks of work")
    summary = cli("genopt", path, "--json").json
    assert best(summary)["variables"] == {"x1": 0, "x2": 0}
    for name, title, sub in (("All", "All", "Sub Iteration\t"), ("Main", "Main", "")):
        lines = path.with_name(f"OutputListing{name}.txt").read_text().splitlines()
        assert lines[11:14] == ["_" * 63, "", "Results of GPSHookeJeeves algorithm"]
        assert lines[14].startswith("Start time: ")
        assert lines[15:19] == ["", f"{title} Iterations", "", ""]
        assert lines[19] == f"Simulation Number\tMain Iteration\t{sub}Step Number\tf(x)\tx1\tx2"
        assert lines[20].endswith("\t1\t1.25\t0.5\t1.0\tInitial point.")
        assert lines[-1].endswith("\t1\t0.0\t0.0\t0.0\tMinimum point.")
    assert not any("Cost" in row[-1] for row in rows_of(path, "OutputListingMain.txt"))
    assert path.with_name("OutputListingAll.old-1.txt").read_text().endswith("weeks of work")
    assert "completed successfully" in path.with_name("GenOpt.log").read_text()
    assert not list(path.parent.glob("tmp-*"))

    folder, runs = tmp_path / "results" / "my-plant-opt", calls(path.parent)
    assert len(pd.read_csv(folder / "designs.csv")) == len(runs) == len(set(runs))
    study = optuna.load_study(study_name=None, storage=open_storage(folder / "optuna.log"))
    assert (len(study.trials), study.best_value) == (len(runs), 0)


def test_functions_listed_text_several_files_and_saved_copies(cli, tmp_path):
    vary = """Parameter { Name = kind; Ini = 1; Values = "FPC, $(touch pwned); %w%"; }
      Parameter { Name = "2nd"; Ini = 2; Values = "0.10,1e1"; }
      Parameter { Name = w; Ini = 7e-4; Step = 0; }
      Function { Name = h; Function = "multiply(%w%, 1e4)"; }"""
    ini = INI.replace(
        'Name1 = "f(x)"; Delimiter1 = "f(x) =";',
        """Name1 = total; Function1 = "add(%f%, %heat%, %h%)"; Name2 = f; Delimiter2 = "f(x) =";
        Name3 = heat; Delimiter3 = "5,"; FirstCharacterAt3 = 1; Name4 = w; Function4 = %w%;""",
    )
    ini = ini.replace("x.txt;", "x.txt; SavePath1 = kept;")
    ini = ini.replace("f.txt;", 'f.txt; File2 = q.csv; Path2 = "out";')
    body = 'open("out/q.csv", "w").write("5, 3.0, 11\\n6, 12.345, 22")'
    path = write_project(tmp_path, command_file(vary, MESH), "%2nd% %w% [%kind%]", body, ini)
    assert cli("genopt", path).status == 0
    header, rows = listing(tmp_path / "OutputListingAll.txt")
    assert header[4:] == ["total", "f", "heat", "w", "w", "kind", "2nd"]
    assert rows[1][8:11] == ["7.0E-4", " $(touch pwned); %w%", "0.10"]
    assert [float(row[4]) for row in rows] == pytest.approx([10.01, 10.01, 110, 110], abs=1e-5)
    assert (tmp_path / "kept" / "4x.txt").read_text() == "1e1 7.0E-4 [$(touch pwned); %w%]"
    assert not list(tmp_path.rglob("pwned"))


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ('log = "t = 3\\n** ERROR in unit 4"', "sim.log says '** ERROR in unit 4'"),
        ("sys.exit(3)", "exited with status 3"),
        ("sys.exit(0)", "wrote no f.txt"),
        ('f = "0,5"', "comma may be a decimal sign"),
        ('f = "NaN"', "not a finite number"),
    ],
)
def test_a_failed_run_keeps_its_folder_and_never_wins(cli, tmp_path, body, reason):
    path = write_project(tmp_path, command_file(LINE, MESH), "%x1%", f"if f == 0: {body}")
    # What an earlier run left must not pass for this one's result.
    (tmp_path / "tmp-genopt-run-2").mkdir()
    (tmp_path / "tmp-genopt-run-2" / "f.txt").write_text("f(x) = -5")
    summary = cli("genopt", path, "--json").json
    assert best(summary)["objectives"] == {"f(x)": 1}
    assert [row[4] for row in rows_of(path)] == ["1.0", "NaN", "1.0", "4.0"]
    assert reason in rows_of(path)[1][-1]
    assert reason in summary["warnings"][0]
    kept = sorted(item.name for item in tmp_path.glob("tmp-*"))
    assert kept == ["tmp-genopt-run-2", "tmp-genopt-run-2.old-1"]
    assert (tmp_path / "tmp-genopt-run-2" / "x.txt").read_text() == "0.0"


def test_stop_at_error(cli, tmp_path):
    commands = command_file(LINE, "Main = EquMesh; StopAtError = true;")
    path = write_project(tmp_path, commands, "%x1%", "assert f")
    assert cli("genopt", path, "--jobs", 1).status == 1
    assert calls(tmp_path) == ["-1.0", "0.0"]
    assert path.with_name("OutputListingAll.txt").read_text().endswith("terminated with error.\n")


def test_when_every_run_fails_the_error_says_why(cli, tmp_path):
    path = write_project(tmp_path, command_file(LINE, MESH), "%x1%", 'f = f"{f:.0f},5"')
    outcome = cli("genopt", path)
    assert (outcome.status, "4 of 4 runs failed" in outcome.err) == (2, True)
    summary = cli("genopt", path, "--set", "simulator.comma=decimal", "--json").json
    assert best(summary)["objectives"] == {"f(x)": 0.5}
    assert not list(tmp_path.glob("tmp-*"))


def test_a_growing_penalty_is_judged_at_its_last_weight(cli, tmp_path):
    vary = "Parameter { Name = x1; Ini = 0; Step = 0.25; }"
    commands = command_file(vary, PATTERN, "MaxIte = 99; WriteStepNumber = true;")
    body = "f = -x[0] + x[1] * max(x[0] - 1, 0) ** 2"
    path = write_project(tmp_path, commands, "%x1% %stepNumber%", body)
    # With the weight w the minimum is at 1 + 1 / 2w.
    assert best(cli("genopt", path, "--json").json)["variables"] == {"x1": 1.25, "stepNumber": 2}
    assert rows_of(path)[-1][3:] == ["2", "-1.125", "1.25", "Minimum point."]
    assert "1.5 1" in calls(tmp_path)


def test_the_report_of_a_project_with_open_ranges_and_a_failed_run(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("solvarme.study.study_files", study_files)
    vary = """Parameter { Name = x1; Ini = 1; Step = 1; }
      Parameter { Name = x2; Min = 0.5; Ini = 1.5; Step = 1; }"""
    path = write_project(tmp_path, command_file(vary), body="assert x[0] < 2")
    assert cli("genopt", path, "--out", "out").status == 0
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    for text in ("any value", "from 0.5", "lower bound of 0.5", "runs failed"):
        assert text in page


def test_a_project_from_windows(cli, tmp_path):
    old = r"C:\\Users\\Søren\\Solar plant"
    ini = INI.replace("template.txt;", rf'Template.TXT; Path1 = "{old}\\decks";')
    ini = ini.replace("x.txt;", f'x.txt; Path1 = "{old}";')
    ini = ini.replace("f.txt;", "f.txt; Path1 = Simulation.Files.Input.Path1;")
    ini = ini.replace("command.txt;", r"command.txt; Path1 = .\decks;")
    path = write_project(tmp_path, command_file(LINE, MESH), "%x1%\n", ini=ini)
    edit(tmp_path / "sim.cfg", "sim.py", rf"\"{old}\\sim.py\"")
    (tmp_path / "decks").mkdir()
    for name in ("template.txt", "command.txt"):
        (tmp_path / name).rename(tmp_path / "decks" / name)
    for file in (path, tmp_path / "sim.cfg", *(tmp_path / "decks").iterdir()):
        file.write_bytes(file.read_text("utf-8").replace("\n", "\r\n").encode("cp1252"))
    summary = cli("genopt", path, "--json").json
    assert r"C:\Users\Søren\Solar plant is not here" in summary["warnings"][0]
    assert len(listing(tmp_path / "decks" / "OutputListingAll.txt")[1]) == 4
    assert (tmp_path / "GenOpt.log").is_file()


def test_windows_paths_beside_the_project(tmp_path):
    ini = INI.replace("x.txt;", r"x.txt; Path1 = C:\work\Plant\in;")
    path = write_project(tmp_path / "plant", ini=ini)
    assert convert(path).document.data["simulator"]["templates"] == {"in/x.txt": "template.txt"}
    edit(path, "command.txt;", r"command.txt; Path1 = C:\work\Plant;")
    edit(path, "template.txt;", r"template.txt; Path1 = C:\work;")
    path.with_name("template.txt").rename(tmp_path / "template.txt")
    assert convert(path).document.data["simulator"]["templates"] == {"in/x.txt": "../template.txt"}


def test_files_outside_the_project_are_shared_so_runs_take_turns(cli, tmp_path):
    outside = (tmp_path / "elsewhere").as_posix()
    body = f'if f: open("{outside}/f.txt", "w").write(f"f(x) = {{f}}")'
    ini = INI.replace("f.txt;", f'f.txt; Path1 = "{outside}";')
    path = write_project(tmp_path / "p", command_file(LINE, MESH), "%x1%", body, ini)
    assert "One run at a time" in cli("genopt", path, "--jobs", 2).err
    assert [row[4] for row in rows_of(path)] == ["1.0", "NaN", "1.0", "4.0"]


def test_a_project_takes_one_run_at_a_time(cli, tmp_path):
    path = write_project(tmp_path)
    with holding(tmp_path / ".solvarme-lock"):
        outcome = cli("genopt", path)
    assert (outcome.status, "another run" in outcome.err) == (2, True)
    assert not list(tmp_path.glob("OutputListing*"))


def test_a_missing_program_ends_the_run_at_once(cli, tmp_path):
    path = write_project(tmp_path)
    edit(tmp_path / "sim.cfg", 'Command = "', 'Command = "no-such-simulator ')
    outcome = cli("genopt", path)
    assert outcome.status == 2
    assert "sim.cfg:4: cannot start no-such-simulator" in outcome.err


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("command.txt", "Ini = 0.5", "Ini = 0,5", "command.txt:2: Ini is '0,5'; expected a number"),
        ("command.txt", "Ini = 1;", "Ini = 1", "command.txt:3: expected ; after the value of Ini"),
        ("command.txt", "Ini = 1;", "Ini = 3;", "command.txt:3: Ini is 3; expected Min <= Ini"),
        ("command.txt", "Ini = 1;", "", "command.txt:3: Parameter has no Ini"),
        ("command.txt", "Ini = 1;", "Ini = 1; Ini = 0;", "command.txt:3: Ini is given twice"),
        (
            "command.txt",
            "Ini = 1;",
            'Ini = 3; Values = "a, b";',
            "position of a value, from 1 to 2",
        ),
        ("command.txt", "Ini = 1;", 'Ini = 1; Values = "0,5, 1,5";', "looks like decimal commas"),
        ("command.txt", "Ini = 1;", "/* Ini = 1;", "command.txt:3: a comment is never closed"),
        ("command.txt", "Vary", "# Notes\nVary", "command.txt:1: expected // before a comment"),
        ("opt.ini", "f.txt;", r"f.txt; Path1 = D:\out;", "opt.ini:6: File1 is at D:\\out\\f.txt"),
        (
            "command.txt",
            "Max = 1;",
            "Max = 1e308;",
            "command.txt:2: Max is '1e308'; expected 0, or",
        ),
        ("command.txt", "x2", "x1", "command.txt:3: Name x1 is taken"),
        ("command.txt", "x2", "x3", "command.txt:3: variables.x3: %x3% is in no template"),
        (
            "command.txt",
            "Max =",
            "max =",
            "command.txt:2: max is no key of Parameter; expected Max",
        ),
        ("command.txt", "HookeJeeves", "HookJeeves", ":7: Main is 'GPSHookJeeves'; expected GPSHo"),
        (
            "command.txt",
            "Divider = 2",
            "Divider = 1",
            ":7: MeshSizeDivider is 1; expected at least",
        ),
        ("command.txt", "MeshSizeDivider = 2;", "", ":6: Algorithm has no MeshSizeDivider"),
        ("command.txt", "1;\n}", "1;", "command.txt:6: Algorithm is never closed; expected }"),
        ("command.txt", PATTERN, "Main = Fibonacci;", "a line search takes one"),
        (
            "command.txt",
            "Vary {",
            'Vary { Function { Name = a; Function = "%x1% * 2"; }',
            ":1: Function has '*'",
        ),
        (
            "command.txt",
            "Vary {",
            "Vary { Function { Name = a; Function = %a%; }",
            "depends on itself",
        ),
        (
            "command.txt",
            "Vary {",
            "Vary { Function { Name = a; Function = %x%; }",
            "unknown name %x%",
        ),
        (
            "command.txt",
            "Vary {",
            "Vary { Function { Name = a; Function = 1; }",
            ":1: %a% is in no",
        ),
        ("sim.cfg", "sim.py", "sim.py %x1%", "sim.cfg:4: simulator.command has %x1%"),
        ("sim.cfg", "sim.py", "%Simulation.Files.Input.File2%", "sim.cfg:4: Command refers to"),
        ("sim.cfg", '"** ERROR"', '"** ERROR', "sim.cfg:1: a text is not closed on its line"),
        ("opt.ini", "sim.cfg", "none.cfg", "none.cfg is not there"),
        ("opt.ini", "template.txt", "none.txt", "opt.ini:3: the template"),
        ("opt.ini", "x.txt;", "x.txt; File2 = y;", "opt.ini:4: Input has 2 files; expected 1"),
        ("opt.ini", "x.txt;", "Simulation.Files.Input.File1;", "opt.ini:4: File1 refers back"),
        ("opt.ini", 'Delimiter1 = "f(x) =";', "", "expected Delimiter1 or else Function1"),
    ],
)
def test_a_fault_names_the_file_the_line_and_what_was_expected(tmp_path, file, old, new, message):
    path = write_project(tmp_path)
    edit(tmp_path / file, old, new)
    with pytest.raises(InputError) as error:
        plan_of(path)
    assert message in str(error.value)


def test_any_piece_cut_from_a_file_gives_a_plan_or_a_message(tmp_path):
    path, refused = write_project(tmp_path), 0
    for file in (path, tmp_path / "sim.cfg", tmp_path / "command.txt"):
        text = file.read_text()
        for at in range(0, len(text), 5):
            file.write_text(text[:at] + text[at + 1 + at % 7 :])
            try:
                convert(path)
            except InputError as error:
                refused += str(tmp_path) in str(error)
        file.write_text(text)
    assert refused > 120


def test_spaced_values(tmp_path):
    vary = """Parameter { Name = a; Ini = 1; Type = SET; Min = 0.01; Max = 10; Step = -3; }
      Parameter { Name = b; Ini = 1; Type = SET; Min = 0.3; Max = -0.6; Step = 3; }
      Parameter { Name = c; Ini = 1; Type = SET; Min = 4; Max = 9; Step = 0; }"""
    (tmp_path / "c").write_text(command_file(vary, MESH))
    values = [parameter.values for parameter in read_command_file(tmp_path / "c").parameters]
    assert values == [[0.01, 0.1, 1, 10], [0.3, 0, -0.3, -0.6], [4]]


def test_parametric_holds_the_others_at_ini_even_out_of_bounds(cli, tmp_path):
    vary = """Parameter { Name = x1; Min = 10; Max = 1; Ini = 20; Step = -1; }
      Parameter { Name = x2; Min = 0; Max = 1; Ini = 0.3; Step = 1; }"""
    path = write_project(tmp_path, command_file(vary, "Main = Parametric; StopAtError = true;"))
    assert cli("genopt", path, "--jobs", 1).status == 0
    assert calls(tmp_path) == ["10.0 0.3", "1.0 0.3", "20.0 0.0", "20.0 1.0"]


@pytest.mark.parametrize("out", [None, "elsewhere", "elsewhere/study.yml"])
def test_the_converted_study_is_the_same_study(cli, tmp_path, out):
    vary = TWO + '\nParameter { Name = "null"; Ini = 2; Values = "1e4, yes, #a: \'b, ø"; }'
    commands = command_file(vary, PATTERN.replace("GPSHookeJeeves;", f"GPSPSOCCHJ; {SWARM}"))
    ini = INI.replace('"f(x) ="', r'"=\t"')
    path = write_project(tmp_path / "p", commands, "%x1% %x2% %null%", ini=ini)
    written = cli("genopt", path, "--convert", "--json", *(["--out", out] if out else [])).json
    assert not calls(path.parent)
    converted = load_plan(written["study"])
    assert resolved_inputs(converted) == resolved_inputs(plan_of(path))
    assert converted.problem.space.variables[2].values == ("1e4", "yes", "#a: 'b", "ø")
    assert converted.file.keys.simulator.outputs["f(x)"].after == "=\t"


def test_the_converted_study_runs_and_is_never_overwritten(cli, tmp_path):
    path = write_project(tmp_path, quick=True)
    assert cli("genopt", path, "--convert", "--time-limit", 60).status == 0
    assert (
        cli("genopt", path, "--out", "a").status == cli("run", "opt.yaml", "--out", "b").status == 0
    )
    assert (tmp_path / "a/designs.csv").read_text() == (tmp_path / "b/designs.csv").read_text()
    edit(tmp_path / "opt.yaml", "time_limit_s: 60", "time_limit_s: 90")
    assert cli("genopt", path, "--convert").status == 2
    assert "time_limit_s: 90" in (tmp_path / "opt.yaml").read_text()


def test_any_of_our_algorithms_writes_the_listings(cli, tmp_path):
    path = write_project(tmp_path, quick=True)
    assert cli("genopt", path, "--set", "algorithm={name: sobol, evaluations: 8}").status == 0
    assert [row[0] for row in rows_of(path)] == list("12345678")
