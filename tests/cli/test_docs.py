"""The docs' `sh` blocks run, and their links lead somewhere."""
import os
import re
import subprocess

from support import DATA, PROGRAM, ROOT, ProgramTest, full_size

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


@full_size
class Docs(ProgramTest):
    def run_script(self, name: str, script: str) -> None:
        folder = self.folder / name
        folder.mkdir(exist_ok=True)
        environment = os.environ | {"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
        result = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", script], cwd=folder, env=environment, text=True,
                                stdin=subprocess.DEVNULL, capture_output=True, timeout=600)
        self.assertEqual(result.returncode, 0, f"{script}\n{result.stderr}")

    def test_every_command_runs(self) -> None:
        for page in PAGES:
            self.run_script(page.name, "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL)))
        # If this fails, results have changed: run `./dev figures`.
        self.assertEqual((self.folder / "README.md" / "rank-errors" / "charts" / "goodput.svg").read_text(),
                         (ROOT / "docs" / "rank-errors.svg").read_text())

    def test_every_example_in_the_help_runs(self) -> None:
        self.write("network.gml", (DATA / "topologies" / "square.gml").read_bytes())
        for name in ("photo.jpg", "messages.jsonl", "received.jsonl"):
            self.write(name, "\n")
        commands = re.findall(r"^  (\w+)  +[A-Z]", self.call("--help")[0], re.MULTILINE)
        self.assertEqual(len(commands), 14)
        for command in commands:
            examples = self.call("help", command)[0].split("Examples:\n")[1]
            self.assertIn(f"lrpcsim {command}", examples)
            if command != "node":  # its examples need the other nodes
                self.run_script(".", examples)

    def test_links_lead_somewhere(self) -> None:
        for page in PAGES:
            prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
            for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), f"{page.name}: {file}")
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else [""]
                self.assertIn(anchor, [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings])
