"""Groups by name, groups that overlap, faces inside the domain, and blocks that touch."""
import math
import unittest

from harness import CASES, QUIET, ApplicationTest, element


def boundary(number, ids, kind=None, **more):
    entries = {"Ids": ids, **({"Type": kind} if kind else {}), **more}
    return [f"Boundary {number}/{name}={value}" for name, value in entries.items()]


class GroupTest(ApplicationTest):
    def case(self, program, name, *settings, ranks=1):
        self.program = program
        return self.solve(QUIET, *settings, arguments=[CASES / name], ranks=ranks)[-1]["quantities"]

    def write_grid(self, groups, n=(4, 2), dim=2):
        """[0, 2] x [0, 1] (x [0, 1]) in Gmsh's format. A group is a number, a name, and a test of a face's corners."""
        nodes = [(2 * i / n[0], j / n[1], k) for k in range(dim - 1) for j in range(n[1] + 1) for i in range(n[0] + 1)]
        layer, row = (n[0] + 1) * (n[1] + 1), n[0] + 1
        rings = [[v, v + 1, v + row + 1, v + row] for v in range(layer - row) if (v + 1) % row]
        edges = sorted({tuple(sorted((ring[k - 1], ring[k]))) for ring in rings for k in range(4)})
        cells = rings if dim == 2 else [ring + [v + layer for v in ring] for ring in rings]
        faces = edges if dim == 2 else [(a, b, b + layer, a + layer) for a, b in edges]
        rows = [(2 * dim - 1, 9, cell) for cell in cells]
        rows += [(2 * dim - 3, number, face) for number, _, test in groups for face in faces
                 if all(test(*nodes[v][:2]) for v in face)]
        (self.directory / "grid.msh").write_text("\n".join([
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames", str(len(groups)),
            *(f'{dim - 1} {number} "{name}"' for number, name, _ in groups),
            "$EndPhysicalNames\n$Nodes", str(len(nodes)),
            *(f"{v} {x} {y} {z}" for v, (x, y, z) in enumerate(nodes, 1)), "$EndNodes\n$Elements", str(len(rows)),
            *(f"{k} {kind} 2 {tag} 1 " + " ".join(str(v + 1) for v in corners) for k, (kind, tag, corners) in
              enumerate(rows, 1)), "$EndElements\n"]))
        return ["Mesh/File=grid.msh", f"Dimension={dim}", QUIET]


