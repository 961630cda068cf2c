"""Materials, contrast, axisymmetry and fluxes in ncfe-elliptic, against closed forms."""
import math
import random
import unittest

from blocks import probes, sections, write_block
from harness import CASES, QUIET, ApplicationTest, element

WALL = (f"Mesh/File={CASES / 'cannot-express/wall.msh'}", QUIET)


class Materials(ApplicationTest):
    def test_two_resistances_in_series(self):
        wall = (*WALL, "Problem/Diffusion=2", "Material 1/Ids=2", "Material 1/Diffusion=0.5, 0; 0, 7",
                "Mesh/Adaptive=true",
                probes((0.5, 0.3), (0.8, 1)), "Output/Line=0, 0; 1, 1",
                *sections((1, "dirichlet", "Value=10"), (2, "robin", "Coefficient=4", "Value=4"), (3, "neumann")))
        for name, ranks in (("auto", 1), ("FE_PiecewiseP2", 3), ("FE_HuZhang(3)", 2), ("FE_ParkSheen", 1)):
            found = self.solve(*wall, element(name), ranks=ranks)[0]["quantities"]
            for key, expected in (("solution_1", 8.5), ("flux_x_1", 6), ("flux_x_2", 6), ("flux_y_2", 0),
                                  ("estimate", 0),
                                  ("line_min_solution", 2.5), ("boundary_flux_1", -6), ("boundary_flux_2", 6),
                                  ("boundary_flux_3", 0)):
                self.assertAlmostEqual(found[key], expected, delta=1e-8, msg=(name, key))

    def test_a_source_and_a_reaction_in_one_material(self):
        found = self.solve(*WALL, "Material 1/Ids=1", "Material 1/Source=1", "Material 2/Ids=2",
                           "Material 2/Reaction=4",
                           "Boundary 1/Type=neumann", element("FE_HuZhang(4)"), "Mesh/Refinements=1",
                           probes((1, 0.5)))[0]["quantities"]
        self.assert_close(found["solution_1"], 0.25 / math.sinh(1), 1e-6)

    def test_fluxes_balance_the_source(self):
        for more, ranks in (((), 1), ((element("FE_PiecewiseP2"),), 3), (("Dimension=3", "Mesh/Refinements=2"), 2),
                            (("Discretization/Load quadrature=gauss(3)",), 1)):
            rest = "3, 4, 5" if "Dimension=3" in more else "3"
            found = self.solve("Problem/Source=6*x*y", "Mesh/Refine where=x - y", *more, QUIET,
                               *sections((0, "dirichlet", "Value=y"), (2, "dirichlet"), (1, "robin", "Value=y"),
                                         (rest, "neumann", "Value=x")), ranks=ranks)[0]["quantities"]
            self.assert_close(sum(found[f"boundary_flux_{k}"] for k in (1, 2, 3, 4)), 1.5, 1e-9)

    def test_probes(self):
        found = self.solve(arguments=[CASES / "cannot-express/probes.prm"])[0]["quantities"]
        self.assert_close(found["solution_1"], 0.0736714, 1e-2)

    def test_refusals(self):
        for phrase, *settings in (("Material 1/Ids", "Material 1/Diffusion=2"),
                                  ("Material 1/Ids", "Material 1/Ids=7"),
                                  ("Material 1/Diffusion", "Material 1/Ids=2", "Material 1/Diffusion=-1"),
                                  ("Material 1/Diffusion", "Material 1/Ids=2", "Material 1/Diffusion=1,5"),
                                  ("Material 1/Source", "Material 1/Ids=2", "Material 1/Source=sqrt(-x)"),
                                  ("Output/Probes", "Output/Probes=2, 2"),
                                  ("Output/Probes", "Output/Probes=0, 0", "Problem/Eigenvalues=1"),
                                  ("Problem/Model", "Problem/Model=plane stress")):
            self.assert_refused([phrase], *WALL, *settings, ranks=2)


