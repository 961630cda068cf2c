"""ncfe-flow against closed forms, an independent prototype and two benchmarks."""
import math
import unittest

from harness import APPS, QUIET, ApplicationTest, element

EXAMPLES = APPS / "flow/examples"
VORTEX = ("Problem/Exact solution=pi*sin(pi*x)^2*sin(2*pi*y); -pi*sin(2*pi*x)*sin(pi*y)^2; "
          "cos(pi*x)*cos(2*pi*y) + x^3 - 1/4")
KIM = ("Problem/Exact solution=exp(x + 2*y)*x^2*(1 - x)^2*2*y*(1 - y)*(1 - y - y^2); "
       "-exp(x + 2*y)*y^2*(1 - y)^2*x*(1 - x)*(2 - 3*x - x^2); -sin(2*pi*x)*sin(2*pi*y)")
SHEAR = "Problem/Exact solution=sin(x + 2*y)*2; -sin(x + 2*y); exp(x - y)"
OPEN = ("Boundary 1/Ids=0, 2, 3", "Boundary 2/Ids=1", "Boundary 2/Type=outflow")
LID = ("Boundary 1/Ids=0, 1, 2", "Boundary 2/Ids=3", "Boundary 2/Value=1; 0")

# With the order in H1.
PAIRS = {"FE_RotatedQ1": 1, "FE_MengCuiLuo": 1, "FE_DSSY": 1, "FE_ChoSheen": 1, "FE_LinTobiskaZhou": 1,
         "FE_PiecewiseP2": 2, "FE_HuZhang(2)": 2, "FE_HuZhangMoment(2)": 2, "FE_HuZhang(3)": 2,
         "FE_HuZhangMoment(3)": 2, "FE_HuZhang(4)": 2, "FE_HuZhangMoment(4)": 4, "FE_Q(2)": 2}


class FlowTest(ApplicationTest):
    program = "NCFE_FLOW"

    def assert_errors(self, cycle, expected):
        for norm, value in zip(("L2", "H1", "pressure_L2"), expected):
            self.assert_close(cycle["errors"][norm], value, 1e-3)

    def assert_flow_orders(self, cycles, order):
        for norm, fine in cycles[-1]["errors"].items():
            self.assertGreater(math.log2(cycles[-2]["errors"][norm] / fine), 0.88 * (order + (norm == "L2")), norm)


