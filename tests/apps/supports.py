"""Slip walls, free bodies, reactions, axisymmetry and the benchmarks of solids, against closed forms."""
import math
import unittest

from blocks import probes, sections, write_block, write_ring
from harness import APPS, CASES, QUIET, ApplicationTest, element, write_mesh

SQUEEZED = "(4/(x^2 + y^2) - 1)/3*x - y; (4/(x^2 + y^2) - 1)/3*y + x"
COSINE, SINE = math.cos(math.pi / 6), math.sin(math.pi / 6)


def turned(x, y, *rest):
    return COSINE * x - SINE * y, SINE * x + COSINE * y, *rest


def orders(cycles):
    return [math.log2(cycles[0]["errors"][norm] / cycles[1]["errors"][norm]) for norm in ("L2", "H1")]


class Slip(ApplicationTest):
    program = "NCFE_ELASTICITY"

    def test_an_inclined_wall_gives_the_level_result(self):
        for program, dim, name, ranks in (
                ("ELASTICITY", 2, "auto", 3), ("ELASTICITY", 2, "FE_RotatedQ1", 1), ("ELASTICITY", 3, "auto", 2),
                ("ELASTICITY", 2, "FE_HuZhang(3)", 1), ("ELASTICITY", 3, "FE_RotatedQ1", 1), ("FLOW", 2, "auto", 2),
                ("FLOW", 2, "FE_PiecewiseP2", 1), ("FLOW", 3, "FE_Brick14", 3)):
            self.program = "NCFE_" + program
            stem, runs = "velocity" if program == "FLOW" else "displacement", []
            for turn, floor in ((lambda *p: p, ("dirichlet", "Components=y")), (turned, ("slip",))):
                mesh = write_block(self.directory / "channel.inp", (4, 3, 2)[:dim],
                                   lambda i, j, k=0: turn(i / 2 + (0 < i < 4) * math.sin(i + j) / 9, j / 3, k / 2))
                found = self.solve(
                    *mesh, element(name), QUIET, probes(turn(1.3, 0.1, 0.4)[:dim]), "Mesh/Refine where=0.9 - x^2 - y^2",
                    "Problem/Source=" + "; ".join(map(repr, turn(1, -2, 1)[:dim])),
                    *sections((3, *floor), (1, "dirichlet"), ("2, 4, 5, 6"[:4 if dim == 2 else None], "neumann")),
                    ranks=ranks)[0]["quantities"]
                runs.append([found[f"{stem}_{axis}_1"] for axis in "xy"])
            with self.subTest(program=program, dim=dim, element=name):
                for level, inclined in zip(turned(*runs[0]), runs[1]):
                    self.assert_close(inclined, level, 1e-8)

    def test_a_ring_slides_in_its_sleeve(self):
        for name, more, expected in (("FE_RotatedQ1", (), (1.99, 1.00)), ("auto", (), (2.06, 1.99)),
                                     ("FE_HuZhangMoment(2)", (), (2.04, 1.53)),
                                     ("auto", ("Mesh/Circular boundaries=1, 2",), (3, 2))):
            cycles = [self.solve(*write_ring(self.directory / "ring.inp", n, 8 * n), element(name), *more, QUIET,
                                 f"Problem/Exact solution={SQUEEZED}", *sections((1, "displacement"), (2, "slip")),
                                 ranks=2)[0] for n in (4, 8)]
            for found, order in zip(orders(cycles), expected):
                self.assertGreater(found, order - 0.15, (name, more))

    def test_a_fluid_turns_freely_in_a_drum(self):
        self.program = "NCFE_FLOW"
        drum = ("Problem/Exact solution=-y; x; 0", *sections((1, "velocity"), (2, "slip")), QUIET)
        for name, more in (("auto", ()), ("FE_PiecewiseP2", ("Mesh/Circular boundaries=1, 2",))):
            found = self.solve(*write_ring(self.directory / "ring.inp", 4, 32, jitter=0.2), *drum, element(name), *more,
                               probes((0, 1.9)), "Mesh/Adaptive=true", ranks=2)[0]["quantities"]
            self.assert_close(found["velocity_x_1"], -1.9, 0.01)
            self.assertLess(found["mass_defect"], 1e-10)
        self.assert_refused(["rigid motion"], *write_ring(self.directory / "ring.inp", 2, 16), "Boundary 1/Type=slip")

    def test_a_pipe_in_a_sleeve_may_turn_and_slide(self):
        mesh = write_ring(self.directory / "pipe.inp", 2, 12, jitter=0.2, n_axial=1)
        run = self.launch(*mesh, "Mesh/Circular boundaries=1, 2", "Problem/Poisson ratio=0", probes((1, 0, 0.5)), QUIET,
                          *sections((1, "traction", "Pressure=1"), (2, "slip"), ("5, 6", "traction")), ranks=3)
        self.assertIn("2 rigid motion(s)", run.stdout)
        found = self.cycles()[0]["quantities"]
        self.assert_close(found["displacement_x_1"], 3 / 5, 0.01)
        self.assertAlmostEqual(found["displacement_y_1"], 0, delta=2e-3)

    def test_a_refined_polygon_draws_a_warning(self):
        self.solve(*write_ring(self.directory / "ring.inp", 1, 16), "Mesh/Refinements=1", QUIET,
                   *sections((1, "displacement"), (2, "slip")), ranks=2)
        self.assertIn("Circular boundaries", self.stderr)

    def test_refusals(self):
        for entry in ("Value=1; 0", "Pressure=1", "Components=x"):
            self.assert_refused(["Boundary 1/" + entry.split("=")[0]], *sections(("all", "slip", entry)))


