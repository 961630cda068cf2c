"""What a file may say beyond plain lists of nodes and cells is applied, or refused by name."""
import shutil
import subprocess
import unittest

from reading import ReadingTest, mesh_writers as writers, places, rounded

NODES = "*NODE, NSET=N\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n"
CELL = "*ELEMENT, TYPE=CPS4, ELSET=E\n1,1,2,3,4\n"
SQUARE = NODES + CELL
PART = f"*PART, NAME=P\n{SQUARE}*ELSET, ELSET=S\n1\n*END PART\n"

# The corners between which each further node lies, in VTK's order.
BETWEEN = {3: "01", 6: "01 12 20", 8: "01 12 23 30", 9: "01 12 23 30 0123", 10: "01 12 20 03 13 23",
           15: "01 12 20 34 45 53 03 14 25", 18: "01 12 20 34 45 53 03 14 25 0143 1254 2035",
           20: "01 12 23 30 45 56 67 74 04 15 26 37",
           27: "01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567 01234567"}


def centers(mesh):
    return sorted(rounded(cell[0]) for cell in mesh["cells"])


def instance(name, *motion):
    return "".join(f"{line}\n" for line in (f"*INSTANCE, NAME={name}, PART=P", *motion, "*END INSTANCE"))


def strip(*spans):
    """Cells of unit height with nodes of their own, as (left, right, bottom)."""
    return "".join(f"*NODE\n{4 * k + 1},{a},{y}\n{4 * k + 2},{b},{y}\n"
                   f"{4 * k + 3},{b},{y + 1}\n{4 * k + 4},{a},{y + 1}\n"
                   f"*ELEMENT, TYPE=CPS4\n{k + 1},{4 * k + 1},{4 * k + 2},{4 * k + 3},{4 * k + 4}\n"
                   for k, (a, b, y) in enumerate(spans))


