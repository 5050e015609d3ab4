"""What the tests of the module share. `./dev test` runs them."""
import os
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("LRPCSIM", ROOT / "build" / "bin" / "lrpcsim")).resolve()


def program(*words: object, text: str = "") -> str:
    return subprocess.run([PROGRAM, *map(str, words)], input=text, check=True, capture_output=True, text=True).stdout


class InFolder(unittest.TestCase):
    """Each test works in a folder of its own, and may run studies that are too short to be steady."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        self.folder = Path(folder.name)
        os.chdir(self.folder)
        warnings.filterwarnings("ignore", category=UserWarning)