class FreeBodies(ApplicationTest):
    program = "NCFE_ELASTICITY"
    BAR = [CASES / "cannot-express/free-bar.prm"]

    def test_a_bar_that_is_pulled_at_both_ends(self):
        for settings, ranks in (((), 1), ((element("FE_RotatedQ1"),), 3), (("Solver/Type=iterative",), 2),
                                ((element("FE_HuZhang(2)"), "Mesh/Refine where=x - 1"), 2),
                                (("Dimension=3", "Problem/Model=auto", "Mesh/Upper corner=2, 1, 1",
                                  "Boundary 2/Ids=2, 3, 4, 5", probes((0, 0.5, 0.5), (2, 0.5, 0.5))), 2)):
            with self.subTest(settings=settings):
                found = self.solve("Mesh/Family=random", *settings, arguments=self.BAR, ranks=ranks)[0]["quantities"]
                for key, expected in (("displacement_x_1", -0.01), ("displacement_x_2", 0.01), ("displacement_y_1", 0),
                                      ("stress_xx_2", 1), ("von_mises_1", 1)):
                    self.assertAlmostEqual(found[key], expected, delta=1e-10, msg=key)
                self.assertEqual(self.stderr, "")

    def test_a_bar_on_an_incline_that_a_file_has_rounded(self):
        for digits in (6, 9, 17):
            mesh = write_block(self.directory / "bar.inp", (6, 3),
                               lambda i, j: [round(x, digits) for x in turned(i / 3, j / 3)])
            found = self.solve(*mesh, probes(turned(2, 0)), "Problem/Model=plane stress", QUIET,
                               *sections(("1, 2", "traction", "Pressure=-1"), (3, "slip"),
                                         (4, "traction", "Pressure=2")))
            for key, expected in (("displacement_x_1", 1.6 * COSINE), ("reaction_y_2", 4 * COSINE)):
                self.assert_close(found[0]["quantities"][key], expected, 1e-5)

    def test_the_exact_solution_gives_the_rigid_motion(self):
        self.assert_exact(self.solve("Problem/Exact solution=1 + x*y - 3*y; 2*x + y^2", "Boundary 1/Type=traction",
                                     "Mesh/Refinements=2", "Problem/Density=1 + x", ranks=2))

    def test_two_parts(self):
        def two_squares(gap):
            points = [(0, 0), (1, 0), (1, 1), (0, 1), (1 + gap, 1), (2 + gap, 1), (2 + gap, 2), (1 + gap, 2)]
            write_mesh(self.directory / "two.inp", points, [(0, 1, 2, 3), (4 if gap else 2, 5, 6, 7)], [(1, 0, 3)])
            return ("Mesh/File=two.inp", "Mesh/Refinements=1", "Problem/Poisson ratio=0", probes((2 + gap, 2)),
                    *sections((1, "displacement"), (0, "traction", "Pressure=1")))

        self.assert_close(self.solve(*two_squares(1), ranks=2)[0]["quantities"]["displacement_x_1"], -0.5, 1e-9)
        self.assert_refused(["hangs on another"], *two_squares(0))

    def test_loads_that_do_not_balance(self):
        self.assert_refused(["not held", "force (2, "], "Boundary 1/Pressure=", "Boundary 1/Value=1; 0",
                            arguments=self.BAR, ranks=2)
        self.assert_refused(["not held", "moment 2 "], "Boundary 1/Pressure=", "Boundary 1/Value=0; x - 1",
                            arguments=self.BAR)

        # The inertia takes the excess evenly.
        found = self.solve("Boundary 1/Pressure=-1 - x/200", "Problem/Poisson ratio=0", arguments=self.BAR)
        self.assertRegex(self.stderr, r"force \(0.01, ")
        self.assert_close(found[0]["quantities"]["displacement_x_2"], 0.01 + 0.01 * (4 / 400 - 1 / 300), 1e-9)


