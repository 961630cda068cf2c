"""The steps of CG hardly grow from 32 to 256 cells per direction.

They are counted above the level of rounding errors, below which they depend on the CPU.
"""
import unittest

from harness import ApplicationTest


class Steps(ApplicationTest):
    def test_growth(self):
        elements = ["FE_PiecewiseP2"] + [f"FE_HuZhang{family}({m})" for m in (2, 3, 4)
                                         for family in ("", "Moment")]
        for name in elements:
            for kind in ("dirichlet", "robin"):
                coarse, fine = (self.solve(
                    f"Discretization/Element={name}", f"Mesh/Refinements={refinements}", "Mesh/Family=random",
                    f"Boundary 1/Type={kind}", "Problem/Source=1 + x", "Solver/Type=iterative",
                    "Solver/Tolerance=1e-12", "Output/Graphics=false", ranks=ranks)[0]["iterations"]
                    for refinements, ranks in ((5, 1), (8, 2)))
                print(name, kind, coarse, fine)
                self.assertLessEqual(fine, 1.3 * coarse, (name, kind))


if __name__ == "__main__":
    unittest.main()
