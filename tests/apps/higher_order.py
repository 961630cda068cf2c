"""The piecewise P2 and Hu-Zhang elements in ncfe-elliptic."""
import math
import unittest

from harness import EXAMPLES, SMOOTH, ApplicationTest, element, write_mesh

HU_ZHANG = "Problem/Exact solution=16*(x - x^6)*(y - y^2)"
QUINTIC = "(x^3 - y^4 + x^2*y^3)"
HANGING = "Mesh/Refine where=sin(23*x + 31*y*y)"
MIXED = ("Boundary 1/Ids=0", "Boundary 2/Ids=1, 2", "Boundary 2/Type=robin",
         "Boundary 3/Ids=3", "Boundary 3/Type=neumann")

# From an independent implementation: L2 and H1 on squares, then on trapezoids.
REGRESSION = {
    "FE_HuZhang(2)": (1.162203e-2, 3.148533e-1, 1.302793e-2, 3.593806e-1),
    "FE_HuZhangMoment(2)": (1.160989e-2, 3.151339e-1, 1.296060e-2, 3.568417e-1),
    "FE_HuZhang(3)": (4.151734e-3, 1.289529e-1, 4.850431e-3, 1.478444e-1),
    "FE_HuZhangMoment(3)": (4.188053e-3, 1.276667e-1, 4.764938e-3, 1.424112e-1),
    "FE_HuZhangPointParametric(3)": (4.165329e-3, 1.261691e-1),
    "FE_HuZhang(4)": (3.659658e-4, 1.328454e-2, 3.919437e-4, 1.476474e-2),
    "FE_HuZhangMoment(4)": (3.614357e-4, 1.267105e-2, 3.859728e-4, 1.399547e-2),
    "FE_HuZhang(5)": (1.758295e-5, 8.939409e-4, 1.993034e-5, 1.031447e-3),
    "FE_HuZhangMoment(5)": (1.740162e-5, 8.831541e-4, 1.874002e-5, 9.918673e-4),
    "FE_HuZhang(6)": (5.894466e-7, 3.446419e-5, 6.171546e-7, 3.703350e-5),
    "FE_HuZhang(7)": (1.054663e-8, 7.327304e-7, 1.160852e-8, 8.429381e-7),
}
KIM_REGRESSION = {
    "robin": (1.907352e-4, 2.268450e-2, 2.381481e-4, 2.732834e-2),
    "neumann": (1.908628e-4, 2.268394e-2, 2.383318e-4, 2.732897e-2),
    "dirichlet": (1.978080e-4, 2.423326e-2, 2.457752e-4, 2.906763e-2),
}


def polynomial(degree):
    return f"Problem/Exact solution=(0.3 + x - 0.8*y)^{degree} + y"


def nonparametric(degrees):
    for m in degrees:
        yield f"FE_HuZhang({m})", m
        yield f"FE_HuZhangMoment({m})", m
    yield "FE_PiecewiseP2", 2
    yield "FE_PiecewiseP2Conforming", 2