class Results(ApplicationTest):
    program = "NCFE_ELASTICITY"

    def test_each_side_gets_its_own_reaction(self):
        # The stress is [[3, 3], [3, 1]].
        field = ("Problem/Young modulus=2.5", "Problem/Poisson ratio=0.25", "Problem/Exact solution=x + 3*y; 0", QUIET,
                 "Mesh/Family=random", "Mesh/Refinements=2", "Mesh/Refine where=x - y", "Output/Line=0, 0; 1, 1")
        for name in ("auto", "FE_RotatedQ1", "FE_HuZhangMoment(2)", "FE_Q(2)"):
            found = self.solve(*field, element(name), *sections(*((k, "displacement") for k in range(4))),
                               ranks=3)[0]["quantities"]
            for number, force in enumerate(((-3, -3), (3, 3), (-3, -1), (3, 1)), 1):
                for axis, expected in zip("xy", force):
                    self.assert_close(found[f"reaction_{axis}_{number}"], expected, 1e-9)
            self.assert_close(found["line_max_von_mises"], math.sqrt(31), 1e-9)

    def test_reactions_balance_the_loads(self):
        for name in ("auto", "FE_RotatedQ1"):
            found = self.solve(
                "Dimension=3", element(name), "Mesh/Family=trapezoid", "Mesh/Refinements=2",
                "Mesh/Refine where=0.4 - x*y",
                "Problem/Source=1; 2*x; -3", "Problem/Young modulus=y > 0.5 ? 1e9 : 1", QUIET, "Solver/Type=iterative",
                *sections((0, "displacement", "Value=y*z; 0; 0"), (2, "slip"), (4, "displacement", "Components=x, z"),
                          (1, "traction", "Value=0; 1; 1"), ("3, 5", "traction")), ranks=2)[0]["quantities"]
            size = max(abs(value) for value in found.values())
            for axis, load in zip("xyz", (1, 2, -2)):
                self.assertAlmostEqual(sum(found[f"reaction_{axis}_{k}"] for k in (1, 2, 3)), -load,
                                       delta=1e-9 + 1e-14 * size)

    def test_a_stiff_inclusion(self):
        for contrast, solver in ((1e8, "iterative"), (1e12, "iterative"), (1e16, "direct")):
            found = self.solve(f"Problem/Young modulus=abs(x - 0.5) < 0.25 ? {contrast} : 1", "Problem/Poisson ratio=0",
                               f"Solver/Type={solver}", "Mesh/Refinements=3", probes((1, 0.3)), QUIET,
                               *sections((0, "displacement"), (1, "traction", "Value=1; 0"), ("2, 3", "traction")))
            self.assert_close(found[0]["quantities"]["displacement_x_1"], 0.5 + 0.5 / contrast, 1e-9)

    def test_the_benchmarks(self):
        for name, expected in (
                ("lame", {"displacement_x_1": 0.0953333, "stress_zz_1": 500 / 3, "reaction_y_3": 0.6 * math.pi * 1e6}),
                ("kirsch", {"stress_xx_1": 300, "stress_yy_2": -100, "reaction_x_1": -5000}),
                ("le1", {"stress_yy_1": 92.7}), ("le10", {"stress_yy_1": -5.38})):
            found = self.solve(QUIET, arguments=[APPS / f"elasticity/examples/{name}.prm"], ranks=2)[-1]["quantities"]
            self.assertEqual(self.stderr, "")
            for key, value in expected.items():
                with self.subTest(example=name, key=key):
                    self.assert_close(found[key], value, 0.01)