class Names(GroupTest):
    GROUPS = [(1, "left wall", lambda x, y: x == 0), (2, "Ausla\u00df \u2013 2", lambda x, y: x == 2),
              (3, "ends", lambda x, y: x in (0, 2))]

    def test_cases(self):
        for ranks in (1, 3):
            for program, name, key, value, tolerance in (
                    ("NCFE_FLOW", "gmsh", "pressure_difference", 8, 1e-2),
                    ("NCFE_ELASTICITY", "abaqus-surfaces", "displacement_x_1", 1 / 100 + 1 / 25, 1e-8),
                    ("NCFE_ELASTICITY", "abaqus-node-sets", "displacement_x_1", 2 / 100, 1e-8)):
                self.assert_close(self.case(program, f"named-groups/{name}.prm", ranks=ranks)[key], value, tolerance)
                self.assertEqual(self.stderr, "")

    def test_spellings_and_overlaps(self):
        mesh = [*self.write_grid(self.GROUPS), "Problem/Exact solution=x", *boundary(3, 0, "neumann", Value=0)]
        for first, second in (("left wall", "Ausla\u00df \u2013 2"), ('"LEFT WALL", "ends"', "2"), ("1 3", "2")):
            self.assert_exact(self.solve(*mesh, *boundary(1, first), *boundary(2, second)))
        self.assert_exact(self.solve(arguments=[self.output / "parameters-used.prm"]))
        self.assert_exact(self.solve(*mesh, *boundary(1, 1, Value=0), *boundary(2, 2, "neumann", Value=1)))

        self.assert_refused(["overlap", "'left wall'", "Boundary 1/Ids"], *mesh, *boundary(1, "left wall", Value=0),
                            *boundary(2, "ends", Value=1), ranks=2)
        self.assert_refused(["'right wall'", "1, 2, 3", "'ends', 'left wall'"], *mesh, *boundary(1, "right wall"))

    def test_zero_gives_way_to_names(self):
        found = self.case("NCFE_ELASTICITY", "named-groups/abaqus-node-sets.prm", "Boundary 3/Ids=0")
        self.assert_close(found["displacement_x_1"], 2 / 100, 1e-8)

    def test_a_surface_of_nodes_goes_by_its_number_too(self):
        text = (CASES / "named-groups/node-sets.inp").read_text()
        (self.directory / "in.inp").write_text(text + "*SURFACE, TYPE=NODE, NAME=Held-7\nFIXED, 1.\n")
        found = self.case("NCFE_ELASTICITY", "named-groups/abaqus-node-sets.prm", "Mesh/File=in.inp",
                          "Boundary 1/Ids=7")
        self.assert_close(found["displacement_x_1"], 2 / 100, 1e-8)

    def test_circles_by_name(self):
        points = [(r * math.cos(k * math.pi / 4), r * math.sin(k * math.pi / 4)) for k in range(8) for r in (1, 2, 3)]
        cells = [(v, v + 1, (v + 4) % 24, (v + 3) % 24) for v in range(24) if v % 3 < 2]
        (self.directory / "ring.inp").write_text("\n".join([
            "*NODE", *(f"{v + 1}, {x}, {y}" for v, (x, y) in enumerate(points)), "*ELEMENT, TYPE=DC2D4",
            *(", ".join(str(v + 1) for v in (k, *cell)) for k, cell in enumerate(cells)),
            *(f"*NSET, NSET={name}, GENERATE\n{k}, 24, 3" for k, name in enumerate(("bore", "wire", "rim"), 1))]))
        cycles = self.solve("Mesh/File=ring.inp", "Mesh/Circular boundaries=bore, wire, rim", "Mesh/Refinements=2",
                            "Mesh/Cycles=2", "Problem/Exact solution=-abs(log((x^2 + y^2)/4))", QUIET,
                            *boundary(1, "bore, rim"), *boundary(2, "wire", Value=0), ranks=2)
        self.assertGreater(cycles[0]["errors"]["L2"] / cycles[1]["errors"]["L2"], 3.5)

    def test_periodic_sides(self):
        mesh = self.write_grid(self.GROUPS)
        cycles = self.solve(*mesh, *boundary(1, "left wall, 2", "periodic"), *boundary(2, 0), "Mesh/Refinements=2",
                            "Mesh/Cycles=2", "Problem/Exact solution=sin(pi*x + 1)*y")
        self.assert_optimal_orders(cycles)

    def test_a_node_without_a_face_is_refused(self):
        text = (CASES / "named-groups/node-sets.inp").read_text()
        (self.directory / "in.inp").write_text(text + "*NSET, NSET=PINNED\n1, 4, 9\n")
        self.assert_refused(["'PINNED'", "(2, 1)"], "Mesh/File=in.inp", *boundary(1, "PINNED"))


