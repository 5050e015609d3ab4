"""Arrays as the files of `links.trace` and `links.loss_pattern`."""
from __future__ import annotations

import csv
import datetime
import io
import re
from typing import Any

import numpy as np

_UNITS = {"time": "time_s", "rate": "rate_bps", "throughput": "throughput_bps", "bandwidth": "bandwidth_bps",
          "delay": "delay_s", "latency": "latency_s"}
_VALUE_NAME = re.compile(
    "rate|throughput|tput|bandwidth|bw|bitrate|capacity|delay|latency|loss|corrupt|symbol_error|snr|bps", re.IGNORECASE)
_TIME_NAME = re.compile(r"(t|ts|time|timestamp|datetime|date|elapsed|epoch|seconds?|secs?|ms|milliseconds)(\W.*|_.*)?",
                        re.IGNORECASE)


def is_trace(value: Any) -> bool:
    """Whether it is a trace or a loss pattern itself, and not a file's name or a sweep's list of them."""
    if hasattr(value, "items") and not hasattr(value, "tolist"):
        return True
    if isinstance(value, (list, tuple, range)):
        return len(value) > 0 and isinstance(value[0], (int, float, np.number, np.bool_))
    return hasattr(value, "dtype") and value.dtype.kind in "iufbm"


def _cell(value: Any) -> str:
    """Spans of time carry their unit, so that it holds whatever the column's name says."""
    if value is None or str(value) in ("NaT", "<NA>", "nan"):
        return "NA"
    if isinstance(value, np.timedelta64):
        return f"{float(value / np.timedelta64(1, 's'))!r} s"
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(seconds=1)!r} s"
    if isinstance(value, (datetime.datetime, datetime.time)):
        return value.isoformat()
    return str(int(value)) if isinstance(value, (bool, np.bool_)) else str(value)


def _cells(values: Any) -> list[str]:
    if values.dtype.kind == "M":
        return [_cell(text) for text in np.datetime_as_string(values.astype("datetime64[ns]")).tolist()]
    # tolist() would turn nanoseconds into bare integers.
    return [_cell(value) for value in (values if values.dtype.kind == "m" else values.tolist())]


def _columns(trace: Any) -> dict[str, Any]:
    """The index of a Series gives its times, and so does that of a DataFrame, if it has times and no column does."""
    if hasattr(trace, "tolist"):
        return {_index_name(trace.index): trace.index, str(trace.name): trace}
    columns = {str(name): values for name, values in trace.items()}
    index = getattr(trace, "index", None)
    if index is None or any(_TIME_NAME.fullmatch(name) for name in columns):
        return columns
    return {_index_name(index): index} | columns if _may_have_times(index) else columns


def _may_have_times(index: Any) -> bool:
    return index.dtype.kind in "mM" or isinstance(index.name, str)


def _index_name(index: Any) -> str:
    """A name may hold the unit of plain numbers, so it is kept."""
    return index.name if isinstance(index.name, str) and index.dtype.kind not in "mM" else "time"


def _has_columns(trace: Any) -> bool:
    if hasattr(trace, "items") and hasattr(trace, "tolist"):
        return _may_have_times(trace.index) or _VALUE_NAME.search(str(trace.name)) is not None
    return hasattr(trace, "items")


def trace_text(trace: Any, key: str) -> str:
    """From columns, in seconds and bit/s unless their names have units; or from Mahimahi's times."""
    if not _has_columns(trace):
        times = np.asarray(trace)
        times = times / np.timedelta64(1, "ms") if times.dtype.kind == "m" else times.astype(float)
        if times.ndim != 1 or np.any(times != np.floor(times)):
            raise ValueError(f"{key}: one array gives whole milliseconds at which 1500 bytes may cross; for a table, "
                             "give a dict such as {'time': [0, 1], 'rate': [1e6, 5e6]}")
        return "\n".join(map(str, times.astype(np.int64).tolist()))
    columns = {name: np.asarray(values) for name, values in _columns(trace).items()}
    if len({values.shape for values in columns.values()}) != 1 or any(one.ndim != 1 for one in columns.values()):
        raise ValueError(f"{key}: the columns differ in shape; give each one value for each time")
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(_UNITS.get(name, name) for name in columns)
    table.writerows(zip(*map(_cells, columns.values())))
    return text.getvalue().rstrip("\n")


def loss_pattern_text(pattern: Any, key: str) -> str:
    losses = np.asarray(pattern)
    if losses.ndim != 1 or not np.isin(losses, (0, 1)).all():
        raise ValueError(f"{key}: give one array with a 1 for each lost packet, and a 0 for each other")
    return "".join(np.where(losses, "1", "0").tolist())
