"""Bad input gives status 2 and one message, and earlier results stay."""
import unittest

from harness import SMOOTH, ApplicationTest, write_mesh

BAD_SETTINGS = [
    (["Mesh/File", "nothing.msh"], "Mesh/File=nothing.msh"),
    (["Did you mean 'Mesh/Refinements'"], "Mesh/Refinments=2"),
    (["Did you mean 'Discretization/Element'"], "Element=FE_DSSY"),
    (["Mesh/Refinements", "'-1'"], "Mesh/Refinements=-1"),
    (["Mesh/Refinements", "memory"], "Mesh/Refinements=40"),
    (["Mesh/Cycles", "'two'"], "Mesh/Cycles=two"),
    (["one of auto, direct"], "Solver/Type=fast"),
    (["Dimension"], "Dimension=4"),
    (["Did you mean FE_RotatedQ1?"], "Discretization/Element=FE_RotatedQ2"),
    (["does not suit"], "Discretization/Element=FE_DGQ(1)"),
    (["FE_Q(k)"], "Discretization/Element=FE_Q(0)"),
    (["loses rank"], "Discretization/Quadrature=gauss(1)"),
    (["Problem/Source", "sin(x"], "Problem/Source=sin(x"),
    (["Problem/Diffusion", "positive", " at ("], "Problem/Diffusion=0.9 - x*y"),
    (["positive definite"], "Problem/Diffusion=1, 2; 2, 1"),
    (["not symmetric"], "Problem/Diffusion=1, 0.1; 0, 1"),
    (["decimals"], "Problem/Diffusion=1,5"),
    (["no boundary id '7'", "0, 1, 2, 3"], "Boundary 1/Ids=0, 1, 2, 3, 7"),
    (["No condition", "id 2, 3"], "Boundary 1/Ids=0, 1"),
    (["already has a condition"], "Boundary 1/Ids=all", "Boundary 2/Ids=1"),
    (["Type = robin"], "Boundary 1/Coefficient=2"),
]

# These are NaN only in one corner, which one rank owns.
CORNER = "sqrt(1.9 - x - y)"
BAD_DATA = [
    (["Problem/Source", "NaN"], f"Problem/Source={CORNER}"),
    (["Problem/Reaction", "NaN"], f"Problem/Reaction={CORNER}"),
    (["Boundary 1/Value", "NaN"], f"Boundary 1/Value={CORNER}"),
    (["Boundary 1/Coefficient", "NaN"], "Boundary 1/Type=robin", f"Boundary 1/Coefficient={CORNER}"),
    (["Problem/Exact solution", "NaN"], f"Problem/Exact solution={CORNER}",
     "Problem/Source=0", "Boundary 1/Value=0"),
]


class BadInput(ApplicationTest):
    def snapshot(self):
        return {path.name: path.read_bytes() for path in self.output.iterdir()}

    def test_settings_leave_earlier_results(self):
        self.solve(SMOOTH)
        before = self.snapshot()
        for phrases, *settings in BAD_SETTINGS:
            self.assert_refused(phrases, *settings)
        for phrases, *settings in BAD_DATA:
            self.assert_refused(phrases, *settings, ranks=3)
        self.assertEqual(self.snapshot(), before)

    def test_finished_cycles_stay(self):
        # The first mesh has no quadrature point this close to the corner.
        self.assert_refused(["NaN"], "Problem/Source=sqrt(x + y - 0.2)",
                            "Mesh/Refinements=0", "Mesh/Cycles=3")
        self.assertEqual(len(self.cycles()), 1)

    def test_parameter_files(self):
        for text, phrases in (
                ("subsection Mesh\n\nset Cycle = 2\nend", ["line 3", "'Mesh/Cycles'"]),
                ("subsection Solvers\nend", ["line 1", "'Solver'"]),
                ("subsection Mesh\nset Cycles = 2", ["line 1", "no 'end'"]),
                ("\n", ["is empty"]),
                ("Dimension = 2", ["line 1", "begins with set"]),
                ("include bad.prm", ["includes itself"]),
                ("subsection Problem\nset Source = 1/0\nend", ["line 2", "infinite"])):
            (self.directory / "bad.prm").write_text(text)
            self.assert_refused(["bad.prm", *phrases], arguments=["bad.prm"])

    def test_arguments(self):
        (self.directory / "file").touch()
        for arguments, phrase in ((["missing.prm"], "missing.prm"),
                                  (["--outptu", "a"], "Did you mean --output"),
                                  (["--set"], "needs a value"),
                                  (["--set", "Mesh/Cycles"], "has no value"),
                                  (["--output", "file/a"], "writable")):
            self.assert_refused([phrase], arguments=arguments)

    def test_bad_cells(self):
        for corner in (0.45, 0.5):
            write_mesh(self.directory / "dart.inp",
                       [(0, 0), (1, 0), (corner, corner), (0, 1)], [range(4)])
            self.assert_refused(["dart.inp", "not convex", f"({corner}, {corner})"],
                                "Mesh/File=dart.inp", ranks=2)

    def test_solver_failure_has_status_1(self):
        for setting in ("Solver/Max iterations=2", "Solver/Tolerance=1e-30"):
            self.assert_refused(["Solver/Tolerance"], SMOOTH, "Mesh/Refinements=6",
                                "Solver/Type=iterative", setting, status=1, ranks=2)


if __name__ == "__main__":
    unittest.main()