class Axisymmetry(ApplicationTest):
    program = "NCFE_ELASTICITY"
    MODEL = ("Problem/Model=axisymmetric", QUIET)

    def test_the_element_type_selects_the_model(self):
        case = [CASES / "abaqus-axisymmetric/case.prm"]
        self.assert_close(self.solve(arguments=case)[0]["quantities"]["displacement_x_1"], 104 / 115, 1e-5)
        self.solve("Problem/Model=plane strain", arguments=case)
        self.assertIn("CAX4", self.stderr)

        text = (case[0].parent / "pipe.inp").read_text()
        for kind, expected in (("cps4", 2 * 0.91), ("CPE4R", 2 * 1.3 * 0.4 / 0.7)):
            (self.directory / "other.inp").write_text(text.replace("CAX4", kind))
            found = self.solve("Mesh/File=other.inp", "Mesh/Refinements=0", arguments=case)[0]["quantities"]
            self.assert_close(found["displacement_x_1"], expected, 1e-9)
        (self.directory / "other.inp").write_text(text.replace("5, 4, 3,", "*ELEMENT, TYPE=CPS4\n5, 4, 3,"))
        self.assert_refused(["Problem/Model", "CAX4", "CPS4"], "Mesh/File=other.inp", arguments=case)

    def test_lame(self):
        for nu, table in ((0.3, (1.906663, 1.905730)), (0.4999, (1.999962, 1.998886))):
            for name, expected in zip(("auto", "FE_RotatedQ1"), table):
                found = self.solve(*self.MODEL, "Mesh/Lower corner=1, 0", "Mesh/Upper corner=2, 1",
                                   "Mesh/Refinements=3",
                                   element(name), f"Problem/Poisson ratio={nu}",
                                   probes((1, 0.5 + 1 / 16 + 0.125 / 12**0.5)),
                                   *sections((0, "traction", "Pressure=1"), (1, "traction"), ("2, 3", "slip")))
                self.assert_close(found[0]["quantities"]["displacement_x_1"], expected, 2e-6)

    def test_a_free_cylinder_under_pressure(self):
        found = self.solve(*self.MODEL, "Mesh/Family=random", "Mesh/Refinements=2", probes((0, 1), (1, 0.3)),
                           *sections(("all", "traction", "Pressure=1")), ranks=2)[0]["quantities"]
        for key, expected in (("displacement_y_1", -0.2), ("displacement_x_2", -0.4), ("stress_zz_1", -1),
                              ("stress_zz_2", -1)):
            self.assert_close(found[key], expected, 1e-9)

    def test_orders_up_to_the_axis(self):
        for name, degree in (("auto", 2), ("FE_RotatedQ1", 1)):
            cycles = self.solve(*self.MODEL, element(name), "Problem/Exact solution=x*cos(y + x^2); sin(2*y)*(1 + x^2)",
                                "Mesh/Cycles=2", "Problem/Young modulus=1 + x^2", "Mesh/Family=trapezoid",
                                *sections((0, "displacement", "Components=x"), (2, "displacement"),
                                          ("1, 3", "traction")))
            self.assert_optimal_orders(cycles, degree)
        exact = self.solve(*self.MODEL, "Problem/Exact solution=x*y; x^2 - y", "Mesh/Adaptive=true",
                           "Mesh/Refinements=2")
        self.assertLess(exact[0]["quantities"]["estimate"], 1e-9)

    def test_refusals(self):
        for settings in (("Dimension=3",), ("Mesh/Lower corner=-1, 0",),
                         sections(("0, 1", "periodic"), ("2, 3", "displacement"))):
            self.assert_refused(["Problem/Model"], *self.MODEL, *settings, ranks=2)
        self.solve(*self.MODEL, "Mesh/Refinements=1")
        self.assertRegex(self.stderr, "Boundary 1/Ids includes the axis")


