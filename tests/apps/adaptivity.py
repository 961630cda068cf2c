"""Local and adaptive refinement, periodic boundaries and circles."""
import math
import unittest

from harness import EXAMPLES, LINEAR, SMOOTH, ApplicationTest, write_mesh

L_SHAPE = [EXAMPLES / "l-shape.prm"]
PLATE = f"Mesh/File={EXAMPLES / 'plate-with-hole.msh'}"
WAVE = "Problem/Exact solution=sin(2*pi*x + 1)*cos(2*pi*y)"


def slope(cycles):
    first, last = cycles[0], cycles[-1]
    return (math.log(last["errors"]["H1"] / first["errors"]["H1"])
            / math.log(last["dofs"] / first["dofs"]))


def effectivities(cycles):
    return [c["quantities"]["estimate"] / c["errors"]["H1"] for c in cycles]


class Adaptivity(ApplicationTest):
    def test_l_shape(self):
        cycles = self.solve(arguments=L_SHAPE, ranks=2)
        self.assertLess(slope(cycles[-5:]), -0.45)
        ratios = effectivities(cycles[-5:])
        self.assertLess(max(ratios) / min(ratios), 1.5)
        self.assert_same_errors(cycles[:8], self.solve("Mesh/Cycles=8", arguments=L_SHAPE, ranks=3))

        uniform = self.solve("Mesh/Adaptive=false", "Mesh/Cycles=5", arguments=L_SHAPE)
        self.assertAlmostEqual(slope(uniform[-2:]), -1 / 3, delta=0.02)

    def test_estimate_follows_the_error_with_all_kinds_of_data(self):
        cycles = self.solve("Mesh/Adaptive=true", "Mesh/Cycles=8",
                            arguments=[EXAMPLES / "plate-with-hole.prm"], ranks=2)
        self.assertLess(slope(cycles[3:]), -0.45)
        self.assertLess(max(effectivities(cycles)) / min(effectivities(cycles)), 1.5)

    def test_patch_test_with_hanging_nodes(self):
        for ranks in (1, 2, 3, 4):
            cycle, = self.solve(LINEAR, "Mesh/Family=random", "Mesh/Refinements=3",
                                "Mesh/Refine where=sin(97*x*y + 31*x)", ranks=ranks)
            self.assertLess(cycle["errors"]["H1"], 1e-10)
            self.assertTrue(100 < cycle["cells"] < 220)

    def test_orders_under_checkerboard_refinement(self):
        for element in ("FE_RotatedQ1", "FE_DSSY"):
            cycles = [self.solve(SMOOTH, f"Discretization/Element={element}", "Mesh/Family=random",
                                 f"Mesh/Refinements={n}",
                                 f"Mesh/Refine where=sin({2**n}*pi*x)*sin({2**n}*pi*y)")[0]
                      for n in (5, 6)]
            self.assertEqual(cycles[0]["cells"], 32**2 * 5 // 2)
            self.assert_optimal_orders(cycles)

    def test_periodic_boundaries(self):
        one_way = ("Boundary 1/Ids=0, 1", "Boundary 1/Type=periodic", "Boundary 2/Ids=2, 3")
        for boundaries in (one_way, ("Boundary 1/Type=periodic",)):
            for element in ("FE_RotatedQ1", "FE_Q(1)"):
                settings = (WAVE, *boundaries, f"Discretization/Element={element}", "Mesh/Cycles=2",
                            "Mesh/Family=trapezoid", "Mesh/Refine where=0.4 - x - y/4")
                cycles = self.solve(*settings)
                self.assert_optimal_orders(cycles)
                self.assert_same_errors(cycles, self.solve(*settings, ranks=3))

        cycles = self.solve(WAVE, "Boundary 1/Type=periodic", "Mesh/Adaptive=true", "Mesh/Cycles=6", ranks=2)
        self.assertLess(max(effectivities(cycles)) / min(effectivities(cycles)), 1.5)

    def test_periodic_sides_of_opposite_direction(self):
        # An O-grid: its left and right edges are not linked by parallel edges.
        outer = [(0, 0), (1, 0), (1, 1), (0, 1)]
        inner = [(0.3, 0.25), (0.7, 0.3), (0.75, 0.7), (0.3, 0.7)]
        ring = [(k, (k + 1) % 4, 4 + (k + 1) % 4, 4 + k) for k in range(4)]
        write_mesh(self.directory / "strip.inp", outer + inner, ring + [(4, 5, 6, 7)],
                   [(1, 3, 0), (2, 1, 2)])
        settings = (WAVE, "Mesh/File=strip.inp", "Mesh/Refinements=3", "Mesh/Refine where=0.3 - x*x - y*y",
                    "Boundary 1/Ids=1, 2", "Boundary 1/Type=periodic", "Boundary 2/Ids=0", "Mesh/Cycles=3")
        self.assert_optimal_orders(self.solve(*settings, ranks=2))
        ratios = effectivities(self.solve(*settings, "Mesh/Adaptive=true", ranks=2))
        self.assertLess(max(ratios) / min(ratios), 1.5)

    def test_new_vertices_land_on_the_circle(self):
        # With zero data, the square of the L2 "error" is the domain's area.
        area = (PLATE, "Problem/Exact solution=1", "Boundary 1/Value=0", "Mesh/Refinements=2")
        polygon = 56 / 2 * 0.22**2 * math.sin(2 * math.pi / 56)
        for circle in ("4", "4: 0.7, 0.5"):
            cycle, = self.solve(*area, f"Mesh/Circular boundaries={circle}", ranks=2)
            self.assertAlmostEqual(cycle["errors"]["L2"]**2, 2 - polygon, delta=1e-10)

    def test_refusals(self):
        periodic = ("Boundary 1/Type=periodic",)
        for phrases, *settings in (
                (["in pairs"], *periodic, "Boundary 1/Ids=0", "Boundary 2/Ids=1, 2, 3"),
                (["no translate"], *periodic, "Boundary 1/Ids=0, 2, 1, 3"),
                (["no value"], *periodic, "Boundary 1/Value=1"),
                (["faces"], PLATE, *periodic),
                (["on a line"], PLATE, "Mesh/Circular boundaries=1"),
                (["not on one circle"], PLATE, "Mesh/Circular boundaries=4: 0.7, 0.6"),
                (["no boundary id '5'"], PLATE, "Mesh/Circular boundaries=5"),
                (["Mesh/Refine where", "NaN"], "Mesh/Refine where=sqrt(x + y - 0.1)")):
            self.assert_refused(phrases, *settings, ranks=2)


if __name__ == "__main__":
    unittest.main()
