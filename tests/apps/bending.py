"""Solids in bending. The tables come from an independent implementation, and the rest from beam theory."""
import itertools
import math
import unittest

from blocks import probes, sections, write_block
from harness import APPS, CASES, QUIET, ApplicationTest, element

STEEL, HARDER = (1, 0.02, 0.02), (6, 0.2, 0.1)
LEANS = {"R": lambda i: 0, "P": lambda i: 1, "T": lambda i: (-1)**i}
GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))

# The sides, the cells, how inner sections lean, and the deflection over Timoshenko's: with the default element,
# and with the hinge for rotated Q1 and for Lin-Tobiska-Zhou.
BEAMS = [(STEEL, (10, 2), "R", 0.9960, 0.9994, 1.0018), (STEEL, (20, 4), "R", 0.9980, 0.9983, 1.0001),
         (STEEL, (50, 1), "R", 0.9999, 1.0001, 1.0001), (STEEL, (10, 2), "P", 0.9953, 0.8247, 0.8864),
         (STEEL, (10, 2), "T", 0.9938, 0.0985, 0.6117), (HARDER, (6, 1), "R", 0.9941, 1.0137, 1.0137),
         (HARDER, (6, 1), "P", 0.9946, 1.0123, 1.0134), (HARDER, (6, 1), "T", 0.9948, 0.9952, 1.0102),
         ((250, 1), (10, 2), "T", 0.9908, 0.0188, 0.6038), ((10, 1), (40, 1), "R", 0.9987, 0.9990, 0.9990),
         (STEEL, (20, 2, 2), "R", 0.9961, 0.9909), (STEEL, (20, 2, 2), "P", 0.9958, 0.8858),
         (STEEL, (20, 2, 2), "T", 0.9954, 0.2040), (HARDER, (6, 1, 1), "R", 0.9880, 1.0137),
         (HARDER, (6, 1, 1), "P", 0.9800, 1.0123), (HARDER, (6, 1, 1), "T", 0.9798, 0.9953),
         ((250, 1, 1), (10, 2, 2), "T", 0.9862, 0.0195)]


def gauss_points(sides, counts):
    return itertools.product(*([side * (k + g) / n for k in range(n) for g in GAUSS] for side, n in zip(sides, counts)))


def mean(quantities, name):
    values = [value for key, value in quantities.items() if key.startswith(name + "_")]
    return sum(values) / len(values)


