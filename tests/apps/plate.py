"""ncfe-plate against classical plate theory and an independent prototype."""
import math
import unittest

from harness import APPS, QUIET, ApplicationTest, write_mesh

BUMP = "Problem/Exact solution=(sin(pi*x)*sin(pi*y))^2"
WAVE = "Problem/Exact solution=sin(2*x + 1)*exp(y/2)"
QUADRATIC = "Problem/Exact solution=1 + x - 2*y + 3*x^2 - x*y + y^2/2"
REDUCED = "Discretization/Reduced=true"
UNIT_LOAD = ("Problem/Source=1", "Problem/Poisson ratio=0.3", "Output/Probes=0.5, 0.5", QUIET)
MIXED = ("Boundary 1/Ids=0", "Boundary 2/Ids=1, 2", "Boundary 2/Type=Simply-supported",
         "Boundary 3/Ids=3", "Boundary 3/Type=free")

# For 16, 32 and 64 cells per side: the errors H2, H1 and L2, 1000 times the clamped and the simply
# supported centre deflection, and the first eigenvalue.
REFERENCE = {
    "false": [(1.3797, 2.8883e-2, 5.6784e-3, 1.287016, 4.099173, 1275.559),
              (0.68635, 7.2969e-3, 1.4395e-3, 1.270749, 4.071529, 1289.994),
              (0.34273, 1.8291e-3, 3.6111e-4, 1.266677, 4.064645, 1293.693)],
    "true": [(1.9391, 2.2301e-2, 2.0567e-3, 1.266839, 4.090098, 1295.618),
             (0.96912, 5.5701e-3, 5.2930e-4, 1.265690, 4.069256, 1295.085),
             (0.48450, 1.3922e-3, 1.3328e-4, 1.265411, 4.064077, 1294.970)]}


class PlateTest(ApplicationTest):
    program = "NCFE_PLATE"

    def quantity(self, name, *settings, **options):
        return [cycle["quantities"][name] for cycle in self.solve(*settings, **options)]

    def assert_plate_orders(self, cycles, lowest_L2=1.8):
        for norm, lowest in (("H2", 0.9), ("H1", 1.8), ("L2", lowest_L2)):
            self.assertGreater(math.log2(cycles[-2]["errors"][norm] / cycles[-1]["errors"][norm]), lowest, norm)


