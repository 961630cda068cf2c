"""A mesh in other units, or far from the origin, gives the same solution."""
import re
import unittest

from harness import QUIET, ApplicationTest, element, write_mesh

POINTS = [(0, 0), (0.6, 0), (1, 0), (0, 0.45), (0.4, 0.6), (1, 0.5), (0, 1), (0.45, 1), (1, 1)]
CELLS = [(0, 1, 4, 3), (1, 2, 5, 4), (3, 4, 7, 6), (4, 5, 8, 7)]
SCALAR = "sin(2*x + 1)*exp(y/2)"
VECTOR = "2*sin(x + 2*y); -sin(x + 2*y)"


class Units(ApplicationTest):
    def assert_invariant(self, program, solution, *settings):
        """The L2 error of u((x - origin) / size) is proportional to the size."""
        self.program = program
        errors = []
        for size, origin in ((1, 0), (1e-6, 0), (1e6, 0), (1, 1e6)):
            write_mesh(self.directory / "mesh.inp", [(origin + size * x, origin + size * y) for x, y in POINTS],
                       CELLS, [(1, 2, 5), (1, 5, 8)])
            exact, where = (re.sub(r"\b([xy])\b", rf"((\1 - {origin})/{size})", text)
                            for text in (solution, "x - y - 0.1"))
            with self.subTest(program=program, settings=settings, size=size, origin=origin):
                cycles = self.solve("Mesh/File=mesh.inp", "Mesh/Refinements=1", f"Mesh/Refine where={where}", QUIET,
                                    "Mesh/Adaptive=true", "Mesh/Cycles=3", f"Problem/Exact solution={exact}",
                                    "Boundary 1/Ids=0", "Boundary 2/Ids=1", *settings)
                if "Discretization/Reduced=true" in settings:
                    self.assertEqual(self.stderr.count("Warning"), 1)
                else:
                    self.assertEqual(self.stderr, "")
                errors.append(cycles[-1]["errors"]["L2"] / size)
                self.assert_close(errors[-1], errors[0], 1e-3)

    def test_elliptic(self):
        for name in ("FE_RotatedQ1", "FE_MengCuiLuo", "FE_DSSY", "FE_ChoSheen", "FE_ParkSheen", "FE_LinTobiskaZhou",
                     "FE_PiecewiseP2", "FE_HuZhang(3)", "FE_HuZhangMoment(2)"):
            self.assert_invariant("NCFE_ELLIPTIC", SCALAR, element(name), "Boundary 2/Type=neumann")

    def test_plates(self):
        for more in ("Solver/Type=direct", "Solver/Type=iterative", "Discretization/Reduced=true"):
            self.assert_invariant("NCFE_PLATE", SCALAR, "Boundary 2/Type=free", more, "Mesh/Adaptive=false")

    def test_flow_and_elasticity(self):
        for name in ("FE_RotatedQ1", "FE_PiecewiseP2"):
            for solver in ("Solver/Type=direct", "Solver/Type=iterative"):
                self.assert_invariant("NCFE_FLOW", VECTOR + "; 0", element(name), "Boundary 2/Type=outflow", solver)
                self.assert_invariant("NCFE_ELASTICITY", VECTOR, element(name), "Boundary 2/Type=traction", solver)


if __name__ == "__main__":
    unittest.main()