class Abaqus(ReadingTest):
    def test_generated_nodes_and_elements(self):
        mesh = self.read("*NODE\n1,0,0\n4,3,0\n21,0,3\n24,3,3\n*NGEN, NSET=LOW\n1,4\n*NGEN, NSET=HIGH\n21,24,1\n"
                         "*NFILL, BIAS=0.5\nLOW, HIGH, 2, 10\n*ELEM, TYPE=CPS4\n1,1,2,12,11\n"
                         "*ELGEN, ELSET=ALL\n1,3,1,1,2,10,3\n")
        self.assertEqual(centers(mesh), [(x + 0.5, y) for x in range(3) for y in (0.5, 2)])
        self.assertEqual(places(mesh, "faces", "HIGH"), {(x + 0.5, 3) for x in range(3)})

    def test_coordinates(self):
        for text, center in (
                ("*NODE, SYSTEM=C\n1,1,0\n2,3,0\n3,3,90\n4,1,90\n" + CELL, (1, 1)),
                ("*NODE\n1,,\n2,1\n3,1,1\n4,,1\n" + CELL, (0.5, 0.5)),
                ("*SYSTEM\n5,0,0\n*NODE\n1,0,0\n4,0,1\n*SYSTEM\n*NODE\n2,6,0\n3,6,1\n" + CELL, (5.5, 0.5)),
                ("*SYSTEM\n0,0,0,0,2,0\n" + SQUARE, (-0.5, 0.5)),
                (CELL + NODES, (0.5, 0.5)),
                ("*PART, NAME=P\n*END PART\n" + instance("I", "2,0,0", SQUARE.strip()), (2.5, 0.5)),
                (PART + PART.replace("=P\n", "=Unused\n") + instance("I", "0,0,0", "1,0,0,1,0,1,180"), (1.5, -0.5))):
            with self.subTest(text=text):
                self.assertEqual(centers(self.read(text)), [center])

    def test_nested_includes_are_relative_to_their_file(self):
        (self.directory / "Parts").mkdir()
        (self.directory / "Parts/All.inp").write_text("*NODE, INPUT=Nodes.txt\n*ELEMENT, TYPE=CPS4\n*include,input=c\n")
        (self.directory / "Parts/Nodes.txt").write_text(NODES.split("\n", 1)[1])
        (self.directory / "Parts/c").write_text("1,1,2,3,4")
        self.assertEqual(centers(self.read('*INCLUDE, INPUT="Parts\\All.inp"\n')), [(0.5, 0.5)])

    def test_each_instance_has_its_own_sets(self):
        mesh = self.read(PART + instance("A") + instance("B", "3,0,0") + "*ELSET, ELSET=S, INSTANCE=B\n1\n"
                         "*NSET, NSET=Top\nA.3, A.4\n*SURFACE, NAME=Left7\nS, S4\n*SURFACE, NAME=Skin\nA.S\n")
        self.assertEqual(places(mesh, "cells", "S"), {(3.5, 0.5)})
        self.assertEqual(places(mesh, "cells", "A.S"), {(0.5, 0.5)})
        self.assertEqual(places(mesh, "faces", 7), {(3, 0.5)})
        self.assertEqual(places(mesh, "faces", "Top"), {(0.5, 1)})
        self.assertEqual(len(places(mesh, "faces", "Skin")), 4)

    def test_tied_surfaces_are_joined(self):
        ties = "*SURFACE, NAME=M1\nA.S, S2\n*SURFACE, NAME=S2\nB.S, S4\n*TIE, NAME=T\nS2, M1\n"
        mesh = self.read(PART + instance("A") + instance("B", "1,0,0") + ties)
        self.assertEqual((len(places(mesh, "faces", 0)), mesh["warnings"]), (6, []))
        self.assert_all_refused([(PART + instance("A") + instance("B", "1,0.3,0") + ties, "*TIE")])

    def test_masses_and_springs_are_no_cells(self):
        mesh = self.read(SQUARE + "*ELEMENT, TYPE=MASS, ELSET=E\n2,3\n*ELEMENT, TYPE=SPRINGA\n3,1,3\n")
        self.assertEqual(places(mesh, "cells", "E"), {(0.5, 0.5)})

    def test_refusals(self):
        self.assert_all_refused([(SQUARE + text, phrase) for text, phrase in (
            ("*NMAP, NSET=N, TYPE=TOROIDAL\n0,0,0\n", "*NMAP"), ("*NCOPY, OLD SET=N, REFLECT=MIRROR\n", "REFLECT"),
            ("*NGEN, LINE=C\n1,3\n", "*NGEN"), ("*Imperfection, file=a\n", "*IMPERFECTION"),
            ("*MODEL CHANGE, REMOVE\nE\n", "MODEL CHANGE"), ("*ELEMENT, TYPE=U1\n2,1,2,3,4\n", "U1"),
            ("*ELEMENT, TYPE=CPS4, OFFSET=100\n2,1,2,3,4\n", "OFFSET"), ("*SURFACE, NAME=S1\n1, S5\n", "'S5'"),
            ("*SURFACE, NAME=S1\n2, S1\n", "not listed"), ("*NODE\n4,2,2\n", "two nodes"),
            ("*SYSTEM\n0,0,0,1,0,0\n2,0,0\n", "lie on a line"))])


