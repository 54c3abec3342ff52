"""A report's folder. Only a file that begins with the report's mark is ever replaced or deleted."""

import re
from collections.abc import Container
from pathlib import Path

from qtgraph.errors import InputError
from qtgraph.runtime.output import write_output

MARK = "Written by qtgraph report, which will replace this file."
INDEX, STYLE, CHECKER, PAGES = "index.html", "report.css", "check.py", "codes"
_PAGE_NAME = re.compile(r"[0-9a-f]{20}(-gauge)?\.html")


def page_name(fingerprint: str, subsystem: bool) -> str:
    """Name a code's page by its group, so that any name is safe and links outlive a rerun."""
    return f"{fingerprint[:20]}{'-gauge' * subsystem}.html"


def prepare(folder: Path) -> None:
    """Make the folders, once it is sure that no one else's file is in the way."""
    for place in (folder, folder / PAGES):
        if place.exists() and not place.is_dir():
            raise InputError(f"{place} is a file, where the report needs a folder. Choose another.")
    for name in (INDEX, STYLE):
        _require_ours(folder / name)
    (folder / PAGES).mkdir(parents=True, exist_ok=True)


def write(path: Path, text: str) -> None:
    """Write one of the report's files, whose text must begin with the mark."""
    _require_ours(path)
    write_output(path, text.encode("utf-8", "replace"), durable=False)


def remove_stale_pages(folder: Path, current: Container[str]) -> None:
    """Delete the pages of the codes that an earlier report had and this one has not."""
    for path in (folder / PAGES).iterdir():
        if path.name not in current and _PAGE_NAME.fullmatch(path.name) and _is_ours(path):
            path.unlink()


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(128)
    # An interrupted report may leave an empty file, which has nothing to lose.
    return MARK.encode() in head or not head


def _require_ours(path: Path) -> None:
    if (path.exists() or path.is_symlink()) and not _is_ours(path):
        raise InputError(
            f"{path} is not from a report, and is left as it is. Move it, or choose another folder."
        )
