import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from solvarme.base.errors import InputError
from solvarme.studies.storing.csv_files import write_csv
from solvarme.studies.storing.default_folders import usual_folder
from solvarme.studies.storing.folder import read_summary, write_json, write_results
from solvarme.studies.storing.formats import stamp


def write(folder, **texts):
    files = {name: lambda path, text=text: path.write_text(text) for name, text in texts.items()}
    write_results(folder, files)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name[0] != "."}


def test_only_our_own_stale_files_are_removed(tmp_path):
    (tmp_path / "notes").write_text("mine")
    write(tmp_path, a="1", stale="1", annotated="1")
    (tmp_path / "annotated").write_text("mine too")
    write(tmp_path, a="2")
    assert contents(tmp_path) == {"notes": "mine", "annotated": "mine too", "a": "2"}


def test_a_users_file_is_never_overwritten(tmp_path):
    (tmp_path / "b").write_text("mine")
    with pytest.raises(InputError, match="was not written by solvarme"):
        write(tmp_path, a="1", b="1")
    write(tmp_path, a="1")
    (tmp_path / "a").write_text("edited")
    write(tmp_path, a="2")
    assert contents(tmp_path) == {"b": "mine", "a": "2", "a.edited-1": "edited"}


def test_a_failed_write_leaves_the_earlier_results(tmp_path):
    write(tmp_path, a="1", b="1")
    before = sorted(tmp_path.iterdir())
    with pytest.raises(ZeroDivisionError):
        write_results(tmp_path, {"a": lambda path: path.write_text("2"), "b": lambda path: 1 / 0})
    assert contents(tmp_path) == {"a": "1", "b": "1"}
    assert sorted(tmp_path.iterdir()) == before


@pytest.mark.parametrize("moves", [0, 1, 2])
def test_a_reader_finishes_an_interrupted_replacement(tmp_path, monkeypatch, moves):
    old, new = ({"a": text, "summary.json": json.dumps(stamp() | {"a": text})} for text in "12")
    write(tmp_path, **old)
    replace, left = Path.replace, iter(range(moves))
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", lambda *paths: (next(left), replace(*paths)))
        with pytest.raises(StopIteration):
            write(tmp_path, **new)
    assert read_summary(tmp_path)["a"] == "2"
    assert contents(tmp_path) == new


def test_csv_keeps_every_digit_and_text_stays_text(tmp_path):
    numbers = [0.1 + 0.2, 1e-300, -1.5e22, np.nan]
    texts = ["=1+1", 'a,"b"\nc', "Brønderslev", "null"]
    write_csv(pd.DataFrame({"@x": numbers, "t": texts, "n": range(4)}), tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["'@x", "t", "n"]
    assert [float(row[0]) for row in rows[:3]] == numbers[:3]
    assert [row[1] for row in rows] == ["'=1+1", *texts[1:]]
    assert rows[3] == ["", "null", "3"]


def test_json_has_null_for_no_value_and_a_newer_format_is_refused(tmp_path):
    write_json(stamp() | {"a": np.array([1.0, np.nan])}, tmp_path / "summary.json")
    assert read_summary(tmp_path)["a"] == [1.0, None]
    write_json({"format_version": stamp()["format_version"] + 1}, tmp_path / "summary.json")
    with pytest.raises(InputError, match="upgrade"):
        read_summary(tmp_path)


@pytest.mark.parametrize(
    ("name", "safe"),
    [("My town", "my-town"), ("../a/b", "a-b"), ("..", "unnamed"), ("CON", "_con")],
)
def test_default_folder(name, safe):
    assert usual_folder(name, "plant") == Path("results", safe)


def test_writers_take_turns(tmp_path):
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda n: write(tmp_path / "out", a=str(n), b=str(n)), range(24)))
    assert len(set(contents(tmp_path / "out").values())) == 1
    assert len(list((tmp_path / "out").iterdir())) == 3


def test_a_killed_writer_leaves_the_old_results_and_the_next_clears_its_draft(tmp_path):
    write(tmp_path, a="1")
    before = sorted(tmp_path.iterdir())
    dying = f"""
import os, pathlib
from solvarme.studies.storing.folder import write_results
write_results(pathlib.Path({str(tmp_path)!r}), {{"a": lambda path: os._exit(9)}})"""
    assert subprocess.run([sys.executable, "-c", dying]).returncode == 9
    assert (contents(tmp_path), len(list(tmp_path.glob(".solvarme-draft*")))) == ({"a": "1"}, 1)
    write(tmp_path, a="2")
    assert sorted(tmp_path.iterdir()) == before


def test_a_table_with_other_letters_gets_a_copy_for_excel(tmp_path):
    def table(town):
        write_results(tmp_path, {"t.csv": partial(write_csv, pd.DataFrame({"town": [town]}))})
        return {path.name: path.read_bytes() for path in tmp_path.glob("*.csv")}

    for_excel = b"\xff\xfe" + "town\r\nÆrø\r\n".encode("utf-16-le")
    assert table("Ærø") == {"t.csv": "town\nÆrø\n".encode(), "t-excel.csv": for_excel}
    assert table("Ry") == {"t.csv": b"town\nRy\n"}


def test_the_copy_for_excel_has_no_mark_that_depends_on_the_region(tmp_path):
    numbers = [0.382, -0.05, 2000.0, 1.5e-7, -1.25e22, 1e-300, 0.1 + 0.2, 0.0]
    texts = ["Ærø", 'a,"b"\n1.5,c', "a;b", "a\tb", "v1.5", "", "2025-01-01 00:00", "ø"]
    table = pd.DataFrame({"x": numbers, "t": texts, "y": numbers})
    write_results(tmp_path, {"t.csv": partial(write_csv, table)})
    with (tmp_path / "t-excel.csv").open(encoding="utf-16", newline="") as file:
        header, *rows = csv.reader(file, delimiter="\t")
    assert header == ["x", "t", "y"]
    assert [row[0] for row in rows[:3]] == ["382E-3", "-5E-2", "2000"]
    assert [[float(x), text, float(y)] for x, text, y in rows] == table.to_numpy().tolist()
    assert not set(".,") & set("".join(row[2] for row in rows))
