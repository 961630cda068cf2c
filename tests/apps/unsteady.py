"""Time steps in ncfe-flow and ncfe-elliptic: their order, their files, and resuming."""
import csv
import math
import os
import subprocess
import time
import unittest
from xml.etree import ElementTree

from harness import QUIET, ApplicationTest, element

# Quadratic elements have these without an error in space.
COOLING = "Problem/Exact solution=cos(3*t)*(1 + x^2 - x*y)"
SWAYING = ("Problem/Exact solution=cos(3*t)*y; sin(2*t)*x; cos(t)*(x - y)", "Problem/Convection=true",
           "Problem/Viscosity=0.1")
STIRRED = ("Boundary 1/Ids=0, 1, 2", "Boundary 2/Ids=3", "Boundary 2/Value=sin(5*t); 0", "Problem/Convection=true",
           "Problem/Viscosity=1e-3", "Mesh/Refinements=3", "Mesh/Refine where=y - 0.8", "Output/Probes=0.5, 0.9",
           "Output/Body=3", "Time/Step=0.05")


class UnsteadyTest(ApplicationTest):
    def history(self):
        with (self.output / "history.csv").open() as file:
            return [{name: float(value) for name, value in row.items()} for row in csv.DictReader(file)]

    def assert_second_order(self, *settings, **options):
        coarse, fine = (self.solve(*settings, "Mesh/Family=random", "Mesh/Refinements=2", "Time/End=1", QUIET,
                                   f"Time/Step=1/{n}", **options)[0]["errors"]["L2"] for n in (40, 80))
        self.assertAlmostEqual(math.log2(coarse / fine), 2, delta=0.2, msg=settings)

    def assert_same_history(self, found, expected):
        self.assertEqual(len(found), len(expected))
        for row, expected_row in zip(found, expected):
            for name in set(row) - {"iterations", "max_divergence"}:
                self.assertAlmostEqual(row[name], expected_row[name], delta=1e-10, msg=name)


class Heat(UnsteadyTest):
    def test_order(self):
        for more in ((), ("Boundary 1/Type=neumann",), ("Problem/Diffusion=1 + t", "Problem/Reaction=t")):
            self.assert_second_order(element("FE_PiecewiseP2"), COOLING, *more)

    def test_a_mode_decays(self):
        found = self.solve("Problem/Initial value=sin(pi*x)*sin(pi*y)", "Time/End=0.05", "Time/Step=0.0021",
                           "Output/Probes=0.5, 0.5", element("FE_HuZhang(3)"), "Mesh/Refinements=3", ranks=2)
        self.assert_close(found[0]["quantities"]["solution_1"], math.exp(-0.1 * math.pi**2), 3e-3)
        self.assertEqual([row["step"] for row in self.history()], list(range(1, 25)))

        series = list(ElementTree.parse(self.output / "solution.pvd").iter("DataSet"))
        times = [float(entry.get("timestep")) for entry in series]
        self.assertEqual((times[0], times[-1], times), (0, 0.05, sorted(set(times))))
        for entry in series:
            self.assertTrue((self.output / entry.get("file")).exists())

    def test_a_kill_loses_only_the_last_steps(self):
        settings = (COOLING, "Mesh/Refinements=3", "Time/End=1", "Time/Step=0.005", "Time/Checkpoint interval=0.01",
                    "Output/Probes=0.3, 0.3", "Mesh/Cycles=2", QUIET)
        command = [os.environ[self.program], *(word for setting in settings for word in ("--set", setting))]
        with subprocess.Popen(command, cwd=self.directory, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and not (self.output / "results.json").exists():
                time.sleep(0.01)
            time.sleep(0.1)
            process.kill()
        resumed = self.solve(*settings, arguments=["--resume"], ranks=2)
        history = self.history()
        self.assert_same_errors(resumed, self.solve(*settings))
        self.assert_same_history(history, self.history())

    def test_bad_input(self):
        run = ("Time/End=1", "Time/Step=0.5")
        for phrase, *settings in (("Time/End", "Problem/Source=t"), ("Time/End", "Problem/Initial value=1"),
                                  ("positive length", "Time/End=1"), ("steady", *run, "Mesh/Adaptive=true"),
                                  ("Time/End", *run, "Problem/Eigenvalues=1")):
            self.assert_refused([phrase], *settings)
        self.assert_refused(["no checkpoint"], *run, arguments=["--resume"])
        self.assertFalse(self.output.exists())

        self.solve(*run)
        self.assert_refused(["Problem/Source"], *run, "Problem/Source=1", arguments=["--resume"], ranks=2)
        self.assertEqual(len(self.history()), 2)


class Flow(UnsteadyTest):
    program = "NCFE_FLOW"

    def test_order(self):
        for name in ("FE_PiecewiseP2", "FE_Q(2)"):
            self.assert_second_order(element(name), *SWAYING, "Discretization/Stabilization=0.01")

    def test_resuming_on_other_ranks(self):
        self.solve(*STIRRED, "Time/End=0.3", ranks=3)
        resumed = self.solve(*STIRRED, "Time/End=0.6", arguments=["--resume"], ranks=2)[0]["quantities"]
        history = self.history()
        unbroken = self.solve(*STIRRED, "Time/End=0.6")[0]["quantities"]
        self.assert_same_history(history, self.history())
        self.assertAlmostEqual(resumed["max_lift"], unbroken["max_lift"], delta=1e-10)

    def test_forces_under_a_swinging_gravity(self):
        # The fluid rests, and its pressure (1 - y) sin(2 pi t) pushes the floor down.
        found = self.solve("Problem/Source=0; -sin(2*pi*t)", "Boundary 1/Ids=0, 1, 2", "Boundary 2/Ids=3",
                           "Boundary 2/Type=outflow", "Output/Body=2", "Mesh/Refinements=1", "Time/End=4",
                           "Time/Step=0.04", "Time/Statistics from=1.2", QUIET)
        found = found[0]["quantities"]
        self.assert_close(found["lift_frequency"], 1, 1e-3)
        self.assert_close(found["max_lift"], 1, 1e-3)
        self.assertAlmostEqual(found["time_of_max_lift"] % 1, 0.75, delta=1e-3)

    def test_steps_are_few(self):
        for refinements in (4, 6):
            cycle = self.solve(*STIRRED, f"Mesh/Refinements={refinements}", "Time/End=0.1", "Time/Step=0.02", QUIET)[0]
            self.assertLessEqual(cycle["iterations"], 20)


if __name__ == "__main__":
    unittest.main()
