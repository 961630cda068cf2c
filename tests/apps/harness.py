"""Runs an application as a user does, each test in a directory of its own."""
import base64
import json
import math
import os
import pathlib
import re
import struct
import subprocess
import tempfile
import unittest
import zlib

from fork_server import fast_start

APPS = pathlib.Path(__file__).resolve().parents[2] / "apps"
CASES = APPS.parent / "tests/cases"
EXAMPLES = APPS / "elliptic/examples"
SMOOTH = "Problem/Exact solution=sin(2*x + 1)*exp(y/2)"
QUIET = "Output/Graphics=false"
LINEAR = "Problem/Exact solution=1 + 2*x - 3*y"
# Seconds for one run. The sanitizers slow some runs down thirtyfold.
TIME_LIMIT = 3000 if "NCFE_SANITIZED" in os.environ else 300

# Serial runs of Open MPI 4 all use one scratch directory, and each removes it
# at its end, even while a run of another script is starting.
MPI_SCRATCH = tempfile.TemporaryDirectory()
os.environ["OMPI_MCA_orte_tmpdir_base"] = MPI_SCRATCH.name


def element(name):
    return f"Discretization/Element={name}"


def write_mesh(path, points, cells, boundary=(), materials=None):
    """A UCD file. Boundary lines are (id, first point, second point)."""
    lines = [f"{len(points)} {len(cells) + len(boundary)} 0 0 0"]
    lines += [f"{i} {x} {y} 0" for i, (x, y) in enumerate(points)]
    lines += [f"{i} {materials[i] if materials else 0} quad {a} {b} {c} {d}"
              for i, (a, b, c, d) in enumerate(cells)]
    lines += [f"{i} {mark} line {a} {b}" for i, (mark, a, b) in enumerate(boundary)]
    path.write_text("\n".join(lines) + "\n")


class ApplicationTest(unittest.TestCase):
    program = "NCFE_ELLIPTIC"

    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.directory = pathlib.Path(directory.name)
        self.output = self.directory / "output"

    def launch(self, *settings, arguments=(), ranks=1, status=0):
        command = [*fast_start(os.environ[self.program]), *map(str, arguments)]
        for setting in settings:
            command += ["--set", setting]
        if ranks > 1:
            command = [os.environ["NCFE_MPIEXEC"], "-np", str(ranks)] + command
        result = subprocess.run(command, cwd=self.directory, text=True,
                                capture_output=True, timeout=TIME_LIMIT)
        self.assertEqual(result.returncode, status, f"{command}\n{result.stderr}")
        return result

    def cycles(self):
        return json.loads((self.output / "results.json").read_text())["cycles"]

    def field(self, name):
        """The values that the first rank wrote in the first cycle."""
        text = (self.output / "solution-00.0.vtu").read_text()
        encoded = re.search(f'Name="{name}"[^>]*>\\s*(\\S+?)\\s*<', text).group(1)
        data = zlib.decompress(base64.b64decode(encoded[24:]))
        return struct.unpack(f"{len(data) // 4}f", data)

    def solve(self, *settings, **options):
        self.stderr = self.launch(*settings, **options).stderr
        return self.cycles()

    def assert_refused(self, phrases, *settings, status=2, **options):
        message = self.launch(*settings, status=status, **options).stderr
        self.assertEqual(message.count("error:"), 1, message)
        for phrase in phrases:
            self.assertIn(phrase, message)

    def assert_close(self, found, expected, tolerance):
        self.assertAlmostEqual(found / expected, 1, delta=tolerance, msg=f"{found} is not {expected}")

    def assert_exact(self, cycles):
        self.assertLess(max(cycles[-1]["errors"].values()), 1e-9)

    def assert_optimal_orders(self, cycles, degree=1):
        coarse, fine = (cycle["errors"] for cycle in cycles[-2:])
        self.assertGreater(math.log2(coarse["H1"] / fine["H1"]), 0.95 * degree)
        self.assertGreater(math.log2(coarse["L2"] / fine["L2"]), 0.95 * (degree + 1))

    def assert_same_errors(self, first, second, tolerance=1e-9):
        self.assertEqual([c["dofs"] for c in first], [c["dofs"] for c in second])
        for a, b in zip(first, second):
            for norm, value in a["errors"].items():
                self.assertAlmostEqual(b["errors"][norm] / value, 1, delta=tolerance)
