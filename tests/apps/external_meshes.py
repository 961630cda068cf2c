"""Meshes that other people made. They are not part of this project."""
import os
import pathlib
import sys
import unittest

from harness import APPS, LINEAR, ApplicationTest

MESHES = pathlib.Path(os.environ["NCFE_EXTERNAL_MESHES"]).resolve()

# The refinements after which the solution below is resolved.
VALID = {"two_holes.msh": 1, "dfg_channel.inp": 2, "paved_square_abaqus.inp": 2,
         "half_clockwise.msh": 3}
ELEMENTS = ("FE_RotatedQ1", "FE_MengCuiLuo", "FE_ParkSheen", "FE_LinTobiskaZhou", "FE_DSSY", "FE_ChoSheen")


class ExternalMeshes(ApplicationTest):
    def test_valid_meshes(self):
        for name, refinements in VALID.items():
            mesh = (f"Mesh/File={MESHES / name}", "Output/Graphics=false")
            study = (*mesh, f"Mesh/Refinements={refinements}", "Mesh/Cycles=2",
                     "Problem/Exact solution=sin(x + 1)*cos(y)")
            for element in ELEMENTS:
                with self.subTest(mesh=name, element=element):
                    choice = f"Discretization/Element={element}"
                    self.assert_exact(self.solve(*mesh, choice, LINEAR))
                    serial = self.solve(*study, choice)
                    self.assert_optimal_orders(serial)
            for ranks in (2, 3):
                with self.subTest(mesh=name, ranks=ranks):
                    self.assert_same_errors(serial, self.solve(*study, choice, ranks=ranks))

    def test_higher_order(self):
        elements = [(f"FE_HuZhang{family}({m})", m) for m in (1, 2, 3) for family in ("", "Moment")]
        for name, refinements in VALID.items():
            mesh = (f"Mesh/File={MESHES / name}", "Output/Graphics=false", "Mesh/Refine where=sin(5*x + 7*y)")
            for element, m in elements + [("FE_PiecewiseP2", 2)]:
                with self.subTest(mesh=name, element=element):
                    choice = f"Discretization/Element={element}"
                    self.assert_exact(self.solve(*mesh, choice, f"Problem/Exact solution=((x - y)/5)^{m}"))
                    self.assert_optimal_orders(self.solve(
                        *mesh, choice, f"Mesh/Refinements={refinements - 1}", "Mesh/Cycles=2",
                        "Problem/Exact solution=sin(x + 1)*cos(y)"), m)

    def test_plates(self):
        self.program = "NCFE_PLATE"
        for name in VALID:
            for ranks in (1, 2, 3):
                with self.subTest(mesh=name, ranks=ranks):
                    errors = self.solve(f"Mesh/File={MESHES / name}", "Mesh/Refine where=sin(5*x + 7*y)",
                                        "Problem/Exact solution=(x - y)^2/5 + x*y/7 + x", "Output/Graphics=false",
                                        "Problem/Poisson ratio=0.3", ranks=ranks)[0]["errors"]
                    self.assertLess(errors["L2"], 1e-9)
                    self.assertLess(errors["H2"], 1e-7)

    def test_warped_hexahedra(self):
        self.assert_optimal_orders(self.solve(
            "Dimension=3", f"Mesh/File={MESHES / 'warped_hex.msh'}", "Mesh/Refinements=1", "Mesh/Cycles=2",
            "Problem/Exact solution=sin(x + 1)*cos(y)*exp(z/3)", "Output/Graphics=false", ranks=2))

    def test_defaults_take_the_fast_paths(self):
        for name in (*VALID, "refuse_mixed.msh", "warped_hex.msh"):
            run = self.launch(f"Mesh/File={MESHES / name}", f"Dimension={2 + ('hex' in name)}", "Mesh/Refinements=1",
                              "Problem/Source=1", "Output/Graphics=false", ranks=2)
            self.assertRegex(run.stdout, "(?s)SIMD.*with multigrid")
            self.assertNotIn(name, run.stderr)

    def test_warped_hexahedra_pass_the_patch_test(self):
        for kind in ("dirichlet", "robin"):
            errors = self.solve(f"Mesh/File={MESHES / 'warped_hex.msh'}", "Dimension=3", f"Boundary 1/Type={kind}",
                                "Problem/Exact solution=1 + x + 2*y - 3*z", "Solver/Type=direct")[0]["errors"]
            self.assertLess(max(errors.values()), 1e-10)

    def test_triangles_are_split(self):
        self.assert_exact(self.solve(f"Mesh/File={MESHES / 'refuse_mixed.msh'}", LINEAR, ranks=2))
        self.assertEqual(self.cycles()[0]["cells"], 4 * 36 + 3 * 16)

    def test_refused_meshes(self):
        for name, phrase in (("refuse_nonconvex.vtk", "not convex"), ("warped_hex.msh", "2D mesh")):
            self.assert_refused([name, phrase], f"Mesh/File={MESHES / name}", ranks=2)


class Flow(ApplicationTest):
    program = "NCFE_FLOW"

    def test_drag_of_the_cylinder(self):
        cycle, = self.solve(
            f"Mesh/File={MESHES / 'dfg_channel.inp'}", "Mesh/Circular boundaries=80", "Mesh/Refinements=3",
            "Mesh/Cycles=1", "Boundary 1/Ids=0", "Boundary 2/Ids=1", "Boundary 3/Ids=2, 80", "Output/Body=80",
            "Output/Graphics=false", arguments=[APPS / "flow/examples/cylinder.prm"], ranks=2)
        self.assertEqual(cycle["cells"], 2560)
        self.assertAlmostEqual(cycle["quantities"]["drag"], 5.57953523384, delta=5e-4)


if __name__ == "__main__":
    if not MESHES.is_dir():
        print(f"skipped: {MESHES} is absent")
        sys.exit(77)
    unittest.main()