class Nastran(ReadingTest):
    CELL = "CQUAD4,1,7,1,2,3,4\nENDDATA\n"

    def grids(self, system, *points):
        return "".join(f"GRID,{k},{system},{point}\n" for k, point in enumerate(points, 1))

    def test_coordinates(self):
        square = ("0.,0.", "1.,0.", "1.,1.", "0.,1.")
        turned = "CORD2R,5,,2.,0.,0.,2.,0.,1.,+\n+,2.,1.,0.\n"
        for text, center in (
                (self.grids(5, *square) + turned, (1.5, 0.5)),
                ("GRDSET,,5\n" + self.grids("", *square) + turned, (1.5, 0.5)),
                (self.grids(6, "1.,0.", "3.,0.", "3.,90.", "1.,90.") + turned + "CORD2C,6,5,0.,0.,0.,0.,0.,1.\n,1.\n",
                 (1, 1)),
                (self.grids(6, "1.,90.,0.", "3.,90.,0.", "3.,90.,90.", "1.,90.,90.")
                 + "CORD1S,6,7,8,9\nGRID,7,,0.,5.\nGRID,8,,0.,5.,1.\nGRID,9,,1.,5.\n", (1, 6)),
                (self.grids("", "0.,0.", ".1+1,0.", "10.-1,1.D0", ",1.E+0"), (0.5, 0.5)),
                ("GRID\t1\t\t0.\t0.\nGRID\t2\t\t1.\t0.\nGRID\t3\t\t1.\t1.\nGRID\t4\t\t0.\t1.\nMAT1,1,2.+5\n",
                 (0.5, 0.5))):
            with self.subTest(text=text):
                self.assertEqual(self.read(text + self.CELL)["cells"], [[list(center), 7]])

    def test_include(self):
        (self.directory / "Grid Points.dat").write_text(self.grids("", "0.,0.", "1.,0.", "1.,1.", "0.,1."))
        self.assertEqual(centers(self.read("BEGIN BULK\ninclude 'Grid Points\n .dat'\n" + self.CELL)), [(0.5, 0.5)])

    def test_refusals(self):
        grids = self.grids("", "0.,0.", "1.,0.", "1.,1.", "0.,1.")
        self.assert_all_refused([(grids + text + self.CELL, phrase) for text, phrase in (
            ("CHEXA2,2,1\n", "CHEXA2"), ("=,*1,=,*1.\n", "'='"), ("BEGIN SUPER=2\n", "SUPER"),
            ("GRID,9,4,0.,0.\n", "system 4"), ("GRIDB,9\n", "GRIDB"))])


