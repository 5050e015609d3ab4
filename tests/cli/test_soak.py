"""The short form of the search for wrong acceptances."""
import unittest

from soak import soak, soak_weak_codes
from support import SANITIZED, full_size


class Soak(unittest.TestCase):
    def test_no_wrong_data_is_accepted(self) -> None:
        outcomes = soak(324 if SANITIZED else 20000)
        for kind, counts in outcomes.items():
            self.assertEqual(counts["corrupted"], 0, kind)
            self.assertGreater(counts["delivered"], 0, kind)
        for seen in ("basic", "expanded", "joint", "failed"):
            self.assertGreater(sum(counts[seen] for counts in outcomes.values()), 0, seen)
        self.assertGreater(outcomes["bounded degree"]["expanded"], 0)

    @full_size
    def test_weak_codes_are_wrong_no_more_often_than_their_estimates_say(self) -> None:
        outcomes = soak_weak_codes(20000)
        self.assertEqual([kind for kind, counts in outcomes.items() if counts["over"]], [])
        self.assertGreater(sum(counts["corrupted"] for counts in outcomes.values()), 20)