class HigherOrder(ApplicationTest):
    def assert_regression(self, expected, tolerance, *settings):
        for family, values in (("uniform", expected[:2]), ("trapezoid", expected[2:])):
            if values:
                errors = self.solve(f"Mesh/Family={family}", *settings)[0]["errors"]
                for norm, value in zip(("L2", "H1"), values):
                    self.assertAlmostEqual(errors[norm] / value, 1, delta=tolerance, msg=settings)

    def test_regression_values_of_hu_zhang(self):
        for name, expected in REGRESSION.items():
            self.assert_regression(expected, 1e-4, element(name), HU_ZHANG, "Mesh/Refinements=2")
            if "Parametric" not in name:
                self.assert_regression(expected[:2], 1e-4, element(name.replace("(", "Parametric(")),
                                       HU_ZHANG, "Mesh/Refinements=2")

    def test_regression_values_of_piecewise_p2(self):
        for kind, expected in KIM_REGRESSION.items():
            wave = "sin" if kind == "dirichlet" else "cos"
            self.assert_regression(
                expected, 1e-3, element("FE_PiecewiseP2"), f"Boundary 1/Type={kind}", "Problem/Reaction=1",
                f"Problem/Exact solution={wave}(2*pi*x)*{wave}(2*pi*y)*{QUINTIC}")

    def test_polynomials_with_hanging_nodes(self):
        for name, m in nonparametric(range(1, 8)):
            for family, ranks in (("random", 1 + m % 3), ("trapezoid", 1)):
                with self.subTest(name=name, family=family):
                    self.assert_exact(self.solve(element(name), polynomial(m), HANGING, *MIXED,
                                                 f"Mesh/Family={family}", "Mesh/Refinements=2", ranks=ranks))

    def test_degree_ten(self):
        for name in ("FE_HuZhang(10)", "FE_HuZhangMoment(10)", "FE_HuZhang_XmY(9)"):
            self.assert_exact(self.solve(element(name), polynomial(9), HANGING, *MIXED,
                                         "Mesh/Family=random", "Mesh/Refinements=2"))

    def test_mapped_elements_on_parallelograms(self):
        for name in ("FE_HuZhangParametric(3)", "FE_HuZhangMomentParametric(4)",
                     "FE_HuZhangPointParametric(3)", "FE_HuZhangPointParametric(5)"):
            self.assert_exact(self.solve(element(name), polynomial(3), HANGING, *MIXED, "Mesh/Refinements=2"))
        self.solve(element("FE_HuZhangParametric(3)"), "Mesh/Family=random")
        self.assertIn("Use FE_HuZhang or", self.stderr)

    def test_orders(self):
        for name, m in nonparametric(range(1, 8)):
            for settings in (["Mesh/Family=random"], ["Mesh/Family=trapezoid"],
                             ["Mesh/Family=trapezoid", "Mesh/Refine where=x - 0.5"]):
                # The highest degrees reach rounding errors on 32 x 32 cells.
                steps = 2 if m < 6 else 1
                coarse, *_, fine = (cycle["errors"] for cycle in self.solve(
                    element(name), "Problem/Exact solution=sin(7*x + 1)*cos(5*y)", f"Mesh/Cycles={steps + 1}",
                    f"Mesh/Refinements={4 if m < 3 else 3}", "Output/Graphics=false", *settings))
                for norm, order in (("H1", m), ("L2", m + 1)):
                    self.assertGreater(math.log2(coarse[norm] / fine[norm]) / steps, order - 0.2,
                                       (name, settings, norm))

    def test_periodic_and_floating(self):
        periodic = ("Problem/Exact solution=sin(2*pi*x + 1)*cos(2*pi*y)", "Mesh/Family=random",
                    "Boundary 1/Ids=0, 1", "Boundary 1/Type=periodic", "Boundary 2/Ids=2, 3",
                    "Boundary 2/Type=neumann", "Mesh/Refinements=3", "Mesh/Cycles=2")
        for name, m in nonparametric((2, 3, 4)):
            for more in ([], ["Mesh/Refine where=0.2 - x"]):
                serial = self.solve(element(name), *periodic, *more, "Solver/Type=direct")
                order = math.log2(serial[0]["errors"]["H1"] / serial[1]["errors"]["H1"])
                self.assertGreater(order, m - 0.3, (name, more))
                parallel = self.solve(element(name), *periodic, *more, "Solver/Type=iterative", ranks=3)
                self.assert_same_errors(serial, parallel, 1e-6)

    def test_periodic_sides_of_an_unstructured_mesh(self):
        write_mesh(self.directory / "turned.inp",
                   [(0, 0), (1, 0), (1, 1), (0, 1), (0.3, 0.3), (0.7, 0.3), (0.7, 0.7), (0.3, 0.7)],
                   [(0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7), (4, 5, 6, 7)],
                   [(1, 0, 3), (2, 1, 2)])
        for name in ("FE_HuZhang(3)", "FE_HuZhangMoment(3)"):
            self.assert_exact(self.solve(
                element(name), "Mesh/File=turned.inp", "Mesh/Refinements=1", "Mesh/Refine where=0.2 - x",
                "Problem/Exact solution=y^3 - y", "Boundary 1/Ids=1, 2", "Boundary 1/Type=periodic",
                "Boundary 2/Ids=0"))

    def test_adaptivity_restores_the_order(self):
        for name, m in (("FE_PiecewiseP2", 2), ("FE_HuZhang(3)", 3), ("FE_HuZhangMoment(2)", 2)):
            cycles = self.solve(element(name), "Mesh/Cycles=19", "Output/Graphics=false",
                                arguments=[EXAMPLES / "l-shape.prm"], ranks=2)
            early, late = cycles[-7], cycles[-1]
            slope = (math.log(late["errors"]["H1"] / early["errors"]["H1"])
                     / math.log(late["dofs"] / early["dofs"]))
            self.assertLess(slope, -0.9 * m / 2, name)
            ratios = [c["quantities"]["estimate"] / c["errors"]["H1"] for c in cycles[4:]]
            self.assertLess(max(ratios) / min(ratios), 2, name)

    def test_eigenvalues(self):
        for name in ("FE_PiecewiseP2", "FE_HuZhang(3)", "FE_HuZhangMoment(4)"):
            found = self.solve(element(name), "Problem/Eigenvalues=2", "Mesh/Family=random",
                               "Boundary 1/Type=neumann")[0]["quantities"]
            self.assertAlmostEqual(found["lambda_1"], 0, delta=1e-8)
            self.assertAlmostEqual(found["lambda_2"], math.pi**2, delta=1e-3)

    def test_rules(self):
        piecewise = element("FE_PiecewiseP2")
        self.assert_refused(["between the diagonals", "crisscross"], piecewise,
                            "Discretization/Quadrature=gauss(4)")
        self.assert_refused(["gauss(n) with n from 5"], element("FE_HuZhang(4)"),
                            "Discretization/Quadrature=gauss(4)")
        self.assert_exact(self.solve(piecewise, polynomial(2), "Mesh/Family=random",
                                     "Discretization/Quadrature=crisscross(2)"))
        self.assert_optimal_orders(self.solve(SMOOTH, "Mesh/Family=random", "Mesh/Cycles=2", "Mesh/Refinements=5",
                                              "Discretization/Quadrature=crisscross(3)"))

    def test_cell_too_distorted(self):
        write_mesh(self.directory / "flat.inp", [(0, 0), (4, 0), (2.42, 1.62), (0, 4)], [(0, 1, 2, 3)])
        self.assert_refused(["(1.605, 1.405)", "lower the degree"], element("FE_HuZhang(10)"),
                            "Mesh/File=flat.inp", ranks=2)


if __name__ == "__main__":
    unittest.main()
