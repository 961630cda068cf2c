"""Files that are cut, or that announce too much, are refused under a cap on memory."""
import struct
import unittest
import zlib

from reading import ReadingTest, mesh_writers as writers

SQUARE = "*NODE, NSET=N\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n*ELEMENT, TYPE=CPS4, ELSET=E\n1,1,2,3,4\n"
HUGE = 4000000000


class DamagedFiles(ReadingTest):
    def test_cut_files_never_give_another_mesh(self):
        for name, variants in writers.WRITERS.items():
            for variant, write in variants.items():
                mesh = writers.Mesh(3, "quadrilaterals", (2, 2, 1))
                mesh.as_typed = lambda lines, **options: ("\n".join(lines) + "\n").encode()
                content = write(mesh)
                # A cut in the last number cannot be told from a missing line end.
                lengths = range(0, len(content) - 12, 1 + len(content) // 300)
                whole, *parts = self.read_all([content] + [content[:length] for length in lengths])
                for length, part in zip(lengths, parts):
                    with self.subTest(format=name, variant=variant, length=length):
                        if "error" in part:
                            self.assertRegex(part["error"], "^Cannot (read|use) ")
                        elif part != whole:
                            # These formats may end before their groups.
                            self.assertIn(name, ("Abaqus", "VTK", "UNV", "SU2"))
                            self.assertEqual(len(part["cells"]), len(whole["cells"]))

    def test_a_cut_between_the_elements_of_a_flat_abaqus_file_is_pointed_out(self):
        mesh = self.read(SQUARE.replace("*ELEMENT", "5,2,0\n6,2,1\n*ELEMENT"))
        self.assertIn("Check that the file is whole", mesh["warnings"][0])

    def test_counts_beyond_the_content(self):
        vtk = "# vtk DataFile Version 3.0\nt\n{}\nDATASET UNSTRUCTURED_GRID\nPOINTS {} double\n0 0 0\n"
        self.assert_all_refused([(content, "ends too early") for content in (
            f"{HUGE} {HUGE} 0 0 0\n1 0 0 0\n",
            f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{HUGE}\n1 0 0 0\n",
            f"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 1\n2 1 0 {HUGE}\n1\n",
            vtk.format("ASCII", HUGE), vtk.format("BINARY", 2**62),
            f"MFEM mesh v1.0\ndimension\n2\nelements\n{HUGE}\n1 3 0 1 2 3\n",
            f"MeshVersionFormatted 2\nDimension 2\nVertices\n{HUGE}\n0 0 0\n",
            f"NDIME= 2\nNPOIN= {HUGE}\n0 0\n",
            f"-1\n2412\n1 94 1 1 7 {HUGE}\n1 2 3 4\n-1\n",
            writers.exodus(writers.Mesh(1), num_nodes=2**27))])

    def test_expansion_beyond_the_limit(self):
        def vtu(header, data):
            return (b'<VTKFile type="UnstructuredGrid" compressor="vtkZLibDataCompressor"><UnstructuredGrid>'
                    b'<Piece NumberOfPoints="1" NumberOfCells="0"><Points>'
                    b'<DataArray type="Float64" format="appended" offset="0"/></Points></Piece></UnstructuredGrid>'
                    b'<AppendedData encoding="raw">_' + struct.pack(f"<{len(header)}I", *header) + data)

        zeros = zlib.compress(bytes(10**7))
        doubling = "".join(f"*ELSET, ELSET=S{k + 1}\nS{k}, S{k}\n" for k in range(60))
        self.assert_all_refused([(content, "beyond the limit") for content in (
            vtu([1, HUGE, 0, 1], b"x"), vtu([200, 10**7, 0, *[len(zeros)] * 200], zeros * 200),
            SQUARE + "*NODE\n2000000001,5,5\n*NGEN\n4,2000000001\n",
            SQUARE + "*ELGEN\n1,2000,1,1,2000,1,1,2000,1,1\n",
            SQUARE + "*NCOPY, OLD SET=N, CHANGE NUMBER=4, SHIFT, MULTIPLE=100000000\n1,0,0\n",
            SQUARE + "*ELSET, ELSET=S0\n1\n" + doubling)])

    def test_a_range_may_be_wider_than_the_mesh(self):
        self.assertEqual(self.read(SQUARE + f"*ELSET, ELSET=ALL, GENERATE\n1, {HUGE}\n")["cells"],
                         [[[0.5, 0.5], 0, "ALL", "E"]])

    def test_large_files_are_refused_before_they_are_read(self):
        paths = [self.directory / name for name in ("mesh", "no mesh")]
        for path, start, size in zip(paths, (SQUARE, "words"), (10**12, 4 * 10**8)):
            with path.open("w") as file:
                file.write(start)
                file.truncate(size)
        oversized, junk = self.read_files(paths)
        self.assertIn("a quarter of the memory", oversized["error"])
        self.assertIn("no mesh file", junk["error"])

    def test_what_is_no_mesh(self):
        self.assert_all_refused([
            ("", "empty"), ("$meshformat\n;\nPoint(1) = {0, 0, 0};\n", "no mesh file"),
            (b"\x1f\x8b\x08\0\0\0", "Unpack it"), ("*INCLUDE, INPUT=3.mesh\n", "include itself"),
            ("*INCLUDE, INPUT=missing.inp\n", "missing.inp"),
            ("*NODE\n1, \x1b[2J, 0\n", "'?[2J'"),
            ('<!DOCTYPE a [<!ENTITY e "e">]><VTKFile/>', "XML"),
            ('<VTKFile type="PolyData"></VTKFile>', "PolyData"),
            (writers.netcdf({"time": 1}, [("t", ["time"], "d", [1.0], {})]) + bytes(5000), "no Exodus II mesh")])


if __name__ == "__main__":
    unittest.main()
