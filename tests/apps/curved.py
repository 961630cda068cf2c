"""Curved boundaries in the applications: second-order files, and fitted circles, cylinders and spheres."""
import itertools
import math
import unittest

from harness import CASES, LINEAR, QUIET, ApplicationTest, element

# With zero data, the square of the error is the measure of the domain.
MEASURE = (QUIET, "Problem/Exact solution=1", "Problem/Source=0", "Boundary 1/Value=0")
DISK = CASES / "supported-disk"
CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
HEX_EDGES = "01 03 04 12 15 23 26 37 45 47 56 67"
WEDGE_EDGES = "01 02 03 12 14 25 34 35 45"
# Gmsh's type, the pieces of a box, and the corners around each further node.
SECOND_ORDER = {
    "quad8": (16, "0123", "01 12 23 30"), "quad9": (10, "0321", "01 12 23 30 0123"),
    "tri6": (9, "012 032", "01 12 20"), "hex20": (17, "01234567", HEX_EDGES),
    "hex27": (12, "01234567", HEX_EDGES + " 0123 0154 0374 1265 2376 4567 01234567"),
    "tet10": (11, "0126 0236 0376 0746 0456 0516", "01 12 20 30 32 31"),
    "wedge15": (18, "012456 023467", WEDGE_EDGES), "wedge18": (13, "012456 023467", WEDGE_EDGES + " 0143 0253 1254")}


def write_gmsh(path, elements):
    """Elements are (type, physical number, points)."""
    numbers = {}
    rows = [f"{k} {kind} 2 {mark} {mark} " + " ".join(
        str(numbers.setdefault(tuple(round(x, 13) + 0.0 for x in p), len(numbers) + 1)) for p in points)
        for k, (kind, mark, points) in enumerate(elements, 1)]
    nodes = [f"{k} {x} {y} {z}" for (x, y, z), k in numbers.items()]
    path.write_text("\n".join(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes,
                               "$EndNodes", "$Elements", str(len(rows)), *rows, "$EndElements", ""]))


def boxes(*counts):
    for place in itertools.product(*map(range, counts)):
        yield place, [tuple((i + c) / n for i, c, n in zip(place, corner, counts)) for corner in CUBE]


def second_order_cells(name, shape):
    kind, pieces, parts = SECOND_ORDER[name]
    for _, box in boxes(2, 2, 1):
        for piece in pieces.split():
            corners = [box[int(k)] for k in piece]
            inner = [[sum(corners[int(k)][d] for k in part) / len(part) for d in range(3)] for part in parts.split()]
            yield kind, 1, [shape(*p) for p in corners + inner]


def shell(shape, *counts):
    """Hexahedra, whose faces with the first coordinate 0 and 1 have the ids 1 and 2."""
    for (i, _, _), box in boxes(*counts):
        points = [shape(*p) for p in box]
        yield 5, 9, points
        for mark, end, face in ((1, 0, "0374"), (2, counts[0] - 1, "1265")):
            if i == end:
                yield 3, mark, [points[int(k)] for k in face]


def turned(x, y, z):
    return 3 + (x + 2 * y + 2 * z) / 3, (2 * x + y - 2 * z) / 3, (-2 * x + 2 * y - z) / 3 - 1


class CurvedTest(ApplicationTest):
    def measures(self, *settings, **options):
        return [cycle["errors"]["L2"]**2 for cycle in self.solve(*MEASURE, *settings, **options)]


class Files(CurvedTest):
    def test_each_shape_of_second_order(self):
        for name in SECOND_ORDER:
            with self.subTest(name):
                dim = 2 if name[:3] in ("qua", "tri") else 3
                write_gmsh(self.directory / "box.msh", second_order_cells(name, lambda x, y, z: (
                    x + x * x / 4 + y * y / 10, y + x * x / 4 + x * y / 5, z + z * (x + y) / 5)))
                # Two Gauss points are exact for its Jacobian.
                nodes = (0.5 - 12**-0.5, 0.5 + 12**-0.5)
                exact = sum(((1 + x / 2) * (1 + x / 5) - y / 5 * (x / 2 + y / 5)) * (1 + (dim - 2) * (x + y) / 5)
                            for x in nodes for y in nodes) / 4
                mesh = ("Mesh/File=box.msh", f"Dimension={dim}")
                for found in self.measures(*mesh, "Mesh/Geometry order=2", f"Mesh/Cycles={4 - dim}", ranks=4 - dim):
                    self.assertAlmostEqual(found, exact, delta=1e-9)
                coarse, fine = self.measures(*mesh, "Mesh/Cycles=2")
                self.assertAlmostEqual((coarse - exact) / (fine - exact), 4, delta=0.6)

    def test_far_from_the_origin(self):
        write_gmsh(self.directory / "box.msh", second_order_cells(
            "quad8", lambda x, y, z: (5e5 + x, 4e6 + y * (1 + x * x / 2), 0)))
        found, = self.measures("Mesh/File=box.msh", "Mesh/Refinements=2", element("FE_PiecewiseP2"))
        self.assertAlmostEqual(found, 7 / 6, delta=1e-7)

    def test_the_default_keeps_the_order(self):
        mesh = (f"Mesh/File={DISK / 'disk.msh'}", "Mesh/Refinements=1")
        study = (*mesh, "Mesh/Cycles=2", "Mesh/Circular boundaries=rim", "Boundary 1/Value=0",
                 "Problem/Exact solution=(1 - x^2 - y^2)*exp(x)")
        for name, degree in (("FE_DSSY", 1), ("FE_PiecewiseP2", 2), ("FE_HuZhang(3)", 3), ("FE_Q(2)", 2)):
            with self.subTest(name):
                self.assert_optimal_orders(self.solve(*study, element(name), ranks=2), degree)
        self.assert_exact(self.solve(*mesh, element("FE_HuZhang(2)"), LINEAR, "Mesh/Adaptive=true", "Mesh/Cycles=2",
                                     "Boundary 1/Type=neumann"))

        # The first zero of Bessel's function.
        found = self.solve(*study[:4], element("FE_HuZhangMoment(3)"), "Problem/Eigenvalues=1")
        self.assert_close(found[-1]["quantities"]["lambda_1"], 2.404825557696**2, 1e-7)

    def test_refusals(self):
        mesh = f"Mesh/File={DISK / 'disk.msh'}"
        self.assert_refused(["Geometry order", "FE_RotatedQ1"], mesh, "Mesh/Geometry order=2", element("FE_Wilson"))
        self.assert_refused(["from 1 to 2"], mesh, "Mesh/Geometry order=3", element("FE_PiecewiseP2"))
        write_gmsh(self.directory / "layer.msh", second_order_cells(
            "quad8", lambda x, y, z: (x, y / 50 + x * x / 4, 0)))
        self.assert_refused(["Geometry order", "too bent", "FE_HuZhang"], "Mesh/File=layer.msh",
                            element("FE_HuZhang(3)"), ranks=3)
        self.assert_exact(self.solve("Mesh/File=layer.msh", element("FE_HuZhang(3)"), "Mesh/Refinements=4", LINEAR))


