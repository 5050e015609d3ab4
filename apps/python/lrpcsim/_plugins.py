"""A user's own link models and decoders."""
from __future__ import annotations

import copy
import re
import warnings
from typing import TYPE_CHECKING, Any, Callable, Optional

from ._core import Code, Ring
from ._fingerprint import fingerprint

if TYPE_CHECKING:
    from numpy.random import Generator
    from numpy.typing import ArrayLike, NDArray

# (code, coefficients, payloads, more_may_come) -> the message, or None
Decoder = Callable[[Code, Any, Any, bool], Any]


class LinkModel:
    """What a link does to packets. Each link of each run gets a deep copy, with `ring`, `coefficients` and `rng` set.

    `loss` and `damage` are the shares of packets that the schedule should plan for. Set `stationary` if the
    model does not change with time; otherwise schemes are ranked only over the same `duration`.

    >>> class Deaf(LinkModel):
    ...     def transmit(self, packet, time):
    ...         return None
    >>> run("butterfly", set={"generations": 2, "schemes": "routing", "links.corrupt": 0,
    ...                       "links.model": Deaf()}).rows()[0]["delivered"]
    0
    """

    loss: float = 0
    damage: float = 0
    stationary: bool = False
    ring: Ring
    coefficients: int
    rng: Generator

    def transmit(self, packet: NDArray[Any], time: float) -> Optional[ArrayLike]:
        """Returns the packet, changed or not, or None to lose it. Its first `coefficients` elements are the header."""
        raise NotImplementedError(f"{type(self).__name__} needs a method transmit(self, packet, time)")


class _Clean(LinkModel):
    stationary = True

    def __repr__(self) -> str:
        return "none"

    def transmit(self, packet: NDArray[Any], time: float) -> ArrayLike:
        return packet


_CLEAN = _Clean()
_GIVEN = ("ring", "coefficients", "rng")
_LONGEST_LABEL = 80


def _starter(model: LinkModel) -> Callable[[Ring, int, int], Any]:
    def start(ring: Ring, coefficients: int, seed: int) -> Any:
        from numpy.random import default_rng
        own = copy.deepcopy(model)
        for name, value in zip(_GIVEN, (ring, coefficients, default_rng(seed))):
            object.__setattr__(own, name, value)  # a frozen dataclass refuses plain assignment
        return own.transmit
    return start


def _label(plugin: Any) -> str:
    text = " ".join(str(getattr(plugin, "__name__", None) or repr(plugin)).split())
    text = re.sub(r"\bnp\.(?:(?:u?int|float|str_)\d*\(([^()]*)\)|(True|False)_)", r"\1\2", text)  # NumPy 2 names types
    if " at 0x" in text:  # an address would differ from run to run
        return type(plugin).__name__
    return text if len(text) <= _LONGEST_LABEL else text[:_LONGEST_LABEL - 4] + "...)"


def _check(model: LinkModel, label: str) -> None:
    if not (0 <= model.loss <= 1 and 0 <= model.damage <= 1):
        raise ValueError(f"{label}: loss and damage are shares; give 0 to 1")
    try:
        copy.deepcopy(model)
    except TypeError as error:
        raise TypeError(f"{label}: each link gets its own copy of the model, and this one cannot be copied ({error}); "
                        "hold a list or an array in place of a generator or an open file") from None
    for name in _GIVEN:
        if getattr(model, name, None) is not None:
            advice = "vary the scenario's seed, or " if name == "rng" else ""
            warnings.warn(f"{label}: each link's copy gets a new `{name}` from the simulator, so the model's own is "
                          f"not used; {advice}give yours another name")


class Plugins:
    """Gives each a name, by which the scenario, the results and the log know it."""

    def __init__(self) -> None:
        self.links: dict[str, tuple[Any, float, float, bool]] = {}
        self.decoders: dict[str, Decoder] = {}
        self._named: dict[str, object] = {}

    def name(self, plugin: Any, key: str) -> str:
        """For a `model`, None stands for one that does nothing."""
        if isinstance(plugin, type):
            raise TypeError(f"{key}: {plugin.__name__} is a class; give an instance, such as {plugin.__name__}()")
        plugin = _CLEAN if plugin is None else plugin
        if isinstance(plugin, LinkModel) != key.endswith("model") or not key.endswith(("model", "decoder")):
            raise TypeError(f"{key}: found {type(plugin).__name__}; a link's model takes an lrpcsim.LinkModel, "
                            "and code.decoder takes a function")
        label = _label(plugin)
        name, count = f"python:{label}", 1
        while self._named.setdefault(name, plugin) is not plugin:
            count += 1
            name = f"python:{label} {count}"
        if not isinstance(plugin, LinkModel):
            self.decoders[name] = plugin
        elif name not in self.links:
            _check(plugin, label)
            self.links[name] = (_starter(plugin), float(plugin.loss), float(plugin.damage), bool(plugin.stationary))
        return name

    def fingerprint(self) -> str:
        """Empty if there are none."""
        return fingerprint(self._named) if self._named else ""