class Stokes(FlowTest):
    def test_reference_values(self):
        plain = "Discretization/Pressure robust=false"
        for family, expected in (("uniform", (6.204268e-5, 7.150481e-3, 7.599697e-3)),
                                 ("trapezoid", (6.625846e-5, 7.580489e-3, 8.154777e-3))):
            self.assert_errors(self.solve(element("FE_PiecewiseP2"), KIM, plain, f"Mesh/Family={family}")[0], expected)
        for name, expected in (("FE_LinTobiskaZhou", (5.4033e-3, 0.68521, 0.39710)),
                               ("FE_ParkSheen", (5.9220e-3, 0.96832))):
            cycle = self.solve(element(name), VORTEX, plain, "Mesh/Refinements=5")[0]
            self.assert_errors(cycle, expected)
            self.assertLess(cycle["quantities"]["max_divergence"], 1e-7)
            self.assertEqual(self.stderr, "")

    def test_table_4_of_kim_et_al_is_an_upper_bound(self):
        cycles = self.solve(element("FE_PiecewiseP2"), KIM, "Mesh/Family=random", "Mesh/Distortion=0.249",
                            "Mesh/Cycles=3", "Discretization/Pressure robust=false", QUIET)
        for cycle, row in zip(cycles, ((1.29835e-4, 8.24496e-3, 9.54216e-3), (1.60508e-5, 2.12246e-3, 2.32163e-3),
                                       (2.11149e-6, 5.36311e-4, 5.67958e-4))):
            for found, printed in zip(cycle["errors"].values(), row):
                self.assertTrue(printed / 2 < found < printed, (found, printed))

    def test_orders_and_mass_on_random_meshes(self):
        for name, order in PAIRS.items():
            with self.subTest(element=name):
                cycles = self.solve(element(name), SHEAR, *OPEN, "Mesh/Family=random", "Mesh/Cycles=2", QUIET,
                                    "Problem/Viscosity=1 + x*y", f"Mesh/Refinements={4 if order < 3 else 2}")
                self.assert_flow_orders(cycles, order)
                if name != "FE_Q(2)":
                    self.assertLess(cycles[-1]["quantities"]["mass_defect"], 1e-11)

    def test_hanging_nodes_periodicity_and_ranks(self):
        channel = ("Boundary 1/Ids=0, 1", "Boundary 1/Type=periodic", "Boundary 2/Ids=2", "Boundary 3/Ids=3",
                   "Boundary 3/Components=y", "Mesh/Refine where=y - 2*x", "Mesh/Refinements=3", "Mesh/Cycles=3",
                   "Problem/Exact solution=sin(2*pi*x)*exp(y); -2*pi*cos(2*pi*x)*exp(y); y*cos(2*pi*x)", QUIET)
        for name in ("FE_RotatedQ1", "FE_LinTobiskaZhou", "FE_PiecewiseP2", "FE_HuZhangMoment(2)", "FE_Q(2)"):
            with self.subTest(element=name):
                serial = self.solve(element(name), *channel, "Solver/Type=direct")
                self.assert_flow_orders(serial, PAIRS[name])
                self.assert_same_errors(
                    serial, self.solve(element(name), *channel, "Solver/Type=iterative", ranks=3), 1e-5)

    def test_a_lid_does_not_leak(self):
        for name in ("FE_PiecewiseP2", "FE_HuZhang(2)", "FE_Q(2)"):
            found = self.solve(element(name), *LID, "Boundary 2/Value=1 + x; 0", "Output/Probes=0, 0.99")[0]
            self.assertEqual(self.stderr, "")
            if name == "FE_Q(2)":
                self.assertAlmostEqual(found["quantities"]["velocity_x_1"], 0)

    def test_units_do_not_matter(self):
        speeds = [self.solve(*LID, f"Problem/Viscosity={nu}", f"Mesh/Upper corner={size}, {size}",
                             f"Output/Probes={size}/2, {size}/2", "Solver/Type=iterative")[0]
                  ["quantities"]["velocity_x_1"] for nu, size in ((1, 1), (1e-9, 1e4), (1e12, 1e-5))]
        for speed in speeds[1:]:
            self.assert_close(speed, speeds[0], 1e-9)

    def test_drag_on_a_channel(self):
        # Poiseuille flow with the pressure gradient 2 pulls each wall with the force 1.
        found = self.solve(element("FE_PiecewiseP2"), "Problem/Source=2; 0", "Boundary 1/Ids=0, 1",
                           "Boundary 1/Type=periodic", "Boundary 2/Ids=2, 3", "Output/Body=2",
                           "Mesh/Family=random", "Output/Line=0.3, 0; 0.3, 1", ranks=2)[0]["quantities"]
        self.assert_close(found["drag"], 1, 1e-9)
        self.assert_close(found["line_max_velocity_x"], 0.25, 1e-9)

    def test_park_sheen(self):
        study = (element("FE_ParkSheen"), SHEAR, "Mesh/Family=random", "Mesh/Refinements=2", "Mesh/Cycles=4",
                 "Mesh/Refine through=diagonals")
        cycles = self.solve(*study)
        self.assert_flow_orders(cycles, 1)
        self.assertLess(cycles[-1]["quantities"]["max_divergence"], 1e-7)
        self.assert_same_errors(cycles, self.solve(*study, ranks=3), 1e-4)
        for more in (OPEN, ["Problem/Convection=true"], [f"Mesh/File={EXAMPLES / 'cylinder.inp'}"]):
            self.assert_refused(["stream function"], element("FE_ParkSheen"), *more, ranks=2)

    def test_adaptivity(self):
        corner = (f"Mesh/File={APPS / 'elliptic/examples/l-shape.inp'}", "Mesh/Refinements=1", "Mesh/Adaptive=true",
                  "Mesh/Cycles=14", QUIET, "Problem/Exact solution=(x^2 + y^2)^0.3*cos(0.6*atan2(x + y, y - x));"
                  "(x^2 + y^2)^0.3*sin(0.6*atan2(x + y, y - x)); 0")
        for name in ("FE_RotatedQ1", "FE_PiecewiseP2"):
            cycles = self.solve(element(name), *corner, ranks=2)
            early, late = cycles[-6], cycles[-1]
            self.assertLess(math.log(late["errors"]["H1"] / early["errors"]["H1"])
                            / math.log(late["dofs"] / early["dofs"]), -0.44 * PAIRS[name])
            ratios = [c["quantities"]["estimate"] / c["errors"]["H1"] for c in cycles[3:]]
            self.assertLess(max(ratios) / min(ratios), 2)

    def test_steps_hardly_grow(self):
        for name in ("FE_RotatedQ1", "FE_PiecewiseP2"):
            coarse, fine = (self.solve(element(name), *LID, f"Mesh/Refinements={n}", "Solver/Type=iterative",
                                       "Mesh/Family=random", QUIET, ranks=2)[0]["iterations"] for n in (4, 7))
            print(name, coarse, fine)
            self.assertLessEqual(fine, 1.3 * coarse)


