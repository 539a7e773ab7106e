"""Writes files whole or not at all, and makes a failed write name its file."""

import errno
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from solvarme.base.file_names import refuse_device
from solvarme.base.refusals import discard, replace_file


@contextmanager
def writing(path: Path, draft: Path | None = None) -> Iterator[None]:
    """Let an `OSError` name the file that is being written, as that of a full disk does not.

    The path also takes the place of its `draft`, and of the source that a failed copy names.
    """
    try:
        yield
    except OSError as error:
        if error.errno and (error.filename2 or error.filename in (None, draft, str(draft))):
            error.filename = str(path)
        raise


@contextmanager
def without_empty_new_folders(folder: Path) -> Iterator[None]:
    """Remove a folder and its parents again if the block makes them and leaves them empty."""
    new_folders = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    try:
        yield
    finally:
        for path in new_folders:
            with suppress(OSError):
                path.rmdir()


def write_files(folder: Path, writers: Mapping[str, Callable[[Path], object]]) -> None:
    """Write files into a folder, each by its function. A failure leaves no new file or part of one.

    Each function gets the path of a hidden draft. The drafts get their names once all are whole.
    """
    # Avoid tempfile: on Windows, files from its folders are open to their owner alone.
    # A name is cut so that the draft's stays within the file system's limit.
    drafts = {
        name: folder / f".{name[-50:]}.solvarme-draft-{number}"
        for number, name in enumerate(writers)
    }
    for name in writers:
        refuse_device(folder / name)
        if (folder / name).is_dir():
            raise IsADirectoryError(errno.EISDIR, "is a folder; move it", str(folder / name))
    added = []
    with without_empty_new_folders(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            for name, write in writers.items():
                with writing(folder / name, drafts[name]):
                    write(drafts[name])
            for name, draft in drafts.items():
                if not os.path.lexists(folder / name):
                    added.append(folder / name)
                with writing(folder / name, draft):
                    replace_file(draft, folder / name)
        except BaseException:
            for path in (*drafts.values(), *added):
                discard(path)
            raise


def write_texts(folder: Path, texts: Mapping[str, str]) -> None:
    """Write texts as UTF-8 files of these names. A failure leaves no new file or part of one."""

    def writer(text: str) -> Callable[[Path], object]:
        return lambda path: path.write_bytes(text.encode())

    write_files(folder, {name: writer(text) for name, text in texts.items()})
