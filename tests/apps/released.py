"""The first release wrote the results in released/version-1, and all parameter files there but one."""
import json
import unittest

from harness import CASES, QUIET, ApplicationTest

SAMPLES = CASES.parent / "released/version-1"


class Released(ApplicationTest):
    def test_parameter_files_give_the_stored_keys_and_numbers(self):
        for name in ("elliptic", "plate", "flow", "elasticity", "bricks"):
            self.program = "NCFE_" + name.replace("bricks", "elasticity").upper()
            stored = json.loads((SAMPLES / f"{name}.json").read_text())["cycles"]
            cycles = self.solve(QUIET, arguments=[SAMPLES / f"{name}.prm"])
            self.assertEqual((len(cycles), self.stderr), (len(stored), ""))
            for old, new in zip(stored, cycles):
                self.assertLessEqual(set(old), set(new))
                self.assertLessEqual(set(old["seconds"]), set(new["seconds"]))
                self.assertEqual((new["cells"], new["dofs"]), (old["cells"], old["dofs"]))
                for group in ("errors", "quantities"):
                    for key, value in old.get(group, {}).items():
                        self.assertAlmostEqual(new[group][key], value, delta=1e-8 * abs(value) + 1e-12, msg=key)


if __name__ == "__main__":
    unittest.main()
