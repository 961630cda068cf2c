"""Input that invites a wrong number gives the right one, or a warning with the cause."""
import re
import unittest

from harness import CASES, QUIET, ApplicationTest, element

EAST, NORTH = 512340.1, 5412340.7


class SilentFaults(ApplicationTest):
    def case(self, name, *settings, ranks=1):
        return self.solve(QUIET, *settings, arguments=[CASES / name / "case.prm"], ranks=ranks)[-1]

    def test_chained_comparison(self):
        for ranks in (1, 3):
            self.assertLess(self.case("chained-comparison", ranks=ranks)["errors"]["L2"], 5e-4)
            self.assertEqual(self.stderr, "")

    def test_large_robin_coefficient(self):
        # The parabola's error on 32 cells is below h^2, and a cubic element holds it.
        for settings, bound, ranks in (
                ((), 1e-3, 1), ((), 1e-3, 3), ((element("FE_HuZhang(3)"), "Mesh/Refinements=2"), 1e-9, 1),
                (("Boundary 1/Coefficient=1e13", "Boundary 1/Value=", "Solver/Type=direct"), 1e-3, 1),
                (("Boundary 1/Coefficient=x < 0.5 ? 1e30 : 2", "Boundary 1/Value="), 1e-3, 2),
                (("Problem/Diffusion=1e-18", "Problem/Source=8e-18", "Boundary 1/Coefficient=1 + y",
                  "Boundary 1/Value=300*(1 + y)", "Mesh/Adaptive=true"), 1e-3, 1)):
            with self.subTest(settings=settings):
                cycle = self.case("large-robin", *settings, ranks=ranks)
                self.assertLess(cycle["errors"]["L2"], bound)
                self.assertLess(cycle.get("quantities", {}).get("estimate", 0), 1e-8)
                self.assertEqual(self.stderr, "")

    def test_map_coordinates(self):
        for ranks in (1, 3):
            self.assertLess(self.case("map-coordinates", ranks=ranks)["errors"]["L2"], 1e-7)
            self.assertEqual(self.stderr, "")

    def test_each_application_gives_the_same_far_from_the_origin(self):
        probes = "Output/Probes={X} + 0.7, {Y} + 0.3; {X} + 0.123, {Y} + 0.2"
        for program, exact, more in (
                ("ELLIPTIC", "sin(3*x)*exp(y)", [element("FE_RotatedQ1Parametric"), "Mesh/Adaptive=true"]),
                ("ELLIPTIC", "sin(3*x)*exp(y)", [element("FE_ChoSheen"), "Discretization/Quadrature=cho-sheen(3)"]),
                ("ELLIPTIC", "sin(9*x)*exp(y)", [element("FE_PiecewiseP2"), "Mesh/Family=random"]),
                ("PLATE", "sin(3*x)*exp(y)", [probes, "Mesh/Family=random", "Mesh/Adaptive=true"]),
                ("PLATE", "sin(3*x)*exp(y)", ["Discretization/Reduced=true", "Mesh/Refinements=3"]),
                ("ELASTICITY", "sin(3*x*y); cos(x); z*y", ["Dimension=3", "Mesh/Refinements=2", "Mesh/Adaptive=true"]),
                ("FLOW", "sin(3*y); cos(x); x*y", [probes, "Mesh/Family=trapezoid"]),
                ("ELASTICITY", "sin(3*x*y); cos(x)", [probes, "Mesh/Adaptive=true"])):
            self.program, results = "NCFE_" + program, []
            for x, y in ((0, 0), (EAST, NORTH)):
                moved = re.sub(r"\by\b", f"(y - {y})", re.sub(r"\bx\b", f"(x - {x})", exact))
                low, high = (", 0", ", 1") if "Dimension=3" in more else ("", "")
                cycle = self.solve(f"Mesh/Lower corner={x}, {y}{low}", QUIET,
                                   f"Mesh/Upper corner={x + 0.7}, {y + 0.3}{high}",
                                   f"Problem/Exact solution={moved}", *(s.format(X=x, Y=y) for s in more))[0]
                results.append(({**cycle["errors"], **cycle.get("quantities", {})}, self.stderr))
            with self.subTest(program=program, more=more):
                (near, warnings), (far, far_warnings) = results
                self.assertEqual(far_warnings, warnings)
                # A coordinate is uncertain by 1e-9, which is 5e-8 of a cell.
                for key, value in near.items():
                    self.assertAlmostEqual(far[key], value, delta=1e-3 * abs(value) + 5e-8, msg=key)

    def test_a_load_on_a_small_patch(self):
        self.program = "NCFE_PLATE"
        for ranks in (1, 3):
            self.case("patch-load", ranks=ranks)
            self.assertRegex(self.stderr, r"Problem/Source .* patch smaller than a cell, near \(0.[45].*Point loads")
        resolved = self.case("patch-load", "Mesh/Subdivisions=25", "Mesh/Refinements=1", "Mesh/Cycles=2")
        self.assert_close(resolved["quantities"]["deflection_1"], 0.0116, 0.05)
        self.assertEqual(self.stderr, "")

    def test_other_loads_that_no_point_meets(self):
        spot = "(x - 0.31)^2 + (y - 0.41)^2"
        pulled = ("Boundary 1/Ids=0, 1, 2", "Boundary 2/Ids=3", "Boundary 2/Type=neumann")
        for program, path, value, more in (
                ("ELLIPTIC", "Problem/Source", f"1 + 1e7*({spot} < 1e-7)", ()),
                ("ELLIPTIC", "Problem/Source", f"exp(-1e6*({spot}))", ()),
                ("ELLIPTIC", "Problem/Source", f"if({spot} + (z - 0.5)^2 < 1e-5, 1, 0)", ("Dimension=3",)),
                ("ELLIPTIC", "Boundary 2/Value", "0.3 < x < 0.301", pulled),
                ("ELLIPTIC", "Boundary 1/Value", "0.3 < x < 0.301", ()),
                ("ELLIPTIC", "Problem/Reaction", f"1e9*({spot} < 1e-7)", ()),
                ("ELASTICITY", "Boundary 2/Pressure", "max(0, 1 - 1000*abs(x - 0.3))", pulled),
                ("FLOW", "Problem/Source", f"0; {spot} < 1e-5 ? 1 : 0", ())):
            with self.subTest(value=value):
                self.program = "NCFE_" + program
                self.solve(f"{path}={value}", QUIET, *more)
                self.assertRegex(self.stderr, path + " .* patch smaller than a cell")

    def test_loads_that_the_mesh_resolves_draw_no_warning(self):
        for source in ("sin(2*pi*x)*cos(3*pi*y)", "x^4*(1 - x) - x*y + y*x", "x + y > 0.93", "sign(x - 0.5)",
                       "1/sqrt(x^2 + y^2)", "exp(-50*((x - 0.3)^2 + y^2))", "log(x)"):
            with self.subTest(source=source):
                self.solve(f"Problem/Source={source}", "Mesh/Refinements=5", QUIET)
                self.assertEqual(self.stderr, "")

    def test_tables_tell_cycles_apart(self):
        for settings in ((element("FE_HuZhang(4)"), "Mesh/Refinements=1"),
                         ("Problem/Diffusion=1e-4", "Problem/Reaction=1e4")):
            table = self.launch("Problem/Eigenvalues=1", "Mesh/Cycles=3", QUIET, *settings).stdout.split("lambda_1")[1]
            printed = [float(line.split()[-1]) for line in table.splitlines()[1:4]]
            values = [cycle["quantities"]["lambda_1"] for cycle in self.cycles()]
            self.assert_close(printed[2] - printed[1], values[2] - values[1], 0.1)


if __name__ == "__main__":
    unittest.main()
