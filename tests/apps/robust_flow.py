"""ncfe-flow under forces that are gradients, with a varying viscosity, and at high Reynolds numbers."""
import unittest

from flow import LID, OPEN, SHEAR, VORTEX, FlowTest
from harness import CASES, QUIET, element

STILL = CASES / "still-water/case.prm"
ROBUST = ("FE_RotatedQ1", "FE_LinTobiskaZhou", "FE_PiecewiseP2")


class PressureRobustness(FlowTest):
    def assert_still(self, *settings, **options):
        cycle = self.solve(QUIET, *settings, arguments=[STILL], **options)[0]
        speeds = [abs(value) for name, value in cycle["quantities"].items() if "velocity" in name]
        self.assertLess(max(cycle["errors"]["L2"], *speeds), 1e-6, settings)

    def test_still_water(self):
        self.assert_still()
        self.assertEqual(self.stderr, "")
        for name in ROBUST:
            self.assert_still(element(name), "Mesh/Refine where=x - y", "Mesh/Refinements=3", ranks=2)
        self.assert_still("Problem/Convection=true")
        self.assert_still(*OPEN)
        self.assert_still("Time/End=2", "Time/Step=1")

    def test_still_water_in_3d(self):
        tank = ("Dimension=3", "Mesh/Refinements=2", "Problem/Source=0; 0; -9.81", "Output/Line=0, .4, .4; 1, .4, .4",
                "Problem/Exact solution=0; 0; 0; -9.81*z")
        self.assert_still(*tank)
        self.assert_still(*tank, "Mesh/Family=trapezoid", "Mesh/Refine where=0.3 - x", ranks=2)

    def test_the_error_ignores_the_viscosity(self):
        for name in ROBUST:
            thick, thin = (self.solve(element(name), VORTEX, "Mesh/Family=random", "Mesh/Refinements=3", QUIET,
                                      f"Problem/Viscosity={nu}")[0]["errors"] for nu in (1, 1e-6))
            for norm in ("L2", "H1"):
                self.assert_close(thin[norm], thick[norm], 1e-2)

    def test_other_elements_warn(self):
        self.solve(element("FE_Q(2)"), VORTEX, "Problem/Viscosity=1e-4", QUIET)
        self.assertIn("mostly a gradient", self.stderr)
        self.solve(element("FE_Q(2)"), VORTEX, QUIET)
        self.assertEqual(self.stderr, "")
        self.assert_refused(["no reconstruction"], element("FE_Q(2)"), "Discretization/Pressure robust=true")


class Stress(FlowTest):
    def test_a_rigid_rotation(self):
        for name in ROBUST:
            found = self.solve(element(name), "Mesh/Cycles=1", QUIET, arguments=[CASES / "variable-viscosity/case.prm"])
            self.assert_close(found[0]["quantities"]["velocity_x_1"], -0.25, 1e-9)

    def test_an_outflow_with_hanging_nodes(self):
        for name, order in (("FE_RotatedQ1", 1), ("FE_PiecewiseP2", 2)):
            self.assert_flow_orders(
                self.solve(element(name), SHEAR, *OPEN, "Problem/Viscosity=1 + x*y", "Mesh/Refinements=3",
                           "Mesh/Refine where=y - 0.6*x", "Mesh/Cycles=2", QUIET, ranks=2), order)

    def test_a_parallel_flow_leaves_undisturbed(self):
        found = self.solve(element("FE_PiecewiseP2"), "Problem/Stress=symmetric", "Mesh/Refinements=2", QUIET,
                           "Boundary 1/Ids=0, 2, 3", "Boundary 1/Value=y*(1 - y); 0", *OPEN[1:],
                           "Output/Probes=1, 0.25")[0]["quantities"]
        self.assert_close(found["velocity_x_1"], 3 / 16, 1e-9)
        self.assertAlmostEqual(found["velocity_y_1"], 0)


class HighReynoldsNumbers(FlowTest):
    def test_the_step(self):
        found = self.solve(QUIET, arguments=[CASES / "backward-step/case.prm"])[0]["quantities"]
        self.assert_close(found["velocity_x_1"], 0.885, 0.1)
        self.assertLessEqual(found["newton_steps"], 25)

    def test_stabilization_keeps_the_order(self):
        for name, order in (("FE_RotatedQ1", 1), ("FE_PiecewiseP2", 2)):
            cycles = self.solve(element(name), SHEAR, "Problem/Convection=true", "Problem/Viscosity=1e-3", QUIET,
                                "Mesh/Family=smooth", "Mesh/Refinements=3", "Mesh/Cycles=2")
            self.assertGreater(cycles[0]["errors"]["H1"] / cycles[1]["errors"]["H1"], 0.85 * 2**order)

    def test_units_do_not_matter(self):
        found = [self.solve(*LID, f"Boundary 2/Value={speed}; 0", f"Mesh/Upper corner={size}, {size}", QUIET,
                            f"Problem/Viscosity={speed * size / 2000}", "Problem/Convection=true",
                            "Output/Stream function=true")[0]["quantities"]["min_stream_function"] / (speed * size)
                 for speed, size in ((1, 1), (1e-3, 1e4))]
        self.assert_close(*found, 1e-6)


if __name__ == "__main__":
    unittest.main()
