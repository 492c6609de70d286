"""Writes big-endian Stata files, which haven cannot. Usage, from here: python3 make.py   (Debian: python3-pandas)"""
import numpy as np
import pandas as pd

frame = pd.DataFrame(
    {
        "tiny": np.array([-127, 0, 100], np.int8),
        "small": np.array([-32767, 258, 32740], np.int16),
        "whole": np.array([-2147483647, 66051, 2147483620], np.int32),
        "single": np.array([0.1, np.nan, -3e30], np.float32),
        "real": [0.1, -1e300, np.nan],
        "town": ["Söder", "", "Säder"],
        "answer": pd.Categorical(["no", "yes", "no"]),
        "day": pd.to_datetime(["1959-12-31", "2020-02-29", None]),
    }
)
for version in (114, 117, 118, 119):
    frame.to_stata(
        f"big-endian-{version}.dta",
        byteorder=">",
        version=version,
        write_index=False,
        convert_dates={"day": "td"},
        variable_labels={"real": "A measure"},
        time_stamp=pd.Timestamp("2020-01-01"),
    )
