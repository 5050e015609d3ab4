"""Tells link models and decoders apart by their code and parameters, which their names need not show."""
from __future__ import annotations

import hashlib
import types
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np


def _names_in(code: types.CodeType) -> list[str]:
    """With those of the functions, lambdas and comprehensions inside it."""
    inner = [name for one in code.co_consts if isinstance(one, types.CodeType) for name in _names_in(one)]
    return [*code.co_names, *inner]


def _parts(value: Any) -> Iterable[Any]:
    """What decides how the value behaves. Addresses and line numbers do not, so a later process finds the same."""
    if isinstance(value, types.CodeType):
        return value.co_code, value.co_names, value.co_consts
    if isinstance(value, types.FunctionType):
        used = [value.__globals__.get(name) for name in _names_in(value.__code__)]
        own = [one for one in used if not callable(one) or getattr(one, "__module__", None) == value.__module__]
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return value.__code__, value.__defaults__, value.__kwdefaults__, cells, own
    if isinstance(value, (types.ModuleType, np.ufunc)):
        return [value.__name__]
    if isinstance(value, type):
        if value.__module__.partition(".")[0] in ("builtins", "lrpcsim", "numpy", "pandas"):
            return [value.__name__]
        members = {name: one for name, one in vars(value).items() if not name.startswith("__") or name == "__call__"}
        return value.__name__, value.__bases__, members
    if isinstance(value, (property, staticmethod, classmethod)):
        return [value.fget if isinstance(value, property) else value.__func__]
    if isinstance(value, Mapping):
        return [part for item in value.items() for part in item]
    if isinstance(value, (set, frozenset)):
        return sorted(map(repr, value))
    if isinstance(value, (list, tuple)):
        return value
    reduced = value.__reduce_ex__(2)
    return [type(value), reduced[1:3], *(list(items or ()) for items in reduced[3:5])]


def fingerprint(value: Any) -> str:
    digest = hashlib.sha256()
    seen: dict[int, Any] = {}  # it holds the values too, so that none of their ids is used again
    waiting = [value]
    while waiting:
        one = waiting.pop()
        if one is None or isinstance(one, (str, bytes, int, float, complex)):
            digest.update(ascii(one).encode() + b",")
        elif id(one) not in seen:
            seen[id(one)] = one
            try:
                waiting += _parts(one)
            except Exception:  # such as an open file, which has no state that could be saved
                waiting.append(type(one).__name__)
    return digest.hexdigest()[:16]
