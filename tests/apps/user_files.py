"""Files as editors and mesh generators save them give the same result as clean ones."""
import pathlib
import re
import shutil
import subprocess
import unittest

from harness import QUIET, ApplicationTest, element

MESHES = pathlib.Path(__file__).resolve().parent / "meshes"

# With zero data, the square of the L2 "error" is the integral of the square of the "solution".
AREA = ("Problem/Exact solution=1", "Boundary 1/Value=0", QUIET)

# u = x has these data only if the ids are right: 1 on the left of plate.geo, 2 on its right, 3 elsewhere.
BY_IDS = ("Problem/Exact solution=x", "Boundary 1/Ids=1", "Boundary 1/Value=0", "Boundary 2/Ids=2",
          "Boundary 2/Type=neumann", "Boundary 2/Value=1", "Boundary 3/Ids=3", QUIET)

PARAMETERS = """# W\u00e4rme in \u00b0C
subsection Mesh
  set Lower corner = -1, 0
  set Family = trapezoid
  set Refinements = auto
end
subsection Discretization
  set Element = FE_HuZhang(2)
  set Quadrature = gauss(4)
end
subsection Problem
  set Exact solution = sin(pi*x) - y^3
end
subsection Output
  set Graphics = false
end
"""


class ParameterFiles(ApplicationTest):
    def solve_bytes(self, content):
        (self.directory / "in.prm").write_bytes(content)
        return self.solve(arguments=["in.prm"])

    def test_encodings_and_spellings(self):
        clean = self.solve_bytes(PARAMETERS.encode())
        typed = PARAMETERS
        for word in ("trapezoid", "auto", "FE_HuZhang", "gauss", "false"):
            typed = typed.replace(word, word.upper())
        for content in (PARAMETERS.replace("\n", "\r\n").encode("utf-8-sig"),
                        PARAMETERS.replace("\n", "\r\n").encode("utf-16"),
                        PARAMETERS.encode("utf-16-be"),
                        PARAMETERS.encode("latin-1"),
                        PARAMETERS.replace(" ", "\t").strip().encode(),
                        PARAMETERS.replace("-", "\u2212").replace("^", "**").replace("pi", "Pi").encode(),
                        typed.encode()):
            with self.subTest(content=content):
                self.assert_same_errors(clean, self.solve_bytes(content), 1e-12)

    def test_paths_with_spaces_and_accents(self):
        folder = self.directory / "mes donn\u00e9es"
        folder.mkdir()
        shutil.copy(MESHES / "meshio.vtk", folder / "pi\u00e8ce 1.VTK")
        self.output = folder / "r\u00e9sultats"
        for encoding in ("utf-8", "latin-1", "utf-16"):
            (folder / "a b.prm").write_text("subsection Mesh\nset File = pi\u00e8ce 1.VTK\nend", encoding)
            self.assert_exact(self.solve(*BY_IDS, arguments=[folder / "a b.prm", "--output", self.output]))

    def test_decimal_commas_are_named(self):
        for setting in ("Mesh/Distortion=0,1", "Problem/Source=0,5*x", "Mesh/Upper corner=1,5, 2,5"):
            self.assert_refused(["decimals with a point"], setting)
        self.program = "NCFE_FLOW"
        self.assert_refused(["decimals with a point"], "Problem/Source=0,5")

    def test_limits(self):
        self.assert_refused(["the limit is 4000"], "Problem/Source=" + "x+" * 2000 + "1")
        self.assert_exact(self.solve("Problem/Exact solution=" + "-(" * 1300 + "x" + ")" * 1300, "Mesh/Refinements=1"))
        self.assert_refused(["30"], element("FE_HuZhang(31)"))
        self.assert_refused(["memory"], "Mesh/Subdivisions=100000")


class MeshFiles(ApplicationTest):
    def assert_plate(self, file, has_ids=True):
        self.assert_close(self.solve(f"Mesh/File={file}", *AREA)[0]["errors"]["L2"] ** 2, 2.5, 1e-6)
        if has_ids:
            self.assert_exact(self.solve(f"Mesh/File={file}", *BY_IDS))

    def run_gmsh(self, name, *options, geometry=None):
        if not shutil.which("gmsh"):
            self.skipTest("gmsh is not installed")
        (self.directory / "in.geo").write_text(geometry or (MESHES / "plate.geo").read_text())
        subprocess.run(["gmsh", "in.geo", "-2", "-o", name, *options], cwd=self.directory, check=True,
                       capture_output=True)
        return self.directory / name

    def test_what_gmsh_writes(self):
        for version in ("msh22", "msh41"):
            for more in ([], ["-bin"], ["-order", "2"], ["-part", "2"]):
                with self.subTest(version=version, options=more):
                    self.assert_plate(self.run_gmsh("plate.MSH", "-format", version, *more))
        for name, *more in (["plate.vtk"], ["plate.vtk", "-bin", "-order", "2"]):
            with self.subTest(name=name, options=more):
                self.assert_plate(self.run_gmsh(name, *more))
        unnamed = re.sub(r'"[a-z ]+", ', "", (MESHES / "plate.geo").read_text())
        for name in ("plate.inp", "plate.unv"):
            for order in "12":
                with self.subTest(name=name, order=order):
                    self.assert_plate(self.run_gmsh(name, "-order", order, geometry=unnamed))

    def test_no_groups_clockwise_and_lifted(self):
        geometry = (MESHES / "plate.geo").read_text().split("Physical")[0]
        geometry += "Translate {0, 0, 7} { Surface{1}; }\nReverseMesh Surface{1};\nPoint(9) = {5, 5, 5};\n"
        for name in ("plate.msh", "plate.vtk", "plate.inp", "plate.unv"):
            with self.subTest(name=name):
                self.assert_plate(self.run_gmsh(name, geometry=geometry), has_ids=False)

    def test_what_meshio_and_vtk_write(self):
        files = [file for file in MESHES.iterdir() if file.suffix not in (".geo", ".md")]
        self.assertGreaterEqual(len(files), 6)
        for file in files:
            with self.subTest(file=file.name):
                self.assert_plate(file, has_ids=file.suffix != ".inp")

    def test_windows_line_ends(self):
        for file in (self.run_gmsh("plate.msh"), self.run_gmsh("plate.vtk")):
            file.write_bytes(file.read_text().replace("\n", "\r\n").encode("utf-8-sig"))
            self.assert_plate(file)

    def test_truncated_files(self):
        for name, *more in (["a.msh"], ["b.msh", "-bin"], ["c.vtk"], ["d.vtk", "-bin"], ["e.unv"], ["f.inp"]):
            file = self.run_gmsh(name, *more)
            content = file.read_bytes()
            for share, ranks in ((0, 1), (0.3, 1), (0.5 if name == "f.inp" else 0.8, 2)):
                with self.subTest(name=name, share=share):
                    file.write_bytes(content[:int(share * len(content))])
                    self.assert_refused([name], f"Mesh/File={name}", ranks=ranks)


if __name__ == "__main__":
    unittest.main()