class InnerFaces(GroupTest):
    GROUPS = [(1, "ends", lambda x, y: x in (0, 2)), (3, "middle", lambda x, y: x == 1)]
    UNEVEN = "Mesh/Refine where=(x < 1)*(y < 0.5)"

    def test_a_support_under_a_slab(self):
        for name in ("case", "own-id"):
            for ranks in (1, 3):
                found = self.case("NCFE_PLATE", f"inner-line/{name}.prm", ranks=ranks)
                self.assertAlmostEqual(found["deflection_1"], 0, delta=1e-4)
                self.assertAlmostEqual(found["deflection_2"], 1 / 192, delta=1e-4)

    def test_plates(self):
        self.program = "NCFE_PLATE"
        mesh = [*self.write_grid(self.GROUPS), "Mesh/Refinements=3", self.UNEVEN, "Output/Probes=2, 0.5; 1, 0.5"]
        # Two cantilevers, and a beam with a force in its middle.
        found = self.solve(*mesh, *boundary(1, "middle"), *boundary(2, "0, 1", "free"), "Problem/Source=1", ranks=3)
        self.assert_close(found[0]["quantities"]["deflection_1"], 1 / 8, 5e-3)
        found = self.solve(*mesh, *boundary(1, 1, "simply supported"), *boundary(2, 0, "free"),
                           *boundary(3, 3, "free", Force=1), ranks=3)
        self.assert_close(found[0]["quantities"]["deflection_2"], 8 / 48, 5e-3)
        self.assert_refused(["inside the domain", "Moment"], *mesh, *boundary(1, "0, 1"),
                            *boundary(2, 3, "free", Moment=1))

    def test_a_kink_is_exact_and_draws_no_refinement(self):
        conditions = (boundary(3, "middle", Value=1), boundary(3, 3, "neumann", Value=2),
                      boundary(3, 3, "robin", Coefficient=3, Value=5))
        for dim, name, ranks in ((2, "FE_RotatedQ1", 3), (2, "FE_Q(2)", 2), (2, "FE_HuZhang(3)", 1),
                                 (3, "FE_RotatedQ1", 2)):
            mesh = [*self.write_grid(self.GROUPS, dim=dim), element(name), "Mesh/Refinements=2", self.UNEVEN,
                    "Mesh/Adaptive=true", "Problem/Exact solution=1 - abs(x - 1)", *boundary(1, 1),
                    *boundary(2, 0, "neumann")]
            for condition in conditions:
                with self.subTest(dim=dim, element=name, condition=condition):
                    cycles = self.solve(*mesh, *condition, ranks=ranks)
                    self.assert_exact(cycles)
                    self.assertLess(cycles[0]["quantities"]["estimate"], 1e-8)
                    self.assertEqual(self.stderr, "")

    def test_a_bar_that_is_held_or_pulled_in_its_middle(self):
        self.program = "NCFE_ELASTICITY"
        mesh = [*self.write_grid(self.GROUPS), self.UNEVEN, "Problem/Poisson ratio=0", "Mesh/Adaptive=true",
                *boundary(2, 0, "traction")]
        for exact, conditions in (
                ("abs(x - 1); 0", boundary(1, 1, "traction", Value="1; 0") + boundary(3, 3)),
                ("1 - abs(x - 1); 0", boundary(1, 1) + boundary(3, 3, "traction", Value="2; 0"))):
            cycles = self.solve(*mesh, f"Problem/Exact solution={exact}", *conditions, ranks=2)
            self.assert_exact(cycles)
            self.assertLess(cycles[0]["quantities"]["estimate"], 1e-8)

    def test_a_wall_parts_two_chambers(self):
        self.program = "NCFE_FLOW"
        mesh = [*self.write_grid(self.GROUPS), "Mesh/Refinements=2", *boundary(1, "0, 1, middle")]
        cycles = self.solve(*mesh, element("FE_PiecewiseP2"), "Problem/Exact solution=0; 0; x < 1 ? y : y + 3",
                            "Output/Body=middle", ranks=2)
        self.assert_exact(cycles)
        self.assert_close(cycles[0]["quantities"]["drag"], -3, 1e-8)
        self.assert_refused(["cannot jump"], *mesh, element("FE_Q(2)"))
        self.assert_refused(["inner walls"], *mesh, element("FE_ParkSheen"))
        self.assert_refused(["inside the domain", "outflow"], *mesh, *boundary(1, "0, 1"), *boundary(2, 3, "outflow"))

    def test_faces_without_a_condition(self):
        mesh = [*self.write_grid(self.GROUPS), "Mesh/Refinements=3", "Problem/Eigenvalues=1"]
        run = self.launch(*mesh)
        self.assert_close(self.cycles()[0]["quantities"]["lambda_1"], 5 * math.pi**2 / 4, 1e-2)
        self.assertIn("inner faces with the id 3", run.stdout)
        self.assert_refused(["inside the domain", "without a load"], *mesh, *boundary(1, "0, 1"),
                            *boundary(2, 3, "neumann"), ranks=2)


class TouchingBlocks(GroupTest):
    def test_two_blocks(self):
        for ranks in (1, 3):
            for settings, value in (((), 2 * math.pi**2), (("Mesh/Touching cells=apart",), 5 * math.pi**2)):
                found = self.case("NCFE_ELLIPTIC", "unjoined-cells/case.prm", *settings, ranks=ranks)
                self.assert_close(found["lambda_1"], value, 1e-2)
                self.assertEqual(self.stderr, "")

    def test_a_slit_stays_until_it_is_joined(self):
        text = (CASES / "unjoined-cells/two-blocks.msh").read_text()
        (self.directory / "slit.msh").write_text(text.replace("7 8 9 10", "2 8 9 3").replace("10 9 11", "3 9 11"))
        arguments = ("NCFE_ELLIPTIC", "unjoined-cells/case.prm", "Mesh/File=slit.msh")
        # Four times the eigenvalue 8.3713 of the square of side 2 with a slit to its center.
        self.assert_close(self.case(*arguments)["lambda_1"], 4 * 8.3713, 2e-2)
        self.assertIn("Touching cells = join", self.stderr)
        self.assert_close(self.case(*arguments, "Mesh/Touching cells=join")["lambda_1"], 2 * math.pi**2, 1e-2)


if __name__ == "__main__":
    unittest.main()
