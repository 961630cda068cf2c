"""The applications on hexahedra."""
import math
import unittest

from harness import APPS, QUIET, ApplicationTest, element

PLAIN_ERRORS = "Discretization/Error quadrature=gauss(3)"
SPACE = ("Dimension=3", QUIET)
PLANAR = (*SPACE, "Mesh/Family=trapezoid")
WAVE = "Problem/Exact solution=sin(2*x + 1)*exp(y/2)*cos(3*z)"
LOADED = ("Boundary 1/Ids=0, 2, 4", "Boundary 2/Ids=1, 3, 5", "Boundary 2/Type=neumann")
SWIRL = "sin(2*y + z); sin(2*z + x); sin(2*x + y)"


def order(cycles, norm):
    return math.log2(cycles[-2]["errors"][norm] / cycles[-1]["errors"][norm])


class Elliptic(ApplicationTest):
    def test_patch_test(self):
        for ranks in (1, 2, 3):
            self.assertLess(max(self.solve(
                *PLANAR, "Problem/Exact solution=1 + x - 2*y + 3*z", "Mesh/Refinements=2", "Boundary 1/Ids=0, 2",
                "Mesh/Refine where=sin(9*x + 7*y*z)", "Problem/Diffusion=3, 1, 0; 1, 3, 1; 0, 1, 2",
                "Boundary 2/Ids=1, 3, 4, 5", "Boundary 2/Type=robin", ranks=ranks)[0]["errors"].values()), 1e-10)

    def test_orders(self):
        for name, family in (("FE_RotatedQ1", "trapezoid"), ("FE_LinTobiskaZhou", "trapezoid"),
                             ("FE_RotatedQ1Parametric", "uniform"), ("FE_RotatedQ1MidpointParametric", "uniform"),
                             ("FE_DSSYParametric", "uniform")):
            self.assert_optimal_orders(self.solve(element(name), *SPACE, f"Mesh/Family={family}", WAVE, *LOADED,
                                                  f"Mesh/Refinements={3 + (family != 'uniform')}", "Mesh/Cycles=2",
                                                  PLAIN_ERRORS))
            self.assertEqual(self.stderr, "")

    def test_warped_faces_get_the_brick(self):
        study = (*SPACE, WAVE, "Mesh/Family=random", "Mesh/Refinements=3", "Mesh/Cycles=2")
        run = self.launch(*study, ranks=2)
        self.assertIn("so the element is FE_Brick14", run.stdout)
        self.assertEqual(run.stderr, "")
        cycles = self.cycles()
        self.assertGreater(order(cycles, "H1"), 0.95)
        self.assert_close(cycles[0]["errors"]["H1"], 5.666255e-2, 1e-4)
        self.assertEqual(cycles[-1]["solver"], "CG with multigrid")
        self.assertLessEqual(cycles[-1]["iterations"], 25)

    def test_a_named_element_with_face_means_draws_a_warning(self):
        study = (*SPACE, WAVE, "Mesh/Family=random", element("FE_RotatedQ1"))
        cycles = self.solve(*study, "Mesh/Refinements=4", "Mesh/Cycles=2", PLAIN_ERRORS, ranks=2)
        self.assertLess(order(cycles, "H1"), 0.7)
        self.assertRegex(self.stderr, "loses order.*FE_Brick14")
        cycles = self.solve(*study, "Mesh/Refinements=2", "Mesh/Cycles=3", "Mesh/Refine through=center")
        self.assertGreater(order(cycles, "H1"), 0.95)
        self.assertRegex(self.stderr, "patch test.*FE_Brick14")

    def test_periodicity(self):
        study = (*SPACE, "Problem/Exact solution=sin(2*pi*x + 1)*cos(2*pi*z)*y", "Boundary 1/Ids=0, 1, 4, 5",
                 "Boundary 1/Type=periodic", "Boundary 2/Ids=2, 3", "Mesh/Refine where=0.4 - x - z", "Mesh/Cycles=2")
        serial = self.solve(*study)
        self.assert_optimal_orders(serial)
        self.assert_same_errors(serial, self.solve(*study, ranks=3))

    def test_example_and_its_steps(self):
        cycles = self.solve(arguments=[APPS / "elliptic/examples/fichera.prm"], ranks=2)
        self.assertLessEqual(max(c["iterations"] for c in cycles), 20)
        early, late = cycles[1], cycles[-1]
        self.assertLess(math.log(late["quantities"]["estimate"] / early["quantities"]["estimate"])
                        / math.log(late["dofs"] / early["dofs"]), -0.27)

    def test_refusals(self):
        examples = APPS / "elliptic/examples"
        self.assert_refused(["3D mesh", "Dimension = 3"], f"Mesh/File={examples / 'fichera.inp'}", ranks=2)
        for name in ("l-shape.inp", "plate-with-hole.msh"):
            self.assert_refused(["2D mesh", "Dimension = 2"], *SPACE, f"Mesh/File={examples / name}")
        self.assert_refused(["2D only", "FE_RotatedQ1"], *SPACE, element("FE_PiecewiseP2"))
        self.assert_refused(["Gauss"], *SPACE, "Discretization/Quadrature=cho-sheen(3)")

        points = [f"{k} {k % 2} {k // 2 % 2} {k // 4}" for k in range(8)] + ["8 0.3 0.3 0.3"]
        for cell, phrase in (("pyr 0 4 5 7 6", "pyramid"), ("tet 4 5 6 7", "degenerate"),
                             ("hex 0 1 3 2 4 5 8 6", "inverted"), ("hex 0 1 3 2 4 5 5 6", "degenerate")):
            (self.directory / "cell.inp").write_text("\n".join(["9 1 0 0 0", *points, f"1 0 {cell}\n"]))
            self.assert_refused([phrase, "(0, 0, 1)"], *SPACE, "Mesh/File=cell.inp")