class RoundSurfaces(CurvedTest):
    def test_a_tube_with_a_slanted_end(self):
        def tube(r, angle, z):
            x, y = (1 + r) * math.cos(2 * math.pi * angle), (1 + r) * math.sin(2 * math.pi * angle)
            return turned(x, y, z * (2 + x / 3))

        write_gmsh(self.directory / "tube.msh", shell(tube, 1, 8, 1))
        mesh = ("Dimension=3", "Mesh/File=tube.msh", "Mesh/Circular boundaries=1, 2")
        found = self.measures(*mesh, "Mesh/Cycles=2", "Mesh/Refinements=1", "Mesh/Geometry order=2", ranks=2)
        self.assertAlmostEqual(found[-1], 6 * math.pi, delta=1e-3)
        self.assertGreater((found[0] - 6 * math.pi) / (found[1] - 6 * math.pi), 12)
        self.assert_refused(["cylinder or sphere"], *mesh[:2], "Mesh/Circular boundaries=0")

    def test_a_spherical_shell(self):
        def sector(axis, sign):
            def shape(r, s, t):
                p = [2 * s - 1, 2 * t - 1]
                p.insert(axis, sign)
                return tuple((1 + r) * x / math.hypot(*p) for x in p)
            return shell(shape, 1, 2, 2)

        write_gmsh(self.directory / "ball.msh", itertools.chain(
            *(sector(axis, sign) for axis in range(3) for sign in (-1, 1))))
        study = ("Dimension=3", QUIET, "Mesh/File=ball.msh", "Mesh/Circular boundaries=1, 2", "Mesh/Refinements=2",
                 "Mesh/Cycles=2", "Problem/Exact solution=1/sqrt(x^2 + y^2 + z^2)", "Boundary 1/Ids=1",
                 "Boundary 1/Value=1", "Boundary 2/Ids=2", "Boundary 2/Value=0.5")
        for name in ("FE_RotatedQ1", "FE_Brick14"):
            self.assert_optimal_orders(self.solve(*study, element(name), "Discretization/Error quadrature=gauss(3)"))


class Plate(ApplicationTest):
    program = "NCFE_PLATE"

    def test_a_simply_supported_disk(self):
        found = self.solve(QUIET, arguments=[DISK / "case.prm"], ranks=2)[-1]["quantities"]
        self.assert_close(found["deflection_1"], 5.3 / (64 * 1.3), 1e-3)


class Elasticity(ApplicationTest):
    program = "NCFE_ELASTICITY"

    def test_pressure_on_a_disk(self):
        mesh = (f"Mesh/File={DISK / 'disk.msh'}", "Problem/Exact solution=-x/9 + y; -y/9 - x")
        self.assert_exact(self.solve(*mesh, element("FE_PiecewiseP2"), "Mesh/Adaptive=true", "Mesh/Cycles=2", ranks=2))


class Flow(ApplicationTest):
    program = "NCFE_FLOW"

    def test_a_turning_drum(self):
        study = (f"Mesh/File={DISK / 'disk.msh'}", "Mesh/Circular boundaries=rim", "Mesh/Refinements=1", QUIET,
                 "Mesh/Cycles=2", "Problem/Exact solution=-y*(x^2 + y^2); x*(x^2 + y^2); x*y",
                 "Boundary 1/Value=-y; x", "Output/Probes=0.6, 0.8", "Mesh/Geometry order=2")
        for name, degree in (("FE_RotatedQ1", 1), ("FE_PiecewiseP2", 2), ("FE_HuZhangMoment(2)", 2)):
            cycles = self.solve(*study, element(name), ranks=2)
            self.assert_optimal_orders(cycles, degree)
            self.assertLess(cycles[-1]["quantities"]["mass_defect"], 1e-12)
            self.assert_close(cycles[-1]["quantities"]["velocity_y_1"], 0.6, 0.02**degree)


if __name__ == "__main__":
    unittest.main()
