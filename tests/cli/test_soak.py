"""The short form of the search for wrong acceptances."""
import unittest

from soak import soak
from support import SANITIZED


class Soak(unittest.TestCase):
    def test_no_wrong_data_is_accepted(self) -> None:
        outcomes = soak(324 if SANITIZED else 20000)
        for kind, counts in outcomes.items():
            self.assertEqual(counts["corrupted"], 0, kind)
            self.assertGreater(counts["delivered"], 0, kind)
        for seen in ("basic", "expanded", "joint", "failed"):
            self.assertGreater(sum(counts[seen] for counts in outcomes.values()), 0, seen)