class Others(ReadingTest):
    def test_mfem(self):
        head = ("MFEM mesh v1.3\ndimension\n2\nelements\n1\n3 3 0 1 2 3\nattribute_sets\n1\n\"Solid part\" 1 3\n"
                "boundary\n1\n2 1 0 1\nbdr_attribute_sets\n1\n\"Floor\" 2 2 5\nvertices\n4\n")
        nodes = "nodes\nFiniteElementSpace\nFiniteElementCollection: {}\nVDim: 2\nOrdering: 0\n"
        values = "0 2 2 0 1 2 1 0 1\n0 0 2 2 -0.25 1 2 1 1\n"
        mesh = self.read(head + nodes.format("H1_2D_P2") + values + "mfem_mesh_end\n")
        self.assertEqual(mesh["cells"], [[[1, 1], 3, "Solid part"]])
        self.assertEqual(places(mesh, "faces", "Floor"), {(1, 0)})
        self.assertEqual(mesh["elements"][0][1][4], [1, -0.25, 0])
        self.assertEqual(mesh["warnings"], [])
        # A control point lies twice as far from the chord.
        mesh = self.read(head + nodes.format("H1Pos_2D_P2") + values + "mfem_mesh_end\n")
        self.assertEqual(mesh["elements"][0][1][4], [1, -0.125, 0])
        self.assert_all_refused([(head + nodes.format("L2_T1_2D_P1") + values, "L2_T1_2D_P1"),
                                 ("MFEM NURBS mesh v1.0\n", "NURBS"), ("MFEM NC mesh v1.0\n", "NC mesh")])

    def test_pieces_of_a_parallel_vtu_file_are_joined_without_ghosts(self):
        def array(name, values):
            return f'<DataArray type="Float64" Name="{name}" format="ascii">{values}</DataArray>'

        for x in (0, 1):
            points = " ".join(f"{x + i} {j} 0" for i in range(3) for j in range(2))
            (self.directory / f"{x}.vtu").write_text(
                '<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="6" NumberOfCells="2">'
                f'<Points>{array("", points)}</Points><Cells>{array("connectivity", "0 2 3 1 2 4 5 3")}'
                f'{array("offsets", "4 8")}{array("types", "9 9")}</Cells>'
                f'<CellData>{array("vtkGhostType", "0 1")}</CellData></Piece></UnstructuredGrid></VTKFile>')
        mesh = self.read('<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid><Piece Source="0.vtu"/>'
                         '<Piece Source="1.vtu"/></PUnstructuredGrid></VTKFile>')
        self.assertEqual((centers(mesh), len(mesh["faces"])), ([(0.5, 0.5), (1.5, 0.5)], 6))

    def test_repeated_corners_make_simpler_shapes(self):
        self.assertEqual(len(self.read(NODES + CELL.replace("3,4", "3,3"))["cells"]), 3)
        solid = NODES + "5,0,0,1\n6,1,0,1\n7,1,1,1\n*ELEMENT, TYPE=C3D8\n1,"
        self.assertEqual(len(self.read(solid + "1,2,3,3,5,6,7,7\n")["cells"]), 6)
        self.assertEqual(len(self.read(solid + "1,2,3,3,5,5,5,5\n")["cells"]), 4)
        self.assert_all_refused([(solid + "1,2,3,4,5,5,5,5\n", "pyramid")])

    def test_refusals(self):
        unv = writers.unv(writers.Mesh(1, "quadrilaterals", (100, 100, 1)))
        self.assert_all_refused([
            (b"-1\n2420\n1\npart\n1 0 8\nshifted\n1 0 0\n0 1 0\n0 0 1\n5 0 0\n-1\n" + unv, "dataset 2420"),
            ("NZONE= 2\nIZONE= 1\nNDIME= 2\n", "NZONE"),
            ("MeshVersionFormatted 2\nDimension 2\nTrianglesP3\n0\nEnd\n", "TrianglesP3"),
            ("4 1 0 0 0\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n1 1 tri 1 2 3\n2 1 tri 1 3 4\n", "more cells")])


class TouchingCells(ReadingTest):
    def test_blocks_are_joined_across_rounding_in_any_units(self):
        for scale in (1, 1e-6):
            mesh = self.read(strip((0, scale, 0), (scale * (1 + 1e-7), 2 * scale, 0), (0, scale, 1)))
            self.assertEqual((len(mesh["faces"]), mesh["warnings"]), (8, []))
            self.assertIn("joined at 2 face(s)", mesh["notes"][0])

    def test_what_stays_apart_is_pointed_out(self):
        for text, phrase in ((strip((0, 1, 0), (1, 2, 0.3)), "do not match"),
                             (strip((0, 1, 0), (0.4, 2, 0.3)), "do not match"),
                             (strip((0, 1, 0), (1.001, 2, 0)), "Touching cells = join"),
                             (strip((0, 1, 0), (1, 2, 0)) + "*SURFACE, NAME=A\n1, S2\n", "Touching cells = join")):
            mesh = self.read(text)
            self.assertEqual(len(mesh["faces"]), 8)
            self.assertIn(phrase, mesh["warnings"][0])
        self.assertEqual(self.read(strip((0, 1, 0), (1.1, 2, 0), (2, 3, 1)))["warnings"], [])
        self.assert_all_refused([(strip((0, 1, 0), (0, 1, 0)), "overlap")])


