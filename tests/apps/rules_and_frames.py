"""The choice of rules, the null vector of Park-Sheen's element, and eigenvalues."""
import math
import unittest

from harness import EXAMPLES, LINEAR, SMOOTH, ApplicationTest, write_mesh

PARK_SHEEN = "Discretization/Element=FE_ParkSheen"
LTZ = "Discretization/Element=FE_LinTobiskaZhou"


def eigenvalues(cycle):
    return list(cycle["quantities"].values())


class Rules(ApplicationTest):
    def test_warnings_say_why(self):
        for element, rule, family, phrase in (
                ("FE_RotatedQ1", "ming-shi(2)", "random", "bisection condition"),
                ("FE_RotatedQ1", "ming-shi(4, 1)", "trapezoid", "bisection condition"),
                ("FE_RotatedQ1", "ming-shi(1, 1.5)", "smooth", None),
                ("FE_RotatedQ1", "cho-sheen(2)", "random", None),
                ("FE_ChoSheen", "cho-sheen(2)", "smooth", "near parallelograms"),
                ("FE_ChoSheen", "cho-sheen(3)", "random", None),
                ("FE_DSSY", "meng-cui-luo", "random", "cubic gradients"),
                ("FE_DSSY", "gauss(2)", "random", "cubic gradients"),
                ("FE_Wilson", "auto", "random", "patch test"),
                ("FE_ParkSheen", "cho-sheen(1)", "random", None)):
            self.solve(f"Discretization/Element={element}", f"Discretization/Quadrature={rule}",
                       f"Mesh/Family={family}")
            self.assertIn(phrase or "", self.stderr)
            self.assertEqual(self.stderr.count("Warning"), bool(phrase), (element, rule))

    def test_example_of_cho_and_sheen(self):
        cycle, = self.solve("Mesh/Family=trapezoid", "Mesh/Refinements=5", "Mesh/Cycles=1",
                            arguments=[EXAMPLES / "cho-sheen.prm"], ranks=2)
        self.assertAlmostEqual(cycle["errors"]["H1"] / 0.5199018, 1, delta=1e-5)
        self.assertAlmostEqual(cycle["errors"]["L2"] / 3.631105e-3, 1, delta=1e-5)

    def test_one_point_serves_the_load_only(self):
        self.assert_refused(["singular", "Load quadrature"], "Discretization/Quadrature=cho-sheen(1)")
        self.assert_refused(["no rule"], "Discretization/Quadrature=cho-sheen")
        self.assert_optimal_orders(self.solve(
            SMOOTH, "Discretization/Element=FE_MengCuiLuo", "Discretization/Load quadrature=cho-sheen(1)",
            "Mesh/Family=trapezoid", "Mesh/Cycles=2", ranks=2))


