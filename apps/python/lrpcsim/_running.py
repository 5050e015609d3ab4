"""`run`, `compare` and `dfr`, through the options of the command line."""
from __future__ import annotations

import atexit
import math
import os
import shutil
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Callable, Optional, Union

from . import _core
from ._scenario import Writer
from ._study import PathLike, Study

Show = Callable[[float, str], object]


class _Turns:
    """Studies share the flag by which they are stopped, so they take turns."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.taken = False


_turns = _Turns()
os.register_at_fork(after_in_child=lambda: _Turns.__init__(_turns))
atexit.register(_core.end_calls)


class _Bar:
    """A line on standard error, once a study has taken a second."""

    def __init__(self, wanted: bool) -> None:
        self._due = time.monotonic() + (1 if wanted else math.inf)
        self._width = 0

    def __call__(self, share: float, detail: str) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + 0.2
            self._draw(f"[{'#' * int(30 * share):<30}] {share:4.0%}  {detail}")

    def _draw(self, line: str) -> None:
        print(f"\r{line:<{self._width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._width = len(line)

    def wipe(self) -> None:
        if self._width > 0:
            self._draw("")


def _plain(value: Any) -> Any:
    """NumPy's values as Python's, sequences as lists, and whole floats as integers."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, (list, range, tuple)):
        return [_plain(one) for one in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _with_home(files: Any) -> Any:
    """Does for paths what a shell does with ~."""
    if isinstance(files, Mapping):
        return {name: _with_home(file) for name, file in files.items()}
    if isinstance(files, (list, tuple)):
        return [_with_home(file) for file in files]
    return files and os.path.expanduser(files)


def _words(options: Mapping[str, Any]) -> list[str]:
    words = []
    for key, value in options.items():
        option = "--" + key.rstrip("_").replace("_", "-")
        value = _plain(value)
        if key == "t" and isinstance(value, list):
            if not value or value != list(range(value[0], value[0] + len(value))):
                raise ValueError(f"t: found {value}; give one rank, or a range of them without gaps")
            value = f"{value[0]}:{value[-1]}"
        elif isinstance(value, Mapping):
            value = [f"{source}={file}" for source, file in value.items()]
        elif key == "profile" and isinstance(value, list):
            profiles = [value] if all(isinstance(one, int) for one in value) else value
            value = [",".join(map(str, one)) if isinstance(one, (list, tuple)) else one for one in profiles]
        elif isinstance(value, list) and len(value) > 1 and key not in ("set", "input"):
            raise ValueError(f"{key}: found {value}, but it takes one value; make one call for each")
        for one in value if isinstance(value, list) else [value]:
            if one is not None and one is not False:
                words.append(option if one is True else f"{option}={one}")
    return words


def _study(work: Callable[[Path, list[str], Show], list[str]], out: Optional[PathLike],
           progress: Union[bool, Show, None]) -> Study:
    nested = RuntimeError("a link model, a decoder or a progress function cannot start a study")
    if _core.is_in_a_plugin():
        raise nested
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    bar, scratch = _Bar(progress is True), Path(tempfile.mkdtemp(prefix="lrpcsim-"))
    show: Show = bar
    if callable(progress):
        show = progress
    folder = scratch / "study" if out is None else Path(_with_home(out))
    try:
        with _turns.lock:
            if _turns.taken:
                raise nested
            try:
                _turns.taken = True
                messages = work(scratch, [f"--out={folder}"], show)
            finally:
                _turns.taken = False
        study = Study(folder)
    except BaseException:
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    finally:
        bar.wipe()
    if out is None:
        study._own(scratch)
    else:
        shutil.rmtree(scratch)
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return study


def _network_work(command: str, scenario: Union[PathLike, Mapping[str, Any]], set: Optional[Mapping[str, Any]],
                  options: Mapping[str, Any]) -> Callable[[Path, list[str], Show], list[str]]:
    if set is not None and not isinstance(set, Mapping):
        raise TypeError("set: give a dict, such as {'links.loss': 0.02}")

    def work(scratch: Path, words: list[str], show: Show) -> list[str]:
        writer = Writer(scenario, set)
        text, name = (writer.document(scenario), "scenario") if isinstance(scenario, Mapping) else (None, scenario)
        words += _words({"set": writer.assignments(set or {}), **options, "input": _with_home(options["input"])})
        links, decoders = writer.plugins.links, writer.plugins.decoders
        if options["resume"] and (links or decoders):
            raise ValueError("resume: a study cannot tell if a link model or decoder has changed; run it afresh")
        return _core.run(command, [*words, "--", _with_home(name)], text, links, decoders, writer.files,
                         writer.plugins.fingerprint(), show)
    return work


def run(scenario: Union[PathLike, Mapping[str, Any]], set: Optional[Mapping[str, Any]] = None, *,
        seed: Optional[int] = None, threads: Optional[int] = None, out: Optional[PathLike] = None, resume: bool = False,
        log: str = "all", input: Union[PathLike, Mapping[str, PathLike], None] = None,
        cost: bool = False, progress: Union[bool, Show, None] = None) -> Study:
    """`lrpcsim run`, for a path, a shipped name, or a dict with the keys of a scenario file.

    Without `out`, the study's folder lasts as long as the result. `progress` may be a function of the share that is
    done, and a line of text.

    >>> link = {"generations": 20, "schemes": ["routing"], "link": [{"from": "a", "to": "b"}],
    ...         "node": [{"id": "a", "role": "source"}, {"id": "b", "role": "sink"}]}
    >>> run(link, set={"links.rate": "2 Mbit/s"}).rows()[0]["min_cut_bps"]
    2000000.0
    """
    options = {"seed": seed, "threads": threads, "resume": resume, "log": log, "input": input, "cost": cost}
    return _study(_network_work("run", scenario, set, options), out, progress)


def compare(scenario: Union[PathLike, Mapping[str, Any]], set: Optional[Mapping[str, Any]] = None, *,
            seed: Optional[int] = None, threads: Optional[int] = None, out: Optional[PathLike] = None,
            resume: bool = False, log: str = "all", input: Union[PathLike, Mapping[str, PathLike], None] = None,
            cost: bool = False, time_limit: Union[str, float, None] = None,
            progress: Union[bool, Show, None] = None) -> Study:
    """`lrpcsim compare`: every scheme at its best settings on the scenario's network. The arguments are `run`'s, and
    `time_limit`, such as "60s", after which the best settings so far are ranked.

    >>> link = {"precision": "5%", "link": [{"from": "a", "to": "b"}], "code": {"k": 4},
    ...         "node": [{"id": "a", "role": "source"}, {"id": "b", "role": "sink"}]}
    >>> compare(link).to_dict()["comparison"]["held_fixed"]
    {'code.k': 4}
    """
    options = {"seed": seed, "threads": threads, "resume": resume, "log": log, "input": input, "cost": cost,
               "time_limit": time_limit}
    return _study(_network_work("compare", scenario, set, options), out, progress)


def dfr(*, code: Union[_core.Code, PathLike, None] = None, out: Optional[PathLike] = None,
        progress: Union[bool, Show, None] = None, **options: Any) -> Study:
    """`lrpcsim dfr`. Each of its options is a keyword, as min_failures=100, lambda_=3 or t=range(1, 7).

    >>> [row["failures"] for row in dfr(scheme="gabidulin", t=range(6, 8), trials=10).rows()]
    [0, 10]
    """
    def work(scratch: Path, words: list[str], show: Show) -> list[str]:
        file = code
        if isinstance(code, _core.Code):
            code.save(file := scratch / "code.json")
        return _core.dfr(words + _words({"code": _with_home(file), **options}), show)
    return _study(work, out, progress)
