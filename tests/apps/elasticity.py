"""ncfe-elasticity against closed forms and Cook's membrane."""
import math
import unittest

from harness import APPS, QUIET, ApplicationTest, element, write_mesh

COOK = [APPS / "elasticity/examples/cook.prm"]
LOADED = ("Boundary 1/Ids=0", "Boundary 2/Ids=1, 2, 3", "Boundary 2/Type=traction")
ORDERS = {"FE_RotatedQ1": 1, "FE_DSSY": 1, "FE_ChoSheen": 1, "FE_LinTobiskaZhou": 1, "FE_PiecewiseP2": 2,
          "FE_HuZhang(2)": 2, "FE_HuZhangMoment(2)": 2}


def lame(ratio):
    """With mu = 1, and a solution whose divergence falls like 1 / lambda."""
    return (f"Problem/Young modulus={(3 * ratio + 2) / (ratio + 1)}",
            f"Problem/Poisson ratio={ratio / (2 * ratio + 2)}",
            f"Problem/Exact solution=2*sin(x + 2*y) + x*x*y/{4 * ratio}; -sin(x + 2*y) + cos(x*y)/{4 * ratio}")


class Elasticity(ApplicationTest):
    program = "NCFE_ELASTICITY"

    def test_no_locking(self):
        study = (*LOADED, "Mesh/Family=random", "Mesh/Cycles=2", QUIET)
        for name, order in ORDERS.items():
            with self.subTest(element=name):
                soft, stiff = (self.solve(element(name), *study, *lame(ratio), "Discretization/Jump penalty=0.5")
                               for ratio in (1, 1e8))
                self.assert_same_errors(soft, stiff, 0.1)
                if order == 1:
                    # The hinge stiffens by half as lambda grows, and then no more.
                    soft, stiff = (self.solve(element(name), *study, *lame(ratio)) for ratio in (1e3, 1e8))
                    self.assert_same_errors(soft, stiff, 0.01)
                self.assertGreater(math.log2(stiff[0]["errors"]["H1"] / stiff[1]["errors"]["H1"]), 0.9 * order)
        soft, stiff = (self.solve(element("FE_Q(1)"), *study, *lame(ratio))[-1]["errors"]["H1"]
                       for ratio in (1, 1e8))
        self.assertGreater(stiff, 10 * soft)

    def test_korn_needs_the_penalty(self):
        study = (*LOADED, *lame(1), element("FE_RotatedQ1"), "Mesh/Refinements=6", "Mesh/Family=random", QUIET)
        stable = self.solve(*study)[0]["errors"]["H1"]
        self.assertGreater(self.solve(*study, "Discretization/Jump penalty=0")[0]["errors"]["H1"], 1.3 * stable)
        self.assertIn("Korn", self.stderr)

    def test_patch_test_on_any_number_of_ranks(self):
        patch = (*LOADED, "Problem/Exact solution=1 + 2*x - y; 3*x + y/2", "Mesh/Family=random",
                 "Mesh/Refinements=3", "Mesh/Refine where=sin(20*x*y + 9*x)")
        for name in ("FE_RotatedQ1", "FE_LinTobiskaZhou", "FE_PiecewiseP2", "FE_Q(1)"):
            for ranks, nu in ((1, -0.5), (2, 0), (3, 0.45)):
                self.assert_exact(self.solve(element(name), *patch, f"Problem/Poisson ratio={nu}", ranks=ranks))

    def test_solvers_and_ranks_agree(self):
        study = ("Boundary 1/Ids=0, 1", "Boundary 1/Type=periodic", "Boundary 2/Ids=2", "Boundary 3/Ids=3",
                 "Boundary 3/Type=traction", "Problem/Exact solution=sin(2*pi*x + y); y*cos(2*pi*x)", QUIET,
                 "Problem/Young modulus=2 + y", "Problem/Poisson ratio=0.3 + y/6", "Mesh/Refinements=3",
                 "Mesh/Refine where=sin(20*x*y + 9*x + 1)", "Mesh/Cycles=3")
        for name in ("FE_RotatedQ1", "FE_PiecewiseP2"):
            serial = self.solve(element(name), *study, "Solver/Type=direct")
            self.assert_optimal_orders(serial, ORDERS[name])
            self.assert_same_errors(
                serial, self.solve(element(name), *study, "Solver/Type=iterative", ranks=3), 1e-6)

    def test_two_materials_in_series(self):
        # Both contract alike under the tension 6, so the stress is uniform.
        write_mesh(self.directory / "bar.inp", [(x, y) for x in range(3) for y in (0, 1)],
                   [(0, 2, 3, 1), (2, 4, 5, 3)], [(1, 0, 1), (2, 4, 5), (3, 0, 2), (3, 2, 4)], materials=(5, 7))
        bar = ("Mesh/File=bar.inp", "Mesh/Refinements=2", "Problem/Model=plane stress", "Problem/Young modulus=2",
               "Problem/Poisson ratio=0.1", "Material 1/Ids=7", "Material 1/Young modulus=6",
               "Material 1/Poisson ratio=0.3", "Boundary 1/Ids=1", "Boundary 1/Components=x", "Boundary 2/Ids=3",
               "Boundary 2/Components=y", "Boundary 3/Ids=2", "Boundary 3/Type=traction", "Boundary 3/Pressure=-6",
               "Boundary 4/Ids=0", "Boundary 4/Type=traction", "Output/Probes=2, 1")
        for kind in ("direct", "iterative"):
            found = self.solve(*bar, f"Solver/Type={kind}", ranks=2)[0]["quantities"]
            self.assert_close(found["displacement_x_1"], 4, 1e-9)
            self.assert_close(found["displacement_y_1"], -0.3, 1e-9)
        for name, expected in (("stress_xx", 6), ("stress_yy", 0), ("stress_zz", 0), ("von_mises", 6)):
            for value in self.field(name):
                self.assertAlmostEqual(value, expected, delta=1e-5)
        self.assert_refused(["no material id '8'"], *bar, "Material 1/Ids=8")

    def test_plane_strain_stress(self):
        self.solve("Problem/Young modulus=2.5", "Problem/Poisson ratio=0.25", "Boundary 1/Value=x + 3*y; 0")
        for name, expected in (("stress_xx", 3), ("stress_yy", 1), ("stress_zz", 1), ("stress_xy", 3)):
            for value in self.field(name):
                self.assertAlmostEqual(value, expected, delta=1e-5)

    def test_cook(self):
        def tip(*settings):
            return self.solve(*settings, QUIET, arguments=COOK, ranks=2)[-1]["quantities"]["displacement_y_1"]

        self.assert_close(tip(element("FE_RotatedQ1")), 7.771, 5e-3)
        self.assert_close(tip("Mesh/Cycles=8"), 7.771, 5e-3)
        self.assertLess(tip(element("FE_Q(1)"), "Mesh/Adaptive=false", "Mesh/Cycles=3"), 4)

    def test_refusals(self):
        for phrase, *settings in (
                ("not held", "Boundary 1/Type=traction", "Problem/Source=1; 0"),
                ("not held", *LOADED, "Boundary 1/Components=x", "Problem/Source=0; 1"),
                ("not held", "Boundary 1/Ids=0", "Boundary 1/Components=y", "Boundary 2/Ids=2",
                 "Boundary 2/Components=x", "Boundary 3/Ids=1, 3", "Boundary 3/Type=traction", "Problem/Source=0; 1"),
                ("between -1 and 0.5", "Problem/Poisson ratio=0.5"),
                ("no stable pressure", element("FE_ParkSheen")),
                ("memory", "Dimension=3", "Mesh/Cycles=6"),
                ("Give 2", "Problem/Source=1"),
                ("name the ids", "Material 1/Young modulus=3")):
            self.assert_refused([phrase], *settings, ranks=2)


if __name__ == "__main__":
    unittest.main()