class Frames(ApplicationTest):
    def assert_exact_with_both_solvers(self, *settings):
        for solver, ranks in (("direct", 3), ("iterative", 2)):
            self.assert_exact(self.solve(LINEAR, PARK_SHEEN, *settings, f"Solver/Type={solver}", ranks=ranks))

    def test_natural_conditions(self):
        for mesh in (["Mesh/Family=random"], ["Mesh/Family=random", "Mesh/Refine where=x - y"],
                     [f"Mesh/File={EXAMPLES / 'plate-with-hole.msh'}", "Mesh/Refinements=1"]):
            for kind in ("neumann", "robin"):
                self.assert_exact_with_both_solvers(*mesh, f"Boundary 1/Type={kind}")

    def test_pieces_with_and_without_a_null_vector(self):
        # A ring of three cells has an odd cycle. Of the two squares, one has a Dirichlet edge.
        ring = [(r * math.cos(2 * math.pi * k / 3), r * math.sin(2 * math.pi * k / 3))
                for r in (1, 2) for k in range(3)]
        squares = [(x + shift, y) for shift in (3, 5) for x, y in ((0, 0), (1, 0), (1.2, 1), (0, 0.8))]
        cells = [(k, 3 + k, 3 + (k + 1) % 3, (k + 1) % 3) for k in range(3)] + [range(6, 10), range(10, 14)]
        write_mesh(self.directory / "pieces.inp", ring + squares, cells, [(1, 6, 7)])
        for refinements in (0, 2):
            self.assert_exact_with_both_solvers(
                "Mesh/File=pieces.inp", f"Mesh/Refinements={refinements}", "Boundary 1/Ids=1",
                "Boundary 2/Ids=0", "Boundary 2/Type=neumann")

    def test_orders_of_the_three_elements(self):
        wave = "Problem/Exact solution=sin(2*pi*x + 1)*cos(2*pi*y)"
        for element, family in (("FE_ParkSheen", "trapezoid"), ("FE_LinTobiskaZhou", "trapezoid"),
                                ("FE_Wilson", "smooth")):
            for kind in ("periodic", "robin"):
                self.assert_optimal_orders(self.solve(
                    wave, f"Discretization/Element={element}", f"Mesh/Family={family}", "Mesh/Refinements=5",
                    "Mesh/Cycles=2", f"Boundary 1/Type={kind}", ranks=2))
                self.assertEqual(self.stderr, "")


class Eigenvalues(ApplicationTest):
    def test_unit_square(self):
        cycles = self.solve(LTZ, "Problem/Eigenvalues=6", "Mesh/Cycles=2", ranks=2)
        for cycle, expected in zip(cycles, (19.676196, 19.723380)):
            self.assertAlmostEqual(eigenvalues(cycle)[0] / expected, 1, delta=1e-7)
        for found, multiple in zip(eigenvalues(cycles[1]), (2, 5, 5, 8, 10, 10)):
            self.assertTrue(0.99 < found / (multiple * math.pi**2) < 1, found)

    def test_l_shape_from_below(self):
        cycles = self.solve("Mesh/Cycles=4", arguments=[EXAMPLES / "l-shape-eigenvalues.prm"], ranks=2)
        gaps = [9.63972384 - eigenvalues(cycle)[0] for cycle in cycles]
        for coarse, fine in zip(gaps, gaps[1:]):
            self.assertTrue(0 < fine < coarse / 2, gaps)

    def test_natural_conditions_and_a_negative_reaction(self):
        for element, solver in (("FE_ParkSheen", "direct"), ("FE_RotatedQ1", "iterative")):
            cycle, = self.solve(f"Discretization/Element={element}", f"Solver/Type={solver}",
                                "Problem/Eigenvalues=4", "Boundary 1/Type=neumann", "Problem/Reaction=-30",
                                "Mesh/Family=random", ranks=3)
            for found, multiple in zip(eigenvalues(cycle), (0, 1, 1, 2)):
                self.assertAlmostEqual(found + 30, multiple * math.pi**2, delta=0.1 * multiple + 1e-7)

    def test_small_meshes(self):
        # One cell leaves the bubble 1 - 1.5 (x^2 + y^2 - 2/3) on [-1,1]^2, with the quotient 30/7.
        cycle, = self.solve(LTZ, "Problem/Eigenvalues=1", "Mesh/Refinements=0", ranks=2)
        self.assertAlmostEqual(eigenvalues(cycle)[0], 4 * 30 / 7, delta=1e-10)
        self.assert_refused(["only 1 unknowns"], LTZ, "Problem/Eigenvalues=2", "Mesh/Refinements=0")

        mesh = ("Mesh/Refinements=3", "Mesh/Refine where=x - 0.7")
        few, many = (self.solve(f"Problem/Eigenvalues={k}", *mesh)[0] for k in (3, 40))
        for iterated, dense in zip(eigenvalues(few), eigenvalues(many)):
            self.assertAlmostEqual(iterated / dense, 1, delta=1e-9)


if __name__ == "__main__":
    unittest.main()
