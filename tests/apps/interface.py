"""Options, parameter files, result files, warnings, ranks and memory."""
import os
import resource
import unittest
from xml.etree import ElementTree

from harness import EXAMPLES, LINEAR, SMOOTH, ApplicationTest

PLATE = [EXAMPLES / "plate-with-hole.prm"]


class Interface(ApplicationTest):
    def test_example_converges_with_simd_assembly(self):
        printed = self.launch(arguments=PLATE, ranks=2).stdout
        self.assertIn("SIMD", printed)
        cycles = self.cycles()
        self.assert_optimal_orders(cycles)
        self.assertEqual([c["cells"] for c in cycles], [105 * 4**k for k in range(5)])
        self.assertEqual(list(cycles[0]["seconds"]), ["setup", "assembly", "solve", "total"])
        self.assertLess(cycles[-1]["iterations"], 100)

        # Each cell has its own four nodes, so that jumps show.
        record = ElementTree.parse(self.output / "solution-00.pvtu")
        pieces = [ElementTree.parse(self.output / piece.get("Source")).find(".//Piece")
                  for piece in record.iter("Piece")]
        self.assertEqual(sum(int(p.get("NumberOfPoints")) for p in pieces), 4 * 105)

    def test_ranks_agree_on_random_meshes(self):
        settings = (SMOOTH, "Mesh/Family=random", "Mesh/Cycles=2", "Mesh/Subdivisions=2, 1")
        serial = self.solve(*settings)
        for ranks in (2, 3):
            self.assert_same_errors(serial, self.solve(*settings, ranks=ranks))
        self.assertNotEqual(serial[0]["errors"], self.solve(*settings, "Mesh/Seed=2")[0]["errors"])

    def test_every_listed_element_solves(self):
        listing = self.launch(arguments=["--list-elements"]).stdout
        names = [line.split()[0].replace("(k)", "(2)") for line in listing.splitlines()]
        self.assertGreaterEqual(len(names), 10)
        for name in names:
            self.assert_exact(self.solve(LINEAR, f"Discretization/Element={name}"))
            self.assertEqual(self.stderr, "")

    def test_mapped_elements_draw_one_warning(self):
        for element, family, count in (("FE_RotatedQ1Parametric", "random", 1),
                                       ("FE_RannacherTurek", "trapezoid", 1),
                                       ("FE_DSSYParametric(1)", "smooth", 0),
                                       ("FE_DSSY", "random", 0)):
            self.solve(f"Discretization/Element={element}", f"Mesh/Family={family}",
                       "Mesh/Cycles=2")
            self.assertEqual(self.stderr.count("loses order"), count, element)

    def test_written_parameters_repeat_the_run(self):
        first = self.solve("Mesh/Cycles=1", arguments=PLATE)
        self.assert_same_errors(first, self.solve(arguments=["output/parameters-used.prm"]))

        defaults = self.launch(arguments=["--print-parameters"]).stdout
        (self.directory / "defaults.prm").write_text(defaults)
        cycle, = self.solve(arguments=["defaults.prm"])
        self.assertEqual(cycle["cells"], 256)
        self.assertNotIn("errors", cycle)

    def test_parameter_files_as_editors_save_them(self):
        (self.directory / "in put").mkdir()
        (self.directory / "in put/mesh.prm").write_text("set Family = Random")
        (self.directory / "in put/main.prm").write_bytes(
            "\ufeff# κ = 1\r\nsubsection  Mesh \r\n\tinclude mesh.prm\r\nend\r\n"
            "subsection Problem # data\r\n  set Exact solution = x + \\\r\n 2*y\r\nEND".encode())
        self.assert_exact(self.solve(arguments=["in put/main.prm"]))

    def test_help_and_version_write_nothing(self):
        self.assertIn("--print-parameters", self.launch(arguments=["--help"]).stdout)
        self.assertRegex(self.launch(arguments=["--version"]).stdout, r"ncfe-elliptic \d+\.\d+")
        self.assertEqual(list(self.directory.iterdir()), [])

    @unittest.skipIf("NCFE_SANITIZED" in os.environ, "the sanitizers take memory")
    def test_a_million_dofs_fit_into_memory(self):
        cycle, = self.solve(LINEAR, "Mesh/Family=random", "Mesh/Subdivisions=23",
                            "Mesh/Refinements=5")
        self.assertGreater(cycle["dofs"], 1e6)
        self.assertLess(cycle["errors"]["H1"], 1e-7)
        self.assertLess(1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, 1.5e9)


if __name__ == "__main__":
    unittest.main()