class Bending(ApplicationTest):
    program = "NCFE_ELASTICITY"

    def beam(self, sides, counts, lean):
        def place(i, j, k=0):
            y = sides[1] * j / counts[1]
            shift = LEANS[lean](i) * (y - sides[1] / 2) * (0 < i < counts[0])
            return sides[0] * i / counts[0] + shift, y, k and sides[2] * k / counts[2]

        return [*write_block(self.directory / "beam.inp", counts, place), QUIET,
                *["Problem/Model=plane stress"][:len(counts) == 2]]

    def cantilever(self, sides, counts, lean, *settings, **options):
        dim, (length, depth, *_) = len(counts), sides
        free = ("3, 4", "3, 4, 5, 6")[dim - 2]
        found = self.solve(*self.beam(sides, counts, lean), *settings,
                           *sections((1, "displacement"), (2, "traction", "Value=0; 1" + "; 0" * (dim - 2)),
                                     (free, "traction")),
                           probes(*((length, *p) for p in gauss_points(sides[1:], counts[1:]))), **options)
        found = found[0]["quantities"]
        self.assert_close(found["reaction_y_1"], -math.prod(sides[1:dim]), 1e-9)
        return mean(found, "displacement_y") / (length * (4 * (length / depth)**2 + 3.12))

    def test_cantilevers(self):
        for sides, counts, lean, *table in BEAMS:
            for name, expected in zip(("auto", "FE_RotatedQ1", "FE_LinTobiskaZhou"), table):
                with self.subTest(sides=sides, counts=counts, lean=lean, element=name):
                    self.assertAlmostEqual(self.cantilever(sides, counts, lean, element(name)), expected, delta=2e-4)
                    self.assertEqual("locks" in self.stderr, expected < 0.9, self.stderr)

    def test_the_hinge_on_several_ranks_and_with_hanging_nodes(self):
        rotated = element("FE_RotatedQ1")
        self.assertAlmostEqual(self.cantilever(STEEL, (20, 2, 2), "P", rotated, ranks=3), 0.8858, delta=2e-4)
        uneven = (STEEL, (50, 2), "R", rotated, "Mesh/Refine where=0.4 - x")
        serial = self.cantilever(*uneven)
        self.assert_close(serial, 1, 0.02)
        self.assert_close(self.cantilever(*uneven, ranks=3), serial, 1e-9)

    def test_a_jump_penalty_keeps_its_meaning(self):
        for more in ((), (element("FE_RotatedQ1"),)):
            self.assertAlmostEqual(self.cantilever(STEEL, (10, 2), "R", "Discretization/Jump penalty=0.5", *more),
                                   0.1772, delta=2e-4)
            self.assertRegex(self.stderr, "Jump penalty.*locks")

    def test_a_quarter_of_a_clamped_plate(self):
        for thickness, layers, table in ((0.02, 2, (0.9917, 1.0353)), (0.00125, 1, (0.9674, 1.0691))):
            sides, counts = (0.5, 0.5, thickness), (8, 8, layers)
            for name, expected in zip(("auto", "FE_RotatedQ1"), table):
                found = self.solve(*self.beam(sides, counts, "R"), element(name), "Problem/Source=0; 0; 1",
                                   *sections(("1, 3", "displacement"), ("2, 4", "slip"), ("5, 6", "traction")),
                                   probes(*gauss_points(sides, counts)))[0]["quantities"]
                self.assertAlmostEqual(mean(found, "displacement_z") / (3.8912e-4 * 12 * 0.91 / thickness**2),
                                       expected, delta=2e-4)

    def test_cook(self):
        def place(i, j, k=0):
            return 12 * i, 11 * i + (11 - 7 * i / 4) * j, 10 * k

        for counts, table in (((4, 4), (7.63666, 7.52800)), ((4, 4, 1), (7.60982, 7.58487))):
            for name, expected in zip(("auto", "FE_RotatedQ1"), table):
                dim = len(counts)
                found = self.solve(
                    *write_block(self.directory / "cook.inp", counts, place), element(name), QUIET,
                    "Problem/Young modulus=250", "Problem/Poisson ratio=0.4999", probes((48, 60, 5)[:dim]),
                    *sections((1, "displacement"), (2, "traction", "Value=0; 100/16" + "; 0" * (dim - 2)),
                              ("3, 4", "traction"), *[("5, 6", "displacement", "Components=z")][:dim - 2]))
                self.assert_close(found[0]["quantities"]["displacement_y_1"], expected, 2e-4)
                self.assertEqual(self.stderr, "")

    def test_slender_bodies(self):
        strip = [CASES / "thin-strip/case.prm"]
        for depth, settings, ranks in ((1e-3, (), 1), (1e-3, (element("FE_RotatedQ1"),), 2), (1e-4, (), 2),
                                       (1e-3, ("Solver/Type=iterative",), 1)):
            with self.subTest(depth=depth, settings=settings):
                found = self.solve(f"Mesh/Upper corner=1, {depth}", probes((1, depth / 2)), QUIET, *settings,
                                   arguments=strip, ranks=ranks)[0]["quantities"]
                self.assert_close(found["displacement_y_1"], 2e-9 / depth**2, 1e-3)
                self.assert_close(found["reaction_y_1"], -100 * depth, 1e-9)
                self.assertEqual(self.stderr, "")
        self.assert_refused(["too slender"], "Mesh/Upper corner=1, 1e-8", "Output/Probes=", arguments=strip)

    def test_a_film_on_a_rigid_base_is_not_too_slender(self):
        film = ("Mesh/Upper corner=1, 1e-7", "Mesh/Refinements=2", "Problem/Poisson ratio=0", probes((0.5, 1e-7)),
                *sections((2, "displacement"), (3, "traction", "Pressure=1"), ("0, 1", "traction")), QUIET)
        self.assert_close(self.solve(*film, element("FE_RotatedQ1"))[0]["quantities"]["displacement_y_1"], -1e-7, 1e-8)
        self.assert_refused(["shorter cells"], *film)

    def test_a_bent_strip_whose_end_is_prescribed(self):
        found = self.solve("Boundary 2/Type=displacement", "Boundary 2/Components=y", "Boundary 2/Value=0; 0.002",
                           QUIET,
                           arguments=[CASES / "thin-strip/case.prm"])[0]["quantities"]
        self.assert_close(found["reaction_y_2"], 0.1, 1e-3)
        self.assert_close(found["reaction_y_1"], -found["reaction_y_2"], 1e-9)

    def test_units_change_neither_the_answer_nor_the_steps(self):
        for dim, depth, name in itertools.product((2, 3), (0.02, 0.5), ("auto", "FE_RotatedQ1")):
            runs, cells = [], ("12, 8, 4", "20, 2, 2")[depth < 0.1][:-3 if dim == 2 else None]
            for length, stress in ((1, 1), (1e3, 1e-6)):
                cycle, = self.solve(
                    "Mesh/Upper corner=" + ", ".join(str(length * side) for side in (1, depth, depth)[:dim]), QUIET,
                    f"Mesh/Subdivisions={cells}", "Mesh/Cycles=1", f"Problem/Young modulus={200e9 * stress}",
                    "Boundary 2/Value=" + "0; " * (dim - 1) + f"{1e5 * stress}", element(name), "Solver/Type=iterative",
                    probes([length * x for x in (0.33, 0.002, 0.003)[:dim]]),
                    arguments=[CASES / f"slender-beam/{dim}d.prm"])
                runs.append((cycle["iterations"], cycle["quantities"][f"displacement_{'yz'[dim - 2]}_1"] / length,
                             cycle["quantities"]["von_mises_1"] / stress))
            with self.subTest(dim=dim, depth=depth, element=name):
                # In a slender body, rounding errors are part of what the later rounds remove.
                self.assertAlmostEqual(runs[0][0], runs[1][0], delta=2 if depth < 0.1 else 0)
                self.assert_close(runs[0][1], runs[1][1], 1e-8)
                self.assert_close(runs[0][2], runs[1][2], 1e-8)

    def test_steps_do_not_grow_towards_incompressibility(self):
        for dim, refinements in ((2, 6), (3, 3)):
            for nu in (0.3, 0.4999):
                free = ", ".join(map(str, range(1, 2 * dim)))
                cycle, = self.solve(f"Dimension={dim}", f"Mesh/Refinements={refinements}", "Solver/Type=iterative",
                                    f"Problem/Poisson ratio={nu}", "Problem/Source=" + "0; " * (dim - 1) + "1", QUIET,
                                    *sections((0, "displacement"), (free, "traction")), ranks=2)
                self.assertLessEqual(cycle["iterations"], 60)
                self.assert_close(cycle["quantities"][f"reaction_{'yz'[dim - 2]}_1"], -1, 1e-9)


