"""Mesh files as users have them. The values are closed forms, and what the same cells give from a plain UCD file."""
import math
import unittest

from harness import CASES, QUIET, ApplicationTest

PLATE = 5 * math.pi**2 / 16
SHIFTED_PLATE = 1 / 4 + (math.pi / math.log(2))**2 + math.pi**2
SQUARE = math.pi**2 / 4

# By folder: the lowest eigenvalue, and that of the clean file, which may differ from file to file.
FOLDERS = {
    "abaqus-instances": (SHIFTED_PLATE, 30.6330), "abaqus-keywords": (SHIFTED_PLATE, 30.6330),
    "abaqus-sc8r": (21 * math.pi**2 / 4, 51.6552), "abaqus-set-scope": (SQUARE, 2.46839),
    "abaqus-syntax": (PLATE, 3.08287), "exodus": (PLATE, 3.08435), "gmsh-comments": (PLATE, 3.08436),
    "gmsh-overlapping-groups": (math.pi**2 / 2, 4.93480), "gmsh-partitioned": (PLATE, 3.08481),
    "medit": (PLATE, {"gmsh.mesh": 3.08436, "meshio.mesh": 3.08435}), "mfem": (PLATE, 3.08435),
    "msh-meshio": (PLATE, 3.08435), "msh-tag-zero": (SQUARE, 2.46839), "nastran": (PLATE, 3.08436),
    "su2": (PLATE, 3.08436), "tetrahedra": (PLATE, 3.08280),
    "triangles": (PLATE, {"leftover.msh": 3.08474, "triangles.msh": 3.08496}), "unv-groups": (PLATE, 3.08435),
    "vtk-extra-data": (PLATE, 3.08435), "vtk-unsigned-char": (PLATE, 3.08435), "vtu": (PLATE, 3.08435)}


class MeshCases(ApplicationTest):
    def test_eigenvalues(self):
        for name, (exact, clean) in FOLDERS.items():
            folder = CASES / f"mesh-{name}"
            for file in sorted(set(folder.iterdir()) - {folder / "case.prm", folder / "included.txt"}):
                for ranks in (1, 3):
                    with self.subTest(file=f"{name}/{file.name}", ranks=ranks):
                        run = self.launch(f"Mesh/File={file}", QUIET, arguments=[folder / "case.prm"], ranks=ranks)
                        value = self.cycles()[0]["quantities"]["lambda_1"]
                        self.assert_close(value, exact, 4e-3)
                        self.assert_close(value, clean[file.name] if isinstance(clean, dict) else clean, 2e-6)
                        self.assertEqual(run.stderr, "")
                        self.assertEqual("are split into" in run.stdout, name in ("tetrahedra", "triangles"))

    def test_each_element_has_its_own_physical_tag(self):
        self.program = "NCFE_ELASTICITY"
        for ranks in (1, 3):
            cycle = self.solve(arguments=[CASES / "mesh-msh-gridout/case.prm"], ranks=ranks)[0]
            self.assert_close(cycle["quantities"]["displacement_x_1"], 1.25, 1e-8)

    def test_a_script_is_no_mesh(self):
        for ranks in (1, 3):
            self.assert_refused(["no mesh file"], arguments=[CASES / "mesh-gmsh-script/case.prm"], ranks=ranks)


if __name__ == "__main__":
    unittest.main()
