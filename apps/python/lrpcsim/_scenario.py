"""Python's values as the TOML of a scenario."""
from __future__ import annotations

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._core import Code
from ._plugins import LinkModel, Plugins
from ._traces import is_trace, loss_pattern_text, trace_text

_TRACE_KEYS = ("trace", "loss_pattern")
_NODE_KEYS = ("source", "sinks", "id", "from", "to")
# In `set`, a dict changes these tables key by key. `ring` is not among them, as its p, r and s name one ring together.
_TABLES = ("air", "code", "link", "links", "node", "sweep", "topology", "traffic")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _is_graph(value: Any) -> bool:
    return hasattr(value, "is_directed") and hasattr(value, "edges")


def _graphs_in(value: Any) -> list[Any]:
    if _is_graph(value):
        return [value]
    if isinstance(value, (list, tuple)) and is_trace(value):
        return []
    inner = value.values() if isinstance(value, Mapping) else value if isinstance(value, (list, tuple)) else ()
    return [graph for item in inner for graph in _graphs_in(item)]


def _node_link_text(graph: Any, writer: Writer) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, LinkModel):
            return writer.plugins.name(value, "model")
        return value.tolist() if hasattr(value, "tolist") else str(value)

    # A label would become the node's name, and the user knows it by its own.
    nodes = [{key: value for key, value in data.items() if str(key).lower() not in ("label", "name")}
             | {"id": str(node)} for node, data in graph.nodes(data=True)]
    links = [data | {"source": str(a), "target": str(b)} for a, b, data in graph.edges(data=True)]
    for link in links:
        for key in _TRACE_KEYS:
            if is_trace(link.get(key)):
                link[key] = writer.trace_file(link[key], key)
    return json.dumps({"directed": graph.is_directed(), "multigraph": graph.is_multigraph(), "nodes": nodes,
                       "links": links}, indent=0, skipkeys=True, default=plain)


class Writer:
    """Graphs and codes become files in memory, and link models and decoders become names."""

    def __init__(self, *all_values: Any) -> None:
        self.plugins = Plugins()
        self.files: dict[str, str] = {}
        self._traces: dict[int, tuple[Any, str]] = {}  # by id; it holds each, so that no id is used again
        self._graphs = _graphs_in(all_values)

    def document(self, scenario: Mapping[str, Any]) -> str:
        return "".join(line + "\n" for line in self._entries(scenario, ""))

    def assignments(self, settings: Mapping[str, Any], path: str = "") -> list[str]:
        lines = []
        for key, value in settings.items():
            key = str(key) if path in ("node.", "link.") else key
            is_table = path in ("node.", "link.") or (key in _TABLES and not path)
            # An empty dict clears a table of plain keys.
            if is_table and isinstance(value, Mapping) and (value or path or key in ("link", "node", "sweep")):
                lines += self.assignments(value, f"{path}{key}.")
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

    def trace_file(self, trace: Any, key: str) -> str:
        if id(trace) not in self._traces:
            self._traces[id(trace)] = trace, f"trace-{len(self._traces) + 1}.txt"
            self.files[self._traces[id(trace)][1]] = (trace_text if key.endswith("trace") else loss_pattern_text)(
                trace, key)
        return self._traces[id(trace)][1]

    def _is_node(self, value: Any) -> bool:
        """A tuple is a list of nodes, unless it is a node, or a mistaken one in a graph whose nodes are tuples."""
        return any(value in graph or (isinstance(value, tuple) and not any(item in graph for item in value)
                                      and any(isinstance(node, tuple) for node in graph)) for graph in self._graphs)

    def _value(self, value: Any, key: str) -> str:
        if _is_graph(value):
            return self._file("graph", _node_link_text(value, self))
        if key.split(".")[-1] in _TRACE_KEYS and is_trace(value):
            return _quoted(self.trace_file(value, key))
        if isinstance(value, Code):
            return self._file("code", value.__getstate__())
        if key.split(".")[-1] in _NODE_KEYS and self._is_node(value):
            return _quoted(str(value))
        if isinstance(value, LinkModel) or callable(value) or (value is None and key.endswith("model")):
            return _quoted(self.plugins.name(value, key))
        value = value.tolist() if hasattr(value, "tolist") else value
        if isinstance(value, (str, os.PathLike)):
            is_file = key.split(".")[-1] in ("file", *_TRACE_KEYS)
            return _quoted(os.path.expanduser(os.fsdecode(value)) if is_file else os.fsdecode(value))
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, int) and not -2 ** 63 <= value < 2 ** 63:
            raise ValueError(f"{key}: {value} is too large; give a whole number below 2**63")
        if isinstance(value, numbers.Real):
            return repr(value if isinstance(value, int) else float(value))
        if isinstance(value, Mapping):
            return "{" + ", ".join(self._entries(value, key + ".")) + "}"
        if isinstance(value, (set, frozenset)):
            raise TypeError(f"{key}: a set has no order, and the order decides the random streams; give sorted(...)")
        if isinstance(value, Iterable) and not isinstance(value, bytes):
            return "[" + ", ".join(self._value(item, key) for item in value) + "]"
        raise TypeError(f"{key}: a scenario cannot hold {type(value).__name__}; give a number, text, a list or a dict")