class NavierStokes(FlowTest):
    def test_orders_and_solvers(self):
        study = (SHEAR, "Problem/Convection=true", "Problem/Viscosity=0.1", "Mesh/Family=random", "Mesh/Cycles=2",
                 QUIET)
        for name in ("FE_RotatedQ1", "FE_PiecewiseP2"):
            direct = self.solve(element(name), *study)
            self.assert_flow_orders(direct, PAIRS[name])
            self.assertLessEqual(direct[-1]["quantities"]["newton_steps"], 4)
            self.assert_same_errors(
                direct, self.solve(element(name), *study, "Solver/Type=iterative", ranks=2), 1e-5)

    def test_cylinder(self):
        found = self.solve(QUIET, arguments=[EXAMPLES / "cylinder.prm"], ranks=2)[-1]["quantities"]
        self.assertAlmostEqual(found["drag"], 5.57953523384, delta=5e-4)
        self.assert_close(found["lift"], 0.010618948146, 1e-2)
        self.assert_close(found["pressure_difference"], 0.11752016697, 5e-3)
        self.assertLess(found["mass_defect"], 1e-13)

    def test_cavity(self):
        found = self.solve(arguments=[EXAMPLES / "cavity.prm"], ranks=2)[-1]["quantities"]
        self.assert_close(found["line_min_velocity_x"], -0.388570, 1e-2)


class Refusals(FlowTest):
    def test_bad_input(self):
        for phrase, *settings in (
                ("checkerboard", element("FE_Q(1)")),
                ("checkerboard", element("FE_HuZhang(1)")),
                ("bubble", element("FE_PiecewiseP2Conforming")),
                ("not inf-sup stable", element("FE_HuZhang(3)"), "Discretization/Pressure degree=2"),
                ("net inflow 1", *LID, "Boundary 2/Value=0; -1"),
                ("net inflow 1", *LID, "Boundary 2/Value=0; -1", element("FE_ParkSheen")),
                ("no wall", "Boundary 1/Type=outflow"),
                ("incompressible", "Problem/Exact solution=x; y; 0"),
                ("pressure last", "Problem/Exact solution=y; x"),
                ("must be positive", "Problem/Viscosity=x - 0.5"),
                ("Name walls only", *OPEN, "Output/Body=1")):
            self.assert_refused([phrase], *settings, ranks=2)
        self.assertFalse(self.output.exists())

    def test_failures_to_converge(self):
        self.assert_refused(["Newton", "residuals were", "Refine the mesh"], *LID, "Problem/Convection=true",
                            "Problem/Viscosity=1e-7", "Solver/Max Newton steps=8", status=1, ranks=2)
        self.assert_refused(["residuals were", "Max iterations"], *LID, "Solver/Type=iterative",
                            "Solver/Max iterations=3", status=1)


if __name__ == "__main__":
    unittest.main()
