"""The benchmarks check their results and write their file. Nothing is timed here."""
import json
import os
import subprocess
import unittest

from harness import ApplicationTest


class Bench(ApplicationTest):
    def bench(self, *arguments):
        return subprocess.run([os.environ["NCFE_BENCH"], *arguments], cwd=self.directory,
                              text=True, capture_output=True, timeout=300)

    def test_results_file(self):
        run = self.bench("--refinements", "3", "--json", "times.json")
        self.assertEqual(run.returncode, 0, run.stderr)
        times = json.loads((self.directory / "times.json").read_text())
        self.assertLessEqual({"reassembly", "first-assembly", "reinit", "stokes-assembly", "newton-assembly",
                              "nonlinear-assembly", "elasticity-3d-assembly", "curved-assembly", "brick-assembly"},
                             set(times))
        for pair in times.values():
            self.assertGreater(min(pair["ours"], pair["peer"]), 0)

    def test_unknown_name(self):
        run = self.bench("reasembly")
        self.assertEqual(run.returncode, 2)
        self.assertIn("Did you mean reassembly", run.stderr)


if __name__ == "__main__":
    unittest.main()
