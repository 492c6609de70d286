"""Finds and runs the command."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from ._errors import DistBootstrapError, DistBootstrapWarning, InputError
from ._flags import Data, Flag, as_arguments
from ._frames import write_frame


def find_tool() -> str:
    if named := os.environ.get("DISTBOOTSTRAP_TOOL"):
        if not os.path.isfile(named):
            raise DistBootstrapError(f"DISTBOOTSTRAP_TOOL is '{named}', which is not a file.")
        return os.path.abspath(named)
    if found := shutil.which("distbootstrap", path=Path(__file__).with_name("tool")) or shutil.which("distbootstrap"):
        return found
    raise DistBootstrapError("The distbootstrap command was not found. Install this platform's wheel, or name it in DISTBOOTSTRAP_TOOL.")


def run(command: str, data: Data, flags: Mapping[str, Flag]) -> str:
    """Return what the command prints. Data frames go through files that only this user can read, and that last only for the call."""
    if not isinstance(data, (pd.DataFrame, str, os.PathLike)):
        raise InputError(f"The data must be a pandas DataFrame or a file's path, not {type(data).__name__}.")
    with tempfile.TemporaryDirectory(prefix="distbootstrap") as name:
        folder = Path(name)
        path = write_frame(data, folder / "data") if isinstance(data, pd.DataFrame) else os.path.expanduser(data)
        arguments = [find_tool(), command, *as_arguments(flags, folder), "--json", "--", path]
        with open(folder / "output.json", "w+", encoding="utf-8") as output:
            with subprocess.Popen(arguments, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, encoding="utf-8") as process:
                try:
                    said = _listen(process.stderr or [], folder)
                except BaseException:
                    process.terminate()
                    process.wait()
                    raise
            output.seek(0)
            printed = output.read()

    for text in said["warning"]:
        warnings.warn(text, DistBootstrapWarning, stacklevel=3)
    cause = "\n".join(said["error"])
    if process.returncode == 2:
        raise InputError(cause)
    if process.returncode != 0:
        raise DistBootstrapError(f"distbootstrap ended with status {process.returncode}. {cause}")
    return printed


def _listen(lines: Iterable[str], folder: Path) -> dict[str, list[str]]:
    """Keep the errors and warnings, and pass on notes and progress as they come."""
    said: dict[str, list[str]] = {"error": [], "warning": []}
    for line in lines:
        line = _in_python_terms(line.rstrip("\n"), folder)
        kind, _, text = line.partition(": ")
        if kind in said:
            said[kind].append(text)
        else:
            print(line, file=sys.stderr)
    return said


def _in_python_terms(line: str, folder: Path) -> str:
    """Spell flags as keywords, and call a data frame by its argument's name."""
    line = re.sub(r"(?<![^ ('])--(?!help)([a-z][a-z-]*)", lambda flag: f"`{flag[1].replace('-', '_')}`", line)
    return re.sub(r"'(`[a-z_]+`)(=[^']*)?'", r"\1", line).replace(f"{folder}{os.sep}", "")
