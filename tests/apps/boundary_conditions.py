"""Each kind of condition and coefficient, against closed forms."""
import math
import unittest

from harness import LINEAR, QUIET, SMOOTH, ApplicationTest, element, write_mesh

RANDOM = ("Mesh/Family=random", "Mesh/Refinements=3")
MIXED = ("Boundary 1/Ids=0", "Boundary 2/Ids=1, 2", "Boundary 2/Type=neumann",
         "Boundary 7/Ids=3", "Boundary 7/Type=robin", "Boundary 7/Coefficient=2")


class BoundaryConditions(ApplicationTest):
    def test_data_given_by_hand_pass_the_patch_test(self):
        # The flux is (2.5, -1) for this tensor and solution.
        self.assert_exact(self.solve(
            LINEAR, *RANDOM, *MIXED, "Problem/Diffusion=2, 0.5; 0.5, 2/3",
            "Problem/Reaction=3", "Problem/Source=3 + 6*x - 9*y",
            "Boundary 1/Value=1 - 3*y", "Boundary 2/Value=y < 1e-12 ? 1 : 2.5",
            "Boundary 7/Value=-1 + 2*(2*x - 2)", ranks=2))

    def test_every_element_passes_the_patch_test_with_natural_conditions(self):
        names = [line.split()[0] for line in self.launch(arguments=["--list-elements"]).stdout.splitlines()]
        self.assertGreater(len(names), 15)
        for name in names:
            with self.subTest(element=name):
                self.assert_exact(self.solve(element(name.replace("(k)", "(1)")), LINEAR, *MIXED, QUIET,
                                             "Mesh/Refinements=1"))

    def test_derived_data_give_optimal_orders(self):
        self.assert_optimal_orders(self.solve(
            SMOOTH, *MIXED, "Mesh/Family=trapezoid", "Mesh/Refinements=3",
            "Mesh/Cycles=2", "Problem/Diffusion=2 + x*y, x/3; x/3, exp(x)",
            "Problem/Reaction=1 + y", "Discretization/Element=FE_DSSY"))

    def test_pure_neumann(self):
        settings = (SMOOTH, "Boundary 1/Type=neumann", "Mesh/Family=trapezoid",
                    "Mesh/Refinements=3", "Mesh/Cycles=2", "Problem/Diffusion=1 + x")
        iterative = self.solve(*settings, ranks=3)
        self.assert_optimal_orders(iterative)
        direct = self.solve(*settings, "Solver/Type=direct", ranks=2)
        self.assert_same_errors(iterative, direct)
        self.assertNotIn("iterations", direct[0])

    def test_robin_with_zero_coefficient_floats(self):
        self.assert_exact(self.solve(LINEAR, *RANDOM, "Boundary 1/Type=robin",
                                     "Boundary 1/Coefficient=0"))

    def test_compatibility_of_neumann_data(self):
        neumann = (*RANDOM, "Boundary 1/Type=neumann")
        self.assert_refused(["add up to zero", "give 1"], *neumann,
                            "Problem/Source=1", ranks=2)
        self.solve(*neumann, "Problem/Source=1", "Boundary 1/Value=-1/4")
        self.assertNotIn("Warning", self.stderr)

    def test_each_piece_of_the_domain_has_its_own_constant(self):
        square = [(0, 0), (1, 0), (1.2, 1), (0, 0.8)]
        write_mesh(self.directory / "three.inp",
                   [(x + 2 * k, y) for k in range(3) for x, y in square],
                   [range(4 * k, 4 * k + 4) for k in range(3)], [(1, 0, 1)])
        self.assert_exact(self.solve(
            LINEAR, "Mesh/File=three.inp", "Mesh/Refinements=2", "Boundary 1/Ids=1",
            "Boundary 2/Ids=0", "Boundary 2/Type=neumann", ranks=2))

    def test_indefinite_problem(self):
        for solver in ("auto", "iterative"):
            self.assert_exact(self.solve(LINEAR, *RANDOM, "Problem/Reaction=-60",
                                         f"Solver/Type={solver}"))

    def test_ranks_without_cells(self):
        self.assert_exact(self.solve(LINEAR, *MIXED, "Mesh/Refinements=0", ranks=3))

    def test_errors_have_four_digits_on_one_cell(self):
        # With zero data the errors are the norms of the "exact" solution.
        zero = ("Mesh/Refinements=0", "Problem/Source=0", "Boundary 1/Value=0")
        wave, = self.solve(*zero, "Problem/Exact solution=sin(7*pi*x)*sin(4*pi*y)")
        self.assertAlmostEqual(wave["errors"]["L2"], 0.5, delta=2e-5)
        self.assertAlmostEqual(wave["errors"]["H1"], math.pi * 65**0.5 / 2, delta=5e-4)
        # The square of the gradient of sqrt(r) is 1/(4r).
        root, = self.solve(*zero, "Problem/Exact solution=(x^2 + y^2)^0.25")
        self.assertAlmostEqual(root["errors"]["H1"], (math.asinh(1) / 2)**0.5, delta=3e-5)
        self.assertNotIn("Warning", self.stderr)
        self.solve(*zero, "Problem/Exact solution=log(x^2 + y^2)")
        self.assertIn("too singular", self.stderr)


if __name__ == "__main__":
    unittest.main()