class Contrast(ApplicationTest):
    def test_a_floating_core(self):
        for contrast, more, ranks in ((1e8, (), 1), (1e8, ("Solver/Type=direct",), 2), (1e14, (), 2), (1e20, (), 1),
                                      (1e12, (element("FE_PiecewiseP2"),), 1), (1e12, (element("FE_Q(2)"),), 2)):
            with self.subTest(contrast=contrast, more=more):
                found = self.solve(f"Problem/Diffusion=abs(x - 0.5) < 0.25 ? {contrast} : 1", "Problem/Exact solution=",
                                   "Mesh/Refinements=5", probes((0.5, 0.5)), QUIET, *more,
                                   arguments=[CASES / "high-contrast/case.prm"], ranks=ranks)[0]["quantities"]
                self.assert_close(found["solution_1"], 3 / 32 + 1 / (32 * contrast), 1e-9)
                self.assert_close(found["boundary_flux_1"], 1, 1e-9)

    def test_many_inclusions_that_the_mesh_does_not_follow(self):
        def run(contrast):
            return (f"Problem/Diffusion=sin(20*x)*sin(17*y) > 0.3 ? {contrast} : 1", "Problem/Source=1", QUIET,
                    "Mesh/Refinements=5", probes((0.4, 0.5)))

        moderate, extreme = (self.solve(*run(contrast), ranks=2)[0]["quantities"] for contrast in (1e8, 1e16))
        self.assert_close(extreme["solution_1"], moderate["solution_1"], 1e-6)
        self.assert_close(extreme["boundary_flux_1"], 1, 1e-9)
        self.assert_refused(["materials differs"], *run(1e30), status=1)

    def test_copper_and_glass(self):
        for more in ((), (element("FE_HuZhang(2)"),), ("Solver/Tolerance=1e-8",)):
            cycle, = self.solve("Boundary 1/Ids=0", "Boundary 3/Ids=1", QUIET, *more,
                                arguments=[CASES / "high-contrast/leak.prm"], ranks=2)
            self.assertLess(cycle["errors"]["L2"], 1e-7)
            self.assert_close(cycle["quantities"]["boundary_flux_1"], -460e-12, 1e-7)
            self.assert_close(cycle["quantities"]["boundary_flux_3"], 460e-12, 1e-7)
        self.solve(probes((0.2, 0.2)), arguments=[CASES / "high-contrast/leak.prm"])
        self.assertIn("no correct digit", self.stderr)

    def test_random_layers_in_any_units(self):
        generator = random.Random(5)
        for _ in range(3):
            kappas = [10**generator.uniform(-8, 8) for _ in range(8)]
            for size, unit in ((1, 1), (1e3, 1e-6)):
                mesh = write_block(self.directory / "layers.inp", (8, 4), lambda i, j: (size * i, size * j),
                                   material=lambda i, j: i)
                layers = [f"Material {k + 1}/{entry}" for k, kappa in enumerate(kappas)
                          for entry in (f"Ids={k}", f"Diffusion={kappa * unit}")]
                cycle, = self.solve(*mesh, *layers, "Mesh/Refinements=2", QUIET,
                                    *sections((1, "dirichlet", "Value=1"), (2, "dirichlet"), ("3, 4", "neumann")))
                self.assert_close(cycle["quantities"]["boundary_flux_2"], 4 * unit / sum(1 / k for k in kappas), 1e-9)

    def test_a_pure_neumann_problem_and_eigenvalues(self):
        core = ("Problem/Diffusion=x > 0.5 ? 1e12 : 1", element("FE_PiecewiseP2"), QUIET)
        found = self.solve(*core, *sections(("0, 1", "neumann", "Value=2*x - 1"), ("2, 3", "neumann")),
                           probes((0, 0.5), (1, 0.5)), ranks=2)[0]["quantities"]
        self.assert_close(found["solution_2"] - found["solution_1"], 0.5, 1e-9)

        # The stiff half is a mass on the other's end: k tan(k / 2) = 2.
        found = self.solve(*core, *sections((0, "dirichlet"), ("1, 2, 3", "neumann")), "Problem/Eigenvalues=1")
        self.assert_close(found[0]["quantities"]["lambda_1"], (2 * 0.86033358902)**2, 1e-6)

    def test_a_good_conductor_that_only_convection_cools(self):
        for kappa, more in ((1e8, ()), (1e14, ()), (1e12, (element("FE_PiecewiseP2"),))):
            found = self.solve(f"Problem/Diffusion={kappa}", "Problem/Source=1", "Boundary 1/Type=robin", *more, QUIET,
                               probes((0.5, 0.5)), ranks=2)[0]["quantities"]
            self.assert_close(found["solution_1"], 0.25, 1e-8)
            self.assert_close(found["boundary_flux_1"], 1, 1e-9)
            self.assertNotIn("solver", self.stderr)

    def test_a_rigid_layer_in_a_flow(self):
        self.program = "NCFE_FLOW"
        shear = ("Problem/Viscosity=abs(y - 0.5) < 0.25 ? 1e9 : 1", "Mesh/Refinements=3", probes((0.3, 0.125)), QUIET,
                 *sections(("0, 1", "periodic"), (2, "velocity"), (3, "velocity", "Value=1; 0")))
        self.assert_close(self.solve(*shear)[0]["quantities"]["velocity_x_1"], 0.25, 1e-8)
        self.solve(*shear, "Problem/Convection=true")
        self.assertIn("stiffness varies", self.stderr)


