"""Finds the folders that stand beside the package in a checkout and inside it in a wheel."""

from pathlib import Path
from typing import Literal


def resource_folder(name: Literal["catalog", "migrations"]) -> Path:
    """Return the folder of the shipped codes or of the Alembic revisions."""
    package = Path(__file__).resolve().parent.parent
    installed = package / f"_{name}"
    return installed if installed.is_dir() else package.parent / name
