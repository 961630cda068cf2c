"""The benchmarks check their results and write their file. Nothing is timed here."""
import json
import os
import subprocess
import unittest

from harness import TIME_LIMIT, ApplicationTest

RACES = ("poisson-q1", "poisson-q2", "poisson-q3", "poisson-3d", "stokes")


class Bench(ApplicationTest):
    def bench(self, *arguments):
        return subprocess.run([os.environ["NCFE_BENCH"], *arguments], cwd=self.directory,
                              text=True, capture_output=True, timeout=TIME_LIMIT)

    def test_results_file(self):
        run = self.bench("--refinements", "3", "--json", "times.json")
        self.assertEqual(run.returncode, 0, run.stderr)
        times = json.loads((self.directory / "times.json").read_text())
        self.assertLessEqual({"reassembly", "first-assembly", "reinit", "stokes-assembly", "newton-assembly",
                              "nonlinear-assembly", "elasticity-3d-assembly", "curved-assembly", "brick-assembly",
                              *RACES},
                             set(times))
        for pair in times.values():
            self.assertGreater(min(pair["ours"], pair["peer"]), 0)
        for name in RACES:
            self.assertLessEqual(times[name]["ours_error"], times[name]["peer_error"])
            self.assertGreaterEqual(times[name]["peer_simd_width"], 1)
        self.assertLess(max(times["navier-stokes"][f"{side}_error"] for side in ("ours", "peer")), 1e-3)

    def test_the_peer_as_a_program(self):
        errors = []
        for options in ([], ["--peer", os.environ["NCFE_PEER"]]):
            run = self.bench("poisson-q2", "--refinements", "4", "--json", "times.json", *options)
            self.assertEqual(run.returncode, 0, run.stderr)
            errors.append(json.loads((self.directory / "times.json").read_text())["poisson-q2"]["peer_error"])
        self.assert_close(*errors, 1e-8)

    def test_another_peer(self):
        program = self.directory / "it's a peer"
        for answer, status in (("8  2 1.0 5  1.5 0 5  3 0 5", 0), ("nothing", 1)):
            program.write_text(f"#!/bin/sh\necho {answer}\n")
            program.chmod(0o755)
            run = self.bench("poisson-q1", "--refinements", "3", "--peer", program.name, "--json", "times.json")
            self.assertEqual(run.returncode, status, run.stderr)
        self.assertIn("gave no times", run.stderr)
        times = json.loads((self.directory / "times.json").read_text())["poisson-q1"]
        self.assertEqual((times["peer"], times["peer_simd_width"]), (1.5, 8))

    def test_unknown_name(self):
        run = self.bench("reasembly")
        self.assertEqual(run.returncode, 2)
        self.assertIn("Did you mean reassembly", run.stderr)


if __name__ == "__main__":
    unittest.main()