@unittest.skipUnless(shutil.which("gmsh"), "gmsh is not installed")
class WhatGmshWrites(ReadingTest):
    SQUARES = ("Point(1) = {0, 0, 0}; Extrude {2, 0, 0} { Point{1}; Layers{2}; }\n"
               "Extrude {0, 1, 0} { Curve{1}; Layers{1}; RECOMBINE }\n")
    SHAPES = {"triangles": (SQUARES, ""), "quadrilaterals": (SQUARES, "Recombine;"),
              "tetrahedra": (SQUARES + "Extrude {0, 0, 1} { Surface{5}; Layers{1}; }\n", ""),
              "wedges": (SQUARES + "Extrude {0, 0, 1} { Surface{5}; Layers{1}; Recombine; }\n", ""),
              "hexahedra": (SQUARES + "Extrude {0, 0, 1} { Surface{5}; Layers{1}; Recombine; }\n", "Recombine;")}

    def save(self, shape, options, files):
        text, recombine = self.SHAPES[shape]
        groups = ("Physical Surface(4) = {5}; Physical Volume(7) = {1};" if "Surface{5}" in text else
                  "Physical Curve(4) = {1}; Physical Surface(7) = {5};")
        saves = "".join(f'{settings} Save "{name}";\n' for name, settings in files.items())
        (self.directory / "in.geo").write_text(
            f"{text.replace('RECOMBINE', recombine)}{groups}\n{options}\n{saves}")
        subprocess.run(["gmsh", "in.geo", "-parse_and_exit"], cwd=self.directory, check=True, capture_output=True)
        return dict(zip(files, self.read_files([self.directory / name for name in files])))

    def assert_like(self, mesh, plain):
        self.assertEqual((mesh.get("error"), mesh.get("warnings")), (None, []))
        self.assertEqual(places(mesh, "cells", 7), places(plain, "cells", 7))
        self.assertEqual(places(mesh, "faces", 4), places(plain, "faces", 4))
        self.assertEqual(len(mesh["faces"]), len(plain["faces"]))

    def test_versions_orders_and_partitions(self):
        files = {f"{version}-{binary}.msh": f"Mesh.MshFileVersion = {version}; Mesh.Binary = {binary};"
                 for version in (1, 2.2, 3, 4, 4.1) for binary in (0, 1) if version not in (1, 4) or not binary}
        for shape in self.SHAPES:
            plain = self.save(shape, "Mesh 3;", {"plain.msh": ""})["plain.msh"]
            self.assertTrue(places(plain, "faces", 4))
            for options in ("Mesh 3; SetOrder 3;", "Mesh.SecondOrderIncomplete = 1; Mesh 3; SetOrder 4;",
                            "Mesh.SaveParametric = 1; Mesh 3;",
                            "Mesh 3; Mesh.PartitionCreateGhostCells = 1; PartitionMesh 2;"):
                # Gmsh cannot read such files of its other versions itself.
                chosen = {name: settings for name, settings in files.items()
                          if "SetOrder" in options or name[:3] in ("2.2", "4.1")}
                for name, mesh in self.save(shape, options, chosen).items():
                    with self.subTest(shape=shape, options=options, file=name):
                        self.assert_like(mesh, plain)

    def test_nodes_of_second_order_are_kept_in_one_order(self):
        files = {"a.msh": "", "a.vtk": "", "a.inp": "", "a.unv": "",
                 "a.bdf": "Mesh.SaveElementTagType = 2; Mesh.BdfFieldFormat = 2;"}
        for shape in self.SHAPES:
            for incomplete in (0, 1):
                # Gmsh has no valid way to write these complete elements in most formats.
                chosen = files if incomplete else {"a.msh": "", "a.vtk": ""}
                options = f"Mesh.SecondOrderIncomplete = {incomplete}; Mesh 3; SetOrder 2;"
                meshes = self.save(shape, options, chosen)
                for name, mesh in meshes.items():
                    with self.subTest(shape=shape, incomplete=incomplete, file=name):
                        self.assert_like(mesh, meshes["a.msh"])
                        nodes = max((nodes for _, nodes in mesh["elements"]), key=len)
                        parts = BETWEEN[len(nodes)].split()
                        self.assertEqual([rounded(node) for node in nodes[-len(parts):]], [
                            rounded([sum(nodes[int(v)][d] for v in part) / len(part) for d in range(3)])
                            for part in parts])


if __name__ == "__main__":
    unittest.main()