class Plates(ApplicationTest):
    program = "NCFE_PLATE"

    def test_a_plate_on_four_corners(self):
        cycles = self.solve(QUIET, arguments=[APPS / "plate/examples/corners.prm"], ranks=2)
        self.assertEqual(self.stderr, "")
        for cycle, center, edge in zip(cycles, (0.02525416, 0.02544375, 0.02549083, 0.02550259),
                                       (0.01765182, 0.01772351, 0.01774143, 0.01774591), strict=True):
            self.assert_close(cycle["quantities"]["deflection_1"], center, 1e-6)
            self.assert_close(cycle["quantities"]["deflection_2"], edge, 1e-6)
            self.assert_close(cycle["quantities"]["point_reaction_1"], -0.25, 1e-9)
            self.assertLess(cycle["iterations"], 40)

    def test_three_corners_and_a_load_on_the_fourth(self):
        found = self.solve("Boundary 1/Type=free", "Problem/Point supports=0, 0; 1, 0; 0, 1",
                           "Problem/Poisson ratio=0.3",
                           "Problem/Point loads=1, 1: 1", "Mesh/Family=random", probes((0.3, 0.8)), ranks=3)
        for key, expected in (("deflection_1", 0.24 / 1.4), ("point_reaction_1", 1), ("point_reaction_3", -1)):
            self.assert_close(found[0]["quantities"][key], expected, 1e-9)

    def test_a_quarter_with_symmetry_edges(self):
        quarter = (f"Mesh/File={CASES / 'cannot-express/quarter-plate.msh'}", "Problem/Source=1", probes((0.5, 0.5)),
                   *sections((1, "simply supported"), (2, "symmetry")), "Mesh/Refinements=3", QUIET)
        found = self.solve(*quarter, "Mesh/Adaptive=true", "Mesh/Cycles=4", ranks=2)[-1]["quantities"]
        self.assert_close(found["deflection_1"], 0.00406235, 3e-3)
        self.assert_close(found["reaction_1"], -0.25, 1e-9)
        found = self.solve(*quarter, "Discretization/Reduced=true")[-1]["quantities"]
        self.assert_close(found["deflection_1"], 0.00406235, 2e-2)

    def test_a_column_inside(self):
        # It undoes the deflection 0.00406235 q with a force, which gives 0.0116008 P.
        found = self.solve("Boundary 1/Type=simply supported", "Problem/Source=1", "Problem/Point supports=0.5, 0.5",
                           "Mesh/Refinements=6", QUIET, ranks=2)[0]["quantities"]
        self.assertEqual(self.stderr, "")
        self.assert_close(found["point_reaction_1"], -0.00406235 / 0.0116008, 5e-3)
        self.assert_close(found["point_reaction_1"] + found["reaction_1"], -1, 1e-9)

    def test_units_and_contrast(self):
        for modulus, deflection in (("1", 12 / 8), ("x < {} / 2 ? 1 : 1e8", 12 * 15 / 128)):
            runs = [self.solve(f"Mesh/Upper corner={size}, {size}", "Problem/Young modulus=" + modulus.format(size),
                               f"Problem/Thickness={size}", "Problem/Source=1", probes((size, size / 2)), QUIET,
                               *sections((0, "clamped"), (1, "free"), ("2, 3", "symmetry")))[0] for size in (1, 1000)]
            self.assertEqual((runs[0].get("iterations"), ""), (runs[1].get("iterations"), self.stderr))
            small, large = (run["quantities"]["deflection_1"] for run in runs)
            self.assert_close(small, deflection, 5e-3)
            self.assert_close(large, 1000 * small, 1e-8)

    def test_refusals(self):
        for phrases, *settings in (
                (["Problem/Point supports", "no vertex", "(0.3125, 0.5)"], "Problem/Point supports=0.3, 0.5"),
                (["Problem/Point supports", "cannot read"], "Problem/Point supports=0.5"),
                (["Problem/Point supports", "deflection"], "Problem/Point supports=0, 0", "Boundary 1/Value=1"),
                (["not held"], "Boundary 1/Type=free", "Problem/Point supports=0, 0; 0.5, 0.5; 1, 1"),
                (["not held"], "Boundary 1/Type=symmetry"),
                (["Boundary 1/Moment"], "Boundary 1/Type=symmetry", "Boundary 1/Moment=1")):
            self.assert_refused(phrases, *settings, ranks=2)


if __name__ == "__main__":
    unittest.main()
