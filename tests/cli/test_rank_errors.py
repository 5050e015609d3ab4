"""Links with rank errors: their keys and their bound."""
from support import ProgramTest, network, sets

Z4 = "ring = { p = 2, r = 2 }\ngenerations = 100\n"


class Channel(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("s.toml", Z4 + 'schemes = ["gabidulin"]\nlinks.rank_error.profile = [2, 1]\n' + network(["s t"]))

    def entry(self, *assignments: str) -> dict[str, object]:
        return self.schemes("s.toml", *sets(*assignments))["gabidulin"]

    def test_a_rank_and_a_kind_replace_a_profile(self) -> None:
        listed = self.entry()
        self.assertEqual(listed, self.entry("links.rank_error.rank=3", "links.rank_error.kind=mixed"))
        self.assertEqual(listed, self.entry("link.s->t.rank_error={ rank = 3, kind = 'mixed' }"))
        self.assertAlmostEqual(listed["rank_bound_bps"], 16.5 / 19 * 1e7, delta=3e4)
        self.assertEqual(listed["bound_bps"], 1e7)

    def test_a_sweep_of_the_rank_keeps_under_the_bound_which_is_drawn(self) -> None:
        words = ["run", "s.toml", *sets("sweep.links.rank_error.rank=[0, 2, 4]")]
        entries = self.json(*words, "--out", "out")["results"]
        for entry, share in zip(entries, (1, 16 / 18, 16 / 20)):
            self.assertAlmostEqual(entry["rank_bound_bps"], share * 1e7, delta=3e4)
            self.assertTrue(0.9 < entry["steady_goodput_bps"] / entry["rank_bound_bps"] < 1)
        chart = (self.folder / "out" / "charts" / "goodput.svg").read_text()
        self.assertIn("links.rank_error.rank", chart)
        self.assertIn("rank bound", chart)
        self.assertIn("of rank bound", self.call(*words)[0])

    def test_only_a_block_gives_generations_of_any_length_one_channel(self) -> None:
        words = ["run", "s.toml", *sets('schemes=["gabidulin", "tagged"]', "generations=10")]
        self.assertIn("meet different channels", self.call(*words)[0])
        self.assertNotIn("meet different channels", self.call(*words, *sets("traffic.generation_size=k"))[0])
        self.assertNotIn("meet different channels", self.call(*words, *sets("links.rank_error.block=50"))[0])
        for entry in self.json(*words, *sets("links.rank_error.block=50"))["results"]:
            self.assertAlmostEqual(entry["rank_bound_bps"], 47.5 / 50 * 1e7, delta=2e4)

    def test_mistakes_are_refused(self) -> None:
        for keys, advice in (("profile = [1], rank = 1", "keep it, or rank and kind"),
                             ("rank = 1, kind = 'torsional'", '"free", "torsion", "mixed"'),
                             ("block = 8", "needs a profile or a rank"), ("rank = 1, block = 0", "from 1 to"),
                             ("rank = 1, kind = 'torsion'", "raise ring.r"), ("rank = 600", "use at most 512")):
            self.write("s.toml", f"ring.p = 5\nlinks.rank_error = {{ {keys} }}\n" + network(["s t"]))
            self.assert_refused(["run", "s.toml"], "s.toml:2", advice)