class Values(PlateTest):
    def test_reference_values(self):
        for reduced, rows in REFERENCE.items():
            study = (f"Discretization/Reduced={reduced}", "Mesh/Cycles=3", QUIET)
            cycles = self.solve(*study, BUMP)
            clamped = self.quantity("deflection_1", *study, *UNIT_LOAD)
            supported = self.quantity("deflection_1", *study, *UNIT_LOAD, "Boundary 1/Type=simply supported")
            eigenvalues = self.quantity("lambda_1", *study, "Problem/Eigenvalues=1")
            for k, row in enumerate(rows):
                for norm, expected in zip(("H2", "H1", "L2"), row):
                    self.assert_close(cycles[k]["errors"][norm], expected, 1e-3)
                for found, expected in zip((1e3 * clamped[k], 1e3 * supported[k], eigenvalues[k]), row[3:]):
                    self.assert_close(found, expected, 1e-5)

    def test_orders(self):
        bisected = ("Mesh/Refinements=3", "Mesh/Cycles=4")
        anew = ("Mesh/Refinements=5", "Mesh/Cycles=2")
        for family in ("random", "trapezoid"):
            for mesh in (anew, (*bisected, "Mesh/Refine through=diagonals"),
                         (*bisected, "Mesh/Refine through=center")):
                with self.subTest(family=family, mesh=mesh):
                    study = (f"Mesh/Family={family}", *mesh, BUMP, QUIET)
                    self.assert_plate_orders(self.solve(*study))
                    self.assert_plate_orders(self.solve(*study, REDUCED), 1.6)
                    self.assertNotIn("far from Morley", self.stderr)

    def test_reduced_space_locks_on_the_checker_mesh(self):
        study = ("Mesh/Family=checker", "Mesh/Refinements=5", "Mesh/Cycles=2", BUMP, QUIET)
        self.assert_plate_orders(self.solve(*study))
        for cycle in self.solve(*study, REDUCED):
            self.assert_close(cycle["errors"]["H2"], 13.5, 0.02)
        self.assertIn("can lock", self.stderr)
        self.assertIn("far from Morley", self.stderr)
        self.assertLess(self.solve(*study, REDUCED, "Mesh/Refine through=diagonals")[-1]["errors"]["H2"], 1)

    def test_all_supports_with_variable_rigidity(self):
        study = (*MIXED, WAVE, "Problem/Young modulus=10 + 5*x*y", "Problem/Thickness=1 + x/3",
                 "Problem/Poisson ratio=0.3", "Mesh/Family=random", "Mesh/Cycles=3", QUIET)
        for more in ([], [REDUCED], ["Mesh/Refine where=x - y"]):
            serial = self.solve(*study, *more)
            self.assert_plate_orders(serial, 1.6)
            self.assert_same_errors(serial, self.solve(*study, *more, ranks=3), 1e-3)
            self.assert_exact(self.solve(*MIXED, *more, QUADRATIC, "Mesh/Family=random", "Mesh/Refinements=2",
                                         "Problem/Poisson ratio=0.3", "Solver/Type=direct"))

    def test_periodic_sides(self):
        self.assert_plate_orders(self.solve(
            "Problem/Exact solution=sin(2*pi*x + y)", "Boundary 1/Ids=0, 1", "Boundary 1/Type=periodic",
            "Boundary 2/Ids=2, 3", "Mesh/Refine where=0.3 - x", "Mesh/Cycles=3", QUIET, ranks=2))

    def test_cantilever(self):
        # With nu = 0 it is a beam: w = F L^3 / (3 D) under a force, and -M L^2 / (2 D) under a moment.
        beam = ("Problem/Young modulus=3", "Problem/Thickness=2", "Mesh/Refinements=5", "Boundary 1/Ids=0",
                "Boundary 2/Ids=1", "Boundary 2/Type=free", "Boundary 3/Ids=2, 3", "Boundary 3/Type=free",
                "Output/Probes=1, 0.3")
        self.assert_close(self.quantity("deflection_1", *beam, "Boundary 2/Force=6")[0], 1, 1e-3)
        self.assert_close(self.quantity("deflection_1", *beam, "Boundary 2/Moment=4")[0], -1, 1e-8)
        for name, expected in (("moment_xx", 4), ("moment_yy", 0), ("moment_xy", 0)):
            for value in self.field(name):
                self.assertAlmostEqual(value, expected, delta=1e-5)

    def test_point_load(self):
        # Navier's series for a unit force at (0.3, 0.6).
        series = sum(4 * math.sin(m * math.pi * 0.3) * math.sin(n * math.pi * 0.6) * math.sin(m * math.pi / 2)
                     * math.sin(n * math.pi / 2) / (math.pi ** 4 * (m * m + n * n) ** 2)
                     for m in range(1, 200) for n in range(1, 200))
        study = ("Boundary 1/Type=simply supported", "Mesh/Refinements=6", QUIET)
        for source, probe in (("0.3, 0.6", "1/2, 1/2"), ("0.5, 0.5", "0.3, 0.6")):
            self.assert_close(self.quantity("deflection_1", *study, f"Problem/Point loads={source}: 1",
                                            f"Output/Probes={probe}", ranks=2)[0], series, 2e-3)

    def test_simply_supported_disc(self):
        # Conforming elements converge to another plate here. The centre sinks by (5 + nu) / (64 (1 + nu)).
        corners = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        write_mesh(self.directory / "disc.inp", [(r * x, r * y) for r in (0.5 ** 0.5, 0.3) for x, y in corners],
                   [(k, (k + 1) % 4, 4 + (k + 1) % 4, 4 + k) for k in range(4)] + [(4, 5, 6, 7)])
        found = self.quantity("deflection_1", *UNIT_LOAD, "Mesh/File=disc.inp", "Mesh/Circular boundaries=0",
                              "Mesh/Refinements=5", "Boundary 1/Type=simply supported", "Output/Probes=0, 0")
        self.assert_close(found[0], 5.3 / (64 * 1.3), 2e-3)

    def test_vibrations(self):
        found = self.solve(arguments=[APPS / "plate/examples/vibration.prm"], ranks=2)[-1]["quantities"]
        for k, squares in enumerate((2, 5, 5, 8, 10, 10)):
            self.assert_close(found[f"frequency_{k + 1}"], 19.151 * squares, 3e-3)
        # A free square: three rigid motions, then Leissa's frequency parameter 13.468.
        for kind in ("direct", "iterative"):
            found = self.solve("Boundary 1/Type=free", "Problem/Poisson ratio=0.3", "Problem/Eigenvalues=4",
                               "Mesh/Refinements=5", f"Solver/Type={kind}")[0]["quantities"]
            self.assertLess(abs(found["lambda_3"]), 1e-5)
            self.assert_close(found["lambda_4"] ** 0.5, 13.468, 1e-3)

    def test_adaptivity_restores_the_order(self):
        # A biharmonic function whose Hessian is singular at the corner of an L.
        cycles = self.solve(f"Mesh/File={APPS / 'elliptic/examples/l-shape.inp'}", "Mesh/Refinements=1",
                            "Problem/Exact solution=(x^2 + y^2)^0.75 * cos(1.5*atan2(x + y, y - x))",
                            "Problem/Source=0", "Mesh/Adaptive=true", "Mesh/Cycles=16", QUIET, ranks=2)
        early, late = cycles[-6], cycles[-1]
        self.assertLess(math.log(late["errors"]["H2"] / early["errors"]["H2"])
                        / math.log(late["dofs"] / early["dofs"]), -0.45)
        ratios = [c["quantities"]["estimate"] / c["errors"]["H2"] for c in cycles[3:]]
        self.assertLess(max(ratios) / min(ratios), 2)


