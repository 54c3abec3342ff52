"""Describes what a program can rely on: Python names and arguments, flags, and JSON keys.

The files in `0001/` and `0002/` were written by those released programs. They are never edited.
"""

import dataclasses
import inspect
import re

import typer

import qtgraph as qt
from qtgraph.cli.main import build_app

MODEL = "error(0.1) D0 L0\nerror(0.2) D0 D1\nerror(0.1) D1\n"


def arguments(function):
    """List each parameter as [name, kind, whether it has a default]."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, p.default is not p.empty] for p in parameters]


def python_names():
    """Map each public name, and each member of a class, to its arguments or to None."""
    found = {}
    for name in qt.__all__:
        value = getattr(qt, name)
        found[name] = arguments(value) if callable(value) and name != "p" else None
        if inspect.isclass(value) and not issubclass(value, BaseException):
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
            for member in {*dir(value), *(field.name for field in fields)}:
                inner = getattr(value, member, None)
                found[f"{name}.{member}"] = arguments(inner) if inspect.isroutine(inner) else None
    return found


def flags(command=None, path=""):
    """Map each command to its flags, and each flag to whether it takes a value."""
    command = command or typer.main.get_command(build_app())
    found = {
        path: {
            flag: not option.is_flag
            for option in command.params
            for flag in (*option.opts, *option.secondary_opts)
            if flag.startswith("-")
        }
    }
    for name, inner in getattr(command, "commands", {}).items():
        found |= flags(inner, f"{path} {name}".strip())
    return found


def json_keys(document, path=""):
    """Collect `path: type` for every value of a document. Null matches any type."""
    if isinstance(document, dict):
        keys = (key for key in document if re.fullmatch(r"[a-z][a-z0-9_-]*", key))
        return {found for key in keys for found in json_keys(document[key], f"{path}.{key}")} | {
            path
        }
    if isinstance(document, list):
        return {found for item in document for found in json_keys(item, f"{path}[]")} | {path}
    return {path} if document is None else {path, f"{path}: {type(document).__name__}"}