class Axisymmetry(ApplicationTest):
    MODEL = ("Problem/Model=axisymmetric", QUIET)

    def test_a_pipe(self):
        found = self.solve(*self.MODEL, "Mesh/Lower corner=1, 0", "Mesh/Upper corner=2, 1", probes((1.5, 0.5)),
                           element("FE_PiecewiseP2"),
                           *sections((0, "dirichlet", "Value=1"), (1, "robin"), ("2, 3", "neumann")))[0]["quantities"]
        self.assert_close(found["boundary_flux_2"], 2 * math.pi / (math.log(2) + 0.5), 1e-6)
        self.assert_close(found["solution_1"], 1 - math.log(1.5) / (math.log(2) + 0.5), 1e-6)

    def test_orders_up_to_the_axis(self):
        for name, degree in (("auto", 1), ("FE_HuZhang(2)", 2)):
            self.assert_optimal_orders(self.solve(
                *self.MODEL, element(name), "Problem/Exact solution=cos(2*x^2 + y)", "Problem/Diffusion=2, x*y; x*y, 3",
                "Mesh/Family=trapezoid", "Mesh/Cycles=2", *sections(("0, 3", "neumann"), (1, "robin"),
                                                                    (2, "dirichlet")),
                ranks=2), degree)

    def test_an_insulated_cylinder_has_no_mean_over_its_volume(self):
        found = self.solve(*self.MODEL, element("FE_PiecewiseP2"), "Problem/Source=-4", "Mesh/Adaptive=true",
                           *sections((1, "neumann", "Value=2"), ("0, 2, 3", "neumann")), probes((0, 0.5)))
        self.assert_close(found[0]["quantities"]["solution_1"], -0.5, 1e-9)
        self.assertLess(found[0]["quantities"]["estimate"], 1e-7)

    def test_the_lowest_mode_of_a_disk(self):
        found = self.solve(*self.MODEL, element("FE_HuZhang(3)"), "Mesh/Refinements=3", "Problem/Eigenvalues=1",
                           *sections((1, "dirichlet"), ("0, 2, 3", "neumann")))
        self.assert_close(found[0]["quantities"]["lambda_1"], 2.404825557696**2, 1e-7)

    def test_the_type_that_meshio_gives_every_cell_states_no_model(self):
        text = (CASES.parent / "apps/meshes/meshio.inp").read_text()
        for kind in ("CAX4P", "DCAX4"):
            (self.directory / "mesh.inp").write_text(text.replace("CAX4P", kind))
            run = self.launch("Mesh/File=mesh.inp", QUIET)
            self.assertEqual("The model is axisymmetric" in run.stdout, kind == "DCAX4")

    def test_a_value_on_the_axis_draws_a_warning(self):
        self.solve(*self.MODEL, "Problem/Source=1")
        self.assertRegex(self.stderr, "includes the axis.*neumann")


if __name__ == "__main__":
    unittest.main()
