"""ncfe-tables agrees with the papers as far as doc/papers.md says."""
import json
import math
import os
import subprocess
import unittest

PROGRAM = os.environ["NCFE_TABLES"]


class Tables(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.tables = json.loads(subprocess.check_output([PROGRAM, "--json"]))

    def assert_rows(self, name, tolerances, last_digits=(0, 0)):
        rows = self.tables[name]
        self.assertEqual(len(rows), len(tolerances))
        for row, tolerance in zip(rows, tolerances):
            for ours, paper, digit in zip(row["ours"], row["paper"], last_digits):
                self.assertAlmostEqual(ours, paper, delta=tolerance * paper + digit / 2, msg=(name, row))

    def test_kim_et_al(self):
        for number in (1, 2, 3):
            self.assert_rows(f"kim-{number}", (0.35, 0.2, 0.12, 0.06, 0.06, 0.06))
            for row in self.tables[f"kim-{number}"]:
                n = row["n"]
                self.assertEqual(row["dofs"], (2 * n - 1)**2 if number == 3 else 4 * n * (n + 1))

    def test_every_printed_digit(self):
        self.assert_rows("hu-zhang-1", [0] * 8, (1e-9, 1e-8))
        self.assert_rows("hu-zhang-4", [0] * 6, (1e-9, 1e-8))

    def test_spaces_with_one_mixed_term(self):
        self.assert_rows("hu-zhang-3", [1e-5] + [4e-3] * 5, (1e-9, 1e-8))
        self.assert_rows("hu-zhang-6", (0, 1e-6, 1e-3, 0.16), (1e-12, 1e-10))

    def test_orders_of_even_degrees(self):
        for name, m in (("hu-zhang-2", 4), ("hu-zhang-5", 6)):
            coarse, fine = self.tables[name][3:5]
            for k, order in enumerate((m + 1, m)):
                self.assertAlmostEqual(math.log2(coarse["ours"][k] / fine["ours"][k]), order, delta=0.15)
                self.assertTrue(2 < fine["paper"][k] / fine["ours"][k] < 8)

    def test_text(self):
        text = subprocess.check_output([PROGRAM, "hu-zhang"], text=True)
        self.assertIn("1.720898e-01", text)
        self.assertNotIn("kim", text)
        self.assertEqual(subprocess.run([PROGRAM, "zhang"], capture_output=True).returncode, 2)


if __name__ == "__main__":
    unittest.main()
