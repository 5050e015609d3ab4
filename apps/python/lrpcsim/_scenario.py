"""Python's values as the TOML of a scenario."""
from __future__ import annotations

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._core import Code
from ._plugins import LinkModel, Plugins

_NODE_KEYS = ("source", "sinks", "id", "from", "to")
_PLACE_KEYS = ("latitude", "lat", "longitude", "lon", "long", "lng")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _is_graph(value: Any) -> bool:
    return hasattr(value, "is_directed") and hasattr(value, "edges")


def _graphs_in(value: Any) -> list[Any]:
    if _is_graph(value):
        return [value]
    inner = value.values() if isinstance(value, Mapping) else value if isinstance(value, (list, tuple)) else ()
    return [graph for item in inner for graph in _graphs_in(item)]


def _node_link_text(graph: Any) -> str:
    # A label would become the node's name, and the user knows it by its own.
    nodes = [{key: value for key, value in data.items() if str(key).lower() in _PLACE_KEYS} | {"id": str(node)}
             for node, data in graph.nodes(data=True)]
    links = [data | {"source": str(a), "target": str(b)} for a, b, data in graph.edges(data=True)]
    return json.dumps({"directed": graph.is_directed(), "multigraph": graph.is_multigraph(), "nodes": nodes,
                       "links": links}, indent=0, skipkeys=True,
                      default=lambda value: value.tolist() if hasattr(value, "tolist") else str(value))


class Writer:
    """Graphs and codes become files in memory, and link models and decoders become names."""

    def __init__(self, *all_values: Any) -> None:
        self.plugins = Plugins()
        self.files: dict[str, str] = {}
        self._graphs = _graphs_in(all_values)

    def document(self, scenario: Mapping[str, Any]) -> str:
        return "".join(line + "\n" for line in self._entries(scenario, ""))

    def assignments(self, settings: Mapping[str, Any], path: str = "") -> list[str]:
        lines = []
        for key, value in settings.items():
            if isinstance(value, Mapping) and (key in ("sweep", "node", "link") and not path):
                lines += self.assignments(value, key + ".")
            else:
                lines.append(f"{path}{self._key(key)}={self._value(value, path + key)}")
        return lines

    def _key(self, key: Any) -> str:
        if not isinstance(key, str):
            raise TypeError(f"the key {key!r} is not text; give a scenario key, such as 'links.loss'")
        return key.removesuffix("graph") + "file" if key.split(".")[-1] == "graph" else key

    def _entries(self, table: Mapping[str, Any], path: str) -> list[str]:
        return [f"{_quoted(self._key(key))} = {self._value(value, path + key)}" for key, value in table.items()]

    def _file(self, kind: str, text: str) -> str:
        name = f"{kind}-{len(self.files) + 1}.json"
        self.files[name] = text
        return _quoted(name)

    def _value(self, value: Any, key: str) -> str:
        if _is_graph(value):
            return self._file("graph", _node_link_text(value))
        if isinstance(value, Code):
            return self._file("code", value.__getstate__())
        if key.split(".")[-1] in _NODE_KEYS and any(value in graph for graph in self._graphs):
            return _quoted(str(value))
        if isinstance(value, LinkModel) or callable(value) or (value is None and key.endswith("model")):
            return _quoted(self.plugins.name(value, key))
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
