"""The manual agrees with the programs, and its links lead somewhere."""
import os
import re
import subprocess
import sys
import unittest

from harness import APPS

DOC = APPS.parent / "doc"


def anchors(page):
    return [re.sub(r"\]\(.*?\)|[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)]


class Manual(unittest.TestCase):
    def test_parameter_reference_is_current(self):
        programs = [os.environ[f"NCFE_{name}"] for name in ("ELLIPTIC", "PLATE", "FLOW", "ELASTICITY")]
        current = subprocess.check_output([sys.executable, DOC / "parameter_reference.py", *programs], text=True)
        self.assertEqual((DOC / "parameters.md").read_text(), current, "run ./quickstart manual")

    def test_links(self):
        for page in [APPS.parent / "README.md", *DOC.rglob("*.md")]:
            prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
            for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page.name, link=name):
                    target = page.parent / name if name else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))


if __name__ == "__main__":
    unittest.main()
