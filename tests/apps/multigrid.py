"""The steps of ncfe-elliptic's default solver, at its default tolerance."""
import unittest

from harness import CASES, EXAMPLES, QUIET, ApplicationTest, element

LOAD = ("Problem/Source=1 + x", QUIET)


class Steps(ApplicationTest):
    def steps(self, *settings, **options):
        cycles = self.solve(*settings, **options)
        for cycle in cycles:
            self.assertEqual(cycle["solver"], "CG with multigrid")
            self.assertRegex(cycle["assembly"], r"^SIMD \(\w+\)$")
        found = [cycle["iterations"] for cycle in cycles]
        print(settings, found)
        return found

    def test_uniform_refinement(self):
        for family in ("uniform", "smooth"):
            self.assertLessEqual(max(self.steps(*LOAD, f"Mesh/Family={family}", "Mesh/Refinements=5",
                                                "Mesh/Cycles=5")), 15)
        self.assertLessEqual(max(self.steps(*LOAD, "Dimension=3", "Mesh/Family=trapezoid", "Mesh/Cycles=3")), 20)

    def test_robin_conditions_on_random_meshes(self):
        self.assertLessEqual(max(self.steps(*LOAD, "Mesh/Family=random", "Boundary 1/Type=robin",
                                            "Mesh/Refinements=7")), 20)

    def test_adaptive_meshes_on_many_ranks(self):
        counts = [self.steps("Mesh/Cycles=14", QUIET, arguments=[EXAMPLES / "l-shape.prm"], ranks=ranks)[-1]
                  for ranks in (1, 2, 4, 8)]
        self.assertLessEqual(max(counts), 20)
        self.assertLessEqual(max(counts) - min(counts), 2)

    def test_stretched_cells(self):
        for name in ("case.prm", "ratio-100.prm"):
            self.assertLessEqual(max(self.steps(QUIET, "Solver/Tolerance=1e-8", ranks=2,
                                                arguments=[CASES / "stretched-cells" / name])), 30)
        cycle, = self.solve("Mesh/Upper corner=1, 0.01", "Mesh/Refinements=6", "Problem/Exact solution=x - y")
        self.assertLess(cycle["errors"]["H1"], 1e-8)

    def test_the_results_name_what_ran(self):
        for settings, solver, assembly in (
                (["Solver/Type=direct"], "direct", "SIMD"),
                ([element("FE_Q(1)")], "CG with multigrid", "FEValues"),
                ([element("FE_HuZhang")], "CG with multigrid", "SIMD"),
                ([element("FE_HuZhang"), "Boundary 1/Type=neumann", "Problem/Source=x - 0.5"],
                 "CG with an auxiliary space", "SIMD")):
            cycle, = self.solve(*LOAD, *settings)
            self.assertEqual((cycle["solver"], cycle["assembly"].split()[0]), (solver, assembly))


if __name__ == "__main__":
    unittest.main()