class Solvers(PlateTest):
    def test_steps(self):
        for mesh in (["Mesh/Refinements=5", "Mesh/Cycles=4"],
                     ["Mesh/Family=random", "Mesh/Refinements=2", "Mesh/Refine through=center", "Mesh/Cycles=7"]):
            steps = [c["iterations"] for c in self.solve(*mesh, *UNIT_LOAD, "Solver/Type=iterative", ranks=2)]
            print(mesh, steps)
            self.assertLessEqual(max(steps), 20)

    def test_examples(self):
        for name in ("plate-with-hole.prm", "reduced.prm"):
            runs = [self.solve(f"Solver/Type={kind}", "Mesh/Cycles=4", arguments=[APPS / "plate/examples" / name],
                               ranks=ranks)[-1] for kind, ranks in (("direct", 1), ("iterative", 3))]
            self.assertEqual(self.stderr.count("error"), 0)
            for key, value in runs[0]["quantities"].items():
                self.assert_close(runs[1]["quantities"][key], value, 1e-6)


class Refusals(PlateTest):
    def test_plates_that_are_not_held(self):
        for supports in (["Boundary 1/Type=free"],
                         ["Boundary 1/Ids=0", "Boundary 1/Type=simply supported", "Boundary 2/Ids=1, 2, 3",
                          "Boundary 2/Type=free"],
                         ["Boundary 1/Ids=0, 1", "Boundary 1/Type=periodic", "Boundary 2/Ids=2, 3",
                          "Boundary 2/Type=free"]):
            self.assert_refused(["not held"], *supports, ranks=2)
        write_mesh(self.directory / "two.inp", [(x, y) for x in range(4) for y in (0, 1)],
                   [(0, 2, 3, 1), (4, 6, 7, 5)], [(1, 0, 1)])
        self.assert_refused(["not held", "(2.5, 0.5)"], "Mesh/File=two.inp", "Boundary 1/Ids=1",
                            "Boundary 2/Ids=0", "Boundary 2/Type=free")

    def test_bad_input(self):
        for phrase, *settings in (
                ("outside the mesh", "Output/Probes=2, 0.5"),
                ("x, y: value", "Problem/Point loads=0.5, 0.5"),
                ("must be positive", "Problem/Young modulus=x - 0.5"),
                ("Give both", "Problem/Thickness=0.1"),
                ("has no Moment", "Boundary 1/Moment=1"),
                ("does not suit", "Discretization/Element=FE_Q(2)"),
                ("loses rank", "Discretization/Quadrature=gauss(1)"),
                ("vibration modes", "Problem/Eigenvalues=1", "Problem/Source=1"),
                ("only 4 dimensions", "Problem/Eigenvalues=6", "Mesh/Refinements=2", REDUCED)):
            self.assert_refused([phrase], *settings)
        self.assertFalse(self.output.exists())
        self.assertEqual(self.launch(arguments=["--list-elements"]).stdout.count("FE_"), 1)
        self.program = "NCFE_ELLIPTIC"
        self.assert_refused(["ncfe-plate"], "Discretization/Element=FE_QuadMorley")


if __name__ == "__main__":
    unittest.main()
