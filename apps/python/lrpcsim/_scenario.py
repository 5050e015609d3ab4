"""Python's values as the TOML of a scenario."""
from __future__ import annotations

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._plugins import LinkModel, Plugins


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _is_graph(value: Any) -> bool:
    return hasattr(value, "is_directed") and hasattr(value, "edges")


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)


class Writer:
    """Graphs become files in `folder`, and link models and decoders become names."""

    def __init__(self, folder: Path) -> None:
        self.plugins = Plugins()
        self._folder = folder
        self._graphs: list[Any] = []

    def document(self, scenario: Mapping[str, Any]) -> str:
        return "".join(line + "\n" for line in self._entries(scenario, ""))

    def assignment(self, key: str, value: Any) -> str:
        return f"{self._key(key)}={self._value(value, key)}"

    def _key(self, key: Any) -> str:
        if not isinstance(key, str):
            raise TypeError(f"the key {key!r} is not text; give a scenario key, such as 'links.loss'")
        return key.removesuffix("graph") + "file" if key.split(".")[-1] == "graph" else key

    def _entries(self, table: Mapping[str, Any], path: str) -> list[str]:
        # A graph goes first, so that its nodes are known where other keys name them.
        values = {key: self._value(value, path + str(key)) for key, value in table.items() if _is_graph(value)}
        return [f"{_quoted(self._key(key))} = {values.get(key) or self._value(value, path + key)}"
                for key, value in table.items()]

    def _value(self, value: Any, key: str) -> str:
        if _is_graph(value):
            return _quoted(str(self._graph_file(value)))
        if isinstance(value, tuple) and any(value in graph for graph in self._graphs):
            return _quoted(str(value))
        if isinstance(value, LinkModel) or callable(value):
            return _quoted(self.plugins.name(value))
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, (str, os.PathLike)):
            return _quoted(os.fsdecode(value))
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, numbers.Real):
            return repr(value if isinstance(value, int) else float(value))
        if isinstance(value, Mapping):
            return "{" + ", ".join(self._entries(value, key + ".")) + "}"
        # A set has no order, and the order decides the random streams.
        if isinstance(value, Iterable) and not isinstance(value, (bytes, set, frozenset)):
            return "[" + ", ".join(self._value(item, key) for item in value) + "]"
        raise TypeError(f"{key}: a scenario cannot hold {type(value).__name__}; give a number, text, a list or a dict")

    def _graph_file(self, graph: Any) -> Path:
        self._graphs.append(graph)
        path = self._folder / f"graph-{len(self._graphs)}.json"

        def with_keys(data: Mapping[Any, Any], **own: Any) -> dict[str, Any]:
            return {str(key): value for key, value in data.items()} | {key: str(value) for key, value in own.items()}

        path.write_text(json.dumps(
            {"directed": graph.is_directed(), "multigraph": graph.is_multigraph(),
             "nodes": [with_keys(data, id=node) for node, data in graph.nodes(data=True)],
             "links": [with_keys(data, source=a, target=b) for a, b, data in graph.edges(data=True)]},
            default=_plain, indent=0))
        return path
