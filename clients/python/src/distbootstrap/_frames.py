"""Writes a data frame as the command's PackedFrame reads it: a signature, a header in JSON, and each column as doubles."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError

_NUMBERS = {"integer", "floating", "mixed-integer-float", "decimal", "empty"}

Packed = tuple[dict[str, Any], pd.Series]


def write_frame(frame: pd.DataFrame, path: Path) -> str:
    packed = [(str(name), *_pack(column)) for name, column in frame.items()]
    header = json.dumps({"rows": len(frame), "columns": [{"name": name, **described} for name, described, _ in packed]}).encode()
    with open(path, "wb") as file:
        file.write(b"DBFRAME\x01" + len(header).to_bytes(4, "little") + header)
        for _, _, values in packed:
            file.write(values.to_numpy(dtype="<f8", na_value=np.nan).tobytes())
    return str(path)


def _pack(column: pd.Series) -> Packed:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return _pack_levels("factor", column)
    kind = pd.api.types.infer_dtype(column.dropna() if column.dtype == object else column)
    if kind == "boolean":
        return {"type": "logical"}, column.astype("boolean")
    if kind in ("datetime64", "datetime", "date"):
        return {"type": "date"}, (pd.to_datetime(column, utc=True) - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(days=1)
    # Past 2^53 a double would merge two ids.
    if kind == "string" or (kind == "integer" and not column.dropna().between(-(2**53), 2**53).all()):
        return _pack_levels("text", column.astype("category"))
    if kind in _NUMBERS:
        return {"type": "number"}, column.where(column.notna(), np.nan).astype(float) if column.dtype == object else column
    return {"type": "other", "label": kind}, pd.Series(np.nan, index=column.index)


def _pack_levels(kind: str, column: pd.Series) -> Packed:
    levels = [str(int(level) if isinstance(level, float) and level.is_integer() else level) for level in column.cat.categories]
    if len(set(levels)) < len(levels):
        raise InputError(f"{column.name} has categories that are spelled alike, such as 1 and '1'. Rename or merge them.")
    return {"type": kind, "levels": levels}, column.cat.codes.astype(float).where(column.notna())