class Flow(ApplicationTest):
    program = "NCFE_FLOW"

    def test_orders(self):
        for name in ("FE_RotatedQ1", "FE_LinTobiskaZhou"):
            cycles = self.solve(element(name), *PLANAR, f"Problem/Exact solution={SWIRL}; sin(3*x*y) + z",
                                "Mesh/Cycles=2", ranks=2)
            for norm, lowest in (("L2", 1.85), ("H1", 0.95), ("pressure_L2", 0.9)):
                self.assertGreater(order(cycles, norm), lowest, (name, norm))
            self.assertLess(cycles[-1]["quantities"]["mass_defect"], 1e-11)

    def test_the_brick_keeps_its_order_on_warped_faces(self):
        cycles = self.solve(*SPACE, "Mesh/Family=random", f"Problem/Exact solution={SWIRL}; sin(3*x*y) + z",
                            "Mesh/Cycles=2", ranks=2)
        for norm, lowest in (("L2", 1.8), ("H1", 0.9), ("pressure_L2", 0.9)):
            self.assertGreater(order(cycles, norm), lowest, norm)
        self.assertLess(cycles[-1]["quantities"]["mass_defect"], 1e-11)

    def test_constant_pressure_drives_no_flow_through_warped_faces(self):
        for name in ("FE_RotatedQ1", "FE_Brick14"):
            found = self.solve(*SPACE, element(name), "Mesh/Family=random", "Mesh/Refinements=2", *LOADED,
                               "Boundary 2/Pressure=100", "Output/Probes=0.4, 0.5, 0.6")[0]["quantities"]
            self.assertAlmostEqual(found["velocity_x_1"], 0, delta=1e-9)
            self.assert_close(found["pressure_1"], 100, 1e-9)

    def test_closed_warped_domain(self):
        study = (*SPACE, f"Problem/Exact solution={SWIRL}; x*y", "Mesh/Family=random", "Mesh/Refinements=2")
        rotated, hanging = element("FE_RotatedQ1"), "Mesh/Refine where=x - y"
        for more in ([rotated], [rotated, hanging], [rotated, "Problem/Convection=true"],
                     [hanging, "Problem/Convection=true"]):
            direct = self.solve(*study, *more, "Solver/Type=direct")
            self.assertLess(direct[0]["errors"]["pressure_L2"], 0.5)
            self.assert_same_errors(direct, self.solve(*study, *more, "Solver/Type=iterative", ranks=2), 1e-6)

    def test_example(self):
        found = self.solve("Mesh/Cycles=2", arguments=[APPS / "flow/examples/duct.prm"], ranks=2)[-1]["quantities"]
        self.assertGreater(found["drag"], 0)
        self.assertAlmostEqual(found["lift"] / found["drag"], 0, delta=1e-8)


class Elasticity(ApplicationTest):
    program = "NCFE_ELASTICITY"

    def test_no_locking(self):
        def error(name, nu):
            return self.solve(element(name), *PLANAR, *LOADED, f"Problem/Poisson ratio={nu}",
                              "Problem/Exact solution=2*sin(x + 2*y - z); -2*sin(x + 2*y - z); "
                              "-2*sin(x + 2*y - z)")[0]["errors"]["H1"]

        self.assert_close(error("FE_RotatedQ1", 0.4999), error("FE_RotatedQ1", 0.3), 0.1)
        self.assertGreater(error("FE_Q(1)", 0.4999), 2 * error("FE_Q(1)", 0.3))

    def test_patch_test(self):
        self.assert_exact(self.solve(*PLANAR, *LOADED, "Problem/Exact solution=x + 2*y; z - x; 3*y + z",
                                     "Mesh/Refinements=2", "Mesh/Refine where=sin(9*x + 7*y*z)", ranks=3))

    def test_example(self):
        coarse, fine = (cycle["quantities"]["displacement_z_1"] for cycle in self.solve(
            "Mesh/Cycles=2", arguments=[APPS / "elasticity/examples/bearing.prm"], ranks=2))
        # It sinks less than the rubber would if it were free to slide.
        self.assertTrue(-1e5 * 0.06 / 5e6 < fine < 0)
        self.assert_close(coarse, fine, 0.2)


if __name__ == "__main__":
    unittest.main()
