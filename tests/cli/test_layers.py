"""Includes point down."""
import re
import unittest

from support import ROOT

# From the bottom up. Folders on one line may not include each other.
LAYERS = ["lib/include", "lib/ring", "lib/linalg", "lib/codes", "lib/analysis",
          "channel/inner", "channel/lattice channel/network", "channel/links", "channel/runtime channel/planning",
          "channel/radio channel/session", "channel/generations", "channel/schemes channel/attacks channel/recipes",
          "channel/observers", "channel/simulation channel/live",
          "apps/text", "apps/topology apps/formats", "apps/scenario",
          "apps/study/jobs apps/study/statistics", "apps/study/results", "apps/study/folder", "apps/study/log",
          "apps/study/advice apps/study/runs", "apps/views", "apps/cli", "apps/python"]
HEIGHTS = {folder: height for height, layer in enumerate(LAYERS) for folder in layer.split()}


def layer_of(path: str) -> str:
    parts = re.sub("^lrpcsim/", "lib/include/", path).split("/")
    return "/".join(parts[:3 if path.startswith("apps/study/") else 2])


def may_include(file: str, header: str) -> bool:
    own, other = layer_of(file), layer_of(header)
    if own not in HEIGHTS or other not in HEIGHTS:
        return False
    if own.startswith("channel/") and other.startswith("lib/"):
        # The planner has to hear of Ctrl-C, and the way in which it does is not for the public.
        return header.startswith("lrpcsim/") and ("/detail/" not in header or header.endswith("/stop.hpp"))
    return own == other or HEIGHTS[other] < HEIGHTS[own]


class Layers(unittest.TestCase):
    def test_the_rule(self) -> None:
        self.assertTrue(may_include("apps/views/report/page.cpp", "apps/study/results/results.hpp"))
        self.assertFalse(may_include("apps/study/folder/folder.cpp", "apps/views/report/report.hpp"))
        self.assertFalse(may_include("channel/generations/relay.cpp", "lib/ring/rows.hpp"))
        self.assertFalse(may_include("channel/runtime/host.cpp", "channel/planning/plan.hpp"))
        self.assertFalse(may_include("apps/text/units.cpp", "../cli/command.hpp"))

    def test_every_include_obeys_it(self) -> None:
        files = [path.relative_to(ROOT) for top in ("lib", "channel", "apps") for path in (ROOT / top).rglob("*pp")]
        self.assertGreater(len(files), 100)
        pattern = re.compile(r'^\s*#\s*include\s*(?:"|<(?=apps/|channel/|lib/|lrpcsim/))([^">]*)', re.MULTILINE)
        self.assertEqual([(str(file), header) for file in files for header in pattern.findall((ROOT / file).read_text())
                          if not may_include(str(file), header)], [])