class Vibrations(ApplicationTest):
    program = "NCFE_ELASTICITY"

    def frequencies(self, *settings, **options):
        found = self.solve(*settings, **options)[0]["quantities"]
        return [value for key, value in found.items() if key.startswith("frequency_")]

    def test_the_square(self):
        square = ("Problem/Model=plane stress", "Mesh/Family=random", "Mesh/Refinements=4")
        for conditions, table in ((sections(("all", "traction")), (0, 0, 0, 2.433, 2.591, 2.591)),
                                  (sections((0, "displacement"), ("1, 2, 3", "traction")), (0.658, 1.580, 1.772))):
            for more, tolerance, ranks in (((), 2e-3, 2), ((element("FE_RotatedQ1"),), 1e-2, 1),
                                           (("Solver/Type=iterative",), 2e-3, 1)):
                found = self.frequencies(*square, *conditions, *more, f"Problem/Eigenvalues={len(table)}", ranks=ranks)
                for frequency, omega in zip(found, table, strict=True):
                    self.assertAlmostEqual(2 * math.pi * frequency, omega, delta=tolerance * omega)

    def test_beams(self):
        def theory(root, depth):
            return root**2 * depth * math.sqrt(200e9 / 7850 / 12) / (2 * math.pi)

        found = self.frequencies(arguments=[APPS / "elasticity/examples/cantilever.prm"], ranks=2)
        for frequency, root in zip(found, (1.8751, 1.8751, 4.6941, 4.6941), strict=True):
            self.assert_close(frequency, theory(root, 0.02), 5e-3)
        self.assertEqual(len(self.field("mode_4")) % 3, 0)

        strip = self.frequencies("Boundary 1/Type=traction", "Boundary 2/Value=", "Output/Probes=", QUIET,
                                 "Problem/Density=7850", "Problem/Eigenvalues=4",
                                 arguments=[CASES / "thin-strip/case.prm"])
        self.assertEqual(strip[:3], [0, 0, 0])
        self.assert_close(strip[3], theory(4.73004, 1e-3), 1e-4)

    def test_a_ring_breathes(self):
        found = self.frequencies("Problem/Model=axisymmetric", "Mesh/Lower corner=1.99, 0",
                                 "Mesh/Upper corner=2.01, 0.02",
                                 "Mesh/Refinements=1", "Boundary 1/Type=traction", "Problem/Eigenvalues=3",
                                 "Material 1/Ids=all", "Material 1/Density=4", QUIET)
        self.assertEqual(found[0], 0)
        self.assert_close(2 * math.pi * found[2], 1 / 4, 1e-3)

    def test_refusals(self):
        for phrase, *settings in (("Problem/Source", "Problem/Source=0; 1"), ("Output/Probes", "Output/Probes=0, 0"),
                                  ("Boundary 1/Value", "Boundary 1/Value=1; 0"),
                                  ("Problem/Density", "Problem/Density=-1"),
                                  ("Material 1/Density", "Material 1/Ids=all", "Material 1/Density=x - 0.5"),
                                  ("Jump penalty", "Discretization/Jump penalty=0,5")):
            self.assert_refused([phrase], "Problem/Eigenvalues=2", *settings, ranks=2)


if __name__ == "__main__":
    unittest.main()
