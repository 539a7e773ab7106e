"""Windows' refusals of files that another program has open, by imitation."""

import errno
import os
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import pytest

from solvarme.base.errors import InputError
from solvarme.base.writing import write_texts
from solvarme.studies.storing.folder import claimed, replace_results, write_results


@pytest.fixture(autouse=True)
def little_patience(monkeypatch):
    monkeypatch.setattr("solvarme.base.refusals.PATIENCE_S", 0.1)


def files(**texts):
    return {name: lambda path, text=text: path.write_text(text) for name, text in texts.items()}


def contents(folder):
    return {path.name: path.read_text() for path in folder.glob("[!.]*") if path.is_file()}


def refuse(patch, owner, name, when):
    real = getattr(owner, name)

    def refusing(*arguments, **keywords):
        if when(*arguments):
            raise PermissionError(errno.EACCES, "Access is denied", str(arguments[0]))
        return real(*arguments, **keywords)

    patch.setattr(owner, name, refusing)


@pytest.mark.parametrize("step", ["rename", "replace", "unlink", "open", "read_bytes"])
def test_a_brief_refusal_of_any_step_is_waited_out(tmp_path, monkeypatch, step):
    write_results(tmp_path, files(a="1", stale="1"))
    tries = Counter()

    def every_other_time(path, *_):
        tries[str(path)] += 1
        return tries[str(path)] % 2

    with monkeypatch.context() as patch:
        refuse(patch, Path if step == "read_bytes" else os, step, every_other_time)
        write_results(tmp_path, files(a="2"))
    assert tries
    assert sorted(path.name for path in tmp_path.iterdir()) == [".solvarme-files.json", "a"]
    assert contents(tmp_path) == {"a": "2"}


def test_new_results_outlast_a_rename_that_stays_refused(tmp_path, monkeypatch):
    write_results(tmp_path, files(a="1"))
    refuse(monkeypatch, os, "rename", lambda *_: True)
    with pytest.raises(PermissionError) as caught:
        write_results(tmp_path, files(a="2"))
    assert (contents(tmp_path), contents(tmp_path / "new-1")) == ({"a": "1"}, {"a": "2"})
    assert str(tmp_path / "new-1") in caught.value.__notes__[0]


def test_new_results_outlast_a_manifest_that_cannot_be_read(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        refuse(patch, Path, "read_bytes", lambda it: "complete" in it.parent.name and it.exists())
        with pytest.raises(PermissionError):
            write_results(tmp_path, files(a="1"))
    with claimed(tmp_path, ["a"]):
        assert contents(tmp_path) == {"a": "1"}


def test_a_file_that_excel_has_open_is_named_before_and_after_long_work(tmp_path, monkeypatch):
    write_results(tmp_path, files(a="1", book="1"))
    with claimed(tmp_path, ["a", "book"]):
        refuse(monkeypatch, Path, "open", lambda *it: it == (tmp_path / "book", "rb+"))
        with pytest.raises(PermissionError, match=r"open in another program.*book"):
            replace_results(tmp_path, files(a="2", book="2"))
    with pytest.raises(PermissionError, match="close it"), claimed(tmp_path, ["a", "book"]):
        pass
    assert contents(tmp_path) == {"a": "1", "book": "1"}
    assert contents(tmp_path / "new-1") == {"a": "2", "book": "2"}


def test_a_single_file_that_is_open_is_named_and_stays(tmp_path, monkeypatch):
    write_texts(tmp_path, {"report.xlsx": "1"})
    refuse(monkeypatch, os, "replace", lambda _, target: Path(target).suffix == ".xlsx")
    with pytest.raises(PermissionError, match="open in another program") as caught:
        write_texts(tmp_path, {"other": "2", "report.xlsx": "2"})
    assert caught.value.filename == str(tmp_path / "report.xlsx")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["1"]


def test_a_folder_that_only_seems_writable_is_refused(tmp_path, monkeypatch):
    refuse(monkeypatch, os, "open", lambda *_: True)
    with pytest.raises(InputError, match="cannot be written to"):
        write_results(tmp_path / "a/b", files(a="1"))
    assert not list(tmp_path.iterdir())


def test_the_name_of_a_device_is_refused_on_windows(tmp_path, monkeypatch):
    monkeypatch.setattr("solvarme.base.file_names.sys", SimpleNamespace(platform="win32"))
    with pytest.raises(InputError, match="keeps the name AUX for a device"):
        write_results(tmp_path / "AUX/out", files(a="1"))
    with pytest.raises(InputError, match=r"con\.yaml"):
        write_texts(tmp_path, {"con.yaml": ""})
    assert not list(tmp_path.iterdir())
