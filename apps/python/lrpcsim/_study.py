"""A finished study: its results, log and charts."""
from __future__ import annotations

import html
import json
import os
import shutil
import tempfile
import weakref
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Optional, Union
from urllib.parse import quote

from . import _core

Row = dict[str, Any]
PathLike = Union[str, "os.PathLike[str]"]


def _flat(record: Row, prefix: str = "") -> Row:
    row: Row = {}
    for key, value in record.items():
        if isinstance(value, dict):
            row |= _flat(value, "" if key == "point" else f"{prefix}{key}.")
        elif "_interval" in key:
            row |= zip((prefix + key.replace("_interval", end) for end in ("_low", "_high")), value or (None, None))
        else:
            row[prefix + key] = value
    return row


@dataclass(frozen=True, repr=False)
class Chart:
    """A picture that a notebook shows."""

    svg: str

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True, repr=False)
class Page:
    """A page that plays a generation. A notebook shows it, and `html` is the text of its file."""

    html: str

    # In a frame of its own, so that its script and styles do not meet the notebook's.
    def _repr_html_(self) -> str:
        return (f'<iframe sandbox="allow-scripts" title="A generation" style="width: 100%; height: 760px; border: 0" '
                f'srcdoc="{html.escape(self.html)}"></iframe>')


class Study:
    """Opens the folder of a study, which `run`, `dfr` or the command line's --out has written.

    >>> _ = dfr(t=3, trials=1000, out="saved")
    >>> Study("saved").rows()[0]["trials"], list(Study("saved").charts)
    (1000, ['failure-rate'])
    """

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).expanduser().absolute()
        self._text = _core.study_text(self.folder)
        self._results = (self.folder / "results.json").read_bytes()
        self._is_temporary = False

    def _own(self, scratch: Path) -> None:
        self._is_temporary = True
        owner = os.getpid()  # a forked child has a copy of this object, and must leave the folder alone
        weakref.finalize(self, lambda: shutil.rmtree(scratch, ignore_errors=True) if os.getpid() == owner else None)

    def __reduce__(self) -> tuple[Any, ...]:
        if not self._is_temporary:
            return Study, (self.folder,)
        paths = (path for path in self.folder.rglob("*") if path.is_file())
        return _unpacked, ({str(path.relative_to(self.folder)): path.read_bytes() for path in paths},)

    def to_dict(self) -> dict[str, Any]:
        """What --json prints."""
        document: dict[str, Any] = json.loads(self._results)
        return document

    def save(self, folder: PathLike) -> Study:
        """Copies the study into a new or empty folder, as `out=` would have written it, and opens the copy."""
        target = Path(folder).expanduser().resolve()
        if target.is_file() or any(target.glob("*")) or self.folder.resolve() in target.parents:
            raise ValueError(f"{target}: it is in use; give a new or empty folder outside the study")
        shutil.copytree(self.folder, target, dirs_exist_ok=True)
        return Study(target)

    def rows(self) -> list[Row]:
        """A flat dict for each scheme and point, or each rank. An interval becomes two keys, with _low and _high."""
        return [_flat(entry) for entry in self.to_dict()["results"]]

    def log(self) -> list[Row]:
        """A flat dict for each generation at each sink."""
        if not (self.folder / "decoding.jsonl").exists():
            return []
        with open(self.folder / "decoding.jsonl", "rb") as lines:
            return [_flat(json.loads(line)) for line in lines if line.strip()]

    def _watch(self, generation: int, scheme: Optional[str], point: Optional[Mapping[str, Any]], replication: int,
               *options: str, wants_page: bool = False) -> str:
        words = [str(self.folder), f"--generation={generation}", f"--replication={replication}", *options]
        words += [f"--point={key}={value if isinstance(value, str) else json.dumps(value)}"
                  for key, value in (point or {}).items()]
        return _core.watch(words + ([] if scheme is None else [f"--scheme={scheme}"]), wants_page)

    def transmissions(self, generation: int, scheme: Optional[str] = None, *,
                      point: Optional[Mapping[str, Any]] = None, replication: int = 0) -> list[Row]:
        """A dict for each transmission of a generation, as `inspect --packets --json` has them. It repeats the run.

        >>> run("paper", {"generations": 100}).transmissions(9, scheme="lrpc")[0]["from"]
        's'
        """
        rows: list[Row] = json.loads(self._watch(generation, scheme, point, replication, "--packets"))["transmissions"]
        return rows

    def steps(self, generation: int, scheme: Optional[str] = None, *, point: Optional[Mapping[str, Any]] = None,
              replication: int = 0) -> list[Row]:
        """The generation's line of the log at each sink, with the decoders' `steps` and what they should have been."""
        rows: list[Row] = json.loads(self._watch(generation, scheme, point, replication, "--steps"))["records"]
        return rows

    def play(self, generation: int, scheme: Optional[str] = None, *, point: Optional[Mapping[str, Any]] = None,
             replication: int = 0) -> Page:
        """The page of `inspect --html`, for a notebook to show."""
        return Page(self._watch(generation, scheme, point, replication, wants_page=True))

    @property
    def charts(self) -> dict[str, Chart]:
        """Those of the report, by name and in its order."""
        report = self.folder / "report.html"
        page = report.read_text("utf-8") if report.exists() else ""
        paths = sorted(self.folder.glob("charts/*.svg"), key=lambda path: (page.find(f"(charts/{path.name})"), path))
        return {path.stem: Chart(path.read_text("utf-8")) for path in paths}

    def __repr__(self) -> str:
        return self._text

    # As images, since a folder from elsewhere could hold an SVG with a script.
    def _repr_html_(self) -> str:
        images = (f'<img alt="{html.escape(name)}" src="data:image/svg+xml,{quote(chart.svg)}">'
                  for name, chart in self.charts.items())
        return f"<pre>{html.escape(self._text)}</pre>" + "".join(images)


def _unpacked(files: dict[str, bytes]) -> Study:
    scratch = Path(tempfile.mkdtemp(prefix="lrpcsim-"))
    for name, content in files.items():
        (scratch / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / name).write_bytes(content)
    study = Study(scratch)
    study._own(scratch)
    return study
