"""Network coding over Galois rings with LRPC codes: the library and the simulator.

>>> study = run("butterfly", set={"generations": 50, "schemes": ["lrpc", "routing"], "links.corrupt": 0})
>>> [(row["scheme"], row["delivered"]) for row in study.rows()]
[('lrpc', 100), ('routing', 100)]
"""
# NumPy comes first: in a conda environment it loads that environment's newer C++ library, which other packages need.
import numpy  # noqa: F401

from ._core import Code, Decoding, Extension, Module, Ring, __version__
from ._plugins import Decoder, LinkModel
from ._running import compare, dfr, run
from ._study import Chart, Page, Study

__all__ = ["Chart", "Code", "Decoder", "Decoding", "Extension", "LinkModel", "Module", "Page", "Ring", "Study",
           "__version__", "compare", "dfr", "run"]
