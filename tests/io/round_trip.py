"""Random meshes in each format come back with their cells, faces and ids."""
import itertools
import unittest

from reading import ReadingTest, mesh_writers as writers, rounded


def mean(points):
    return [sum(column) / len(points) for column in zip(*points)]


def piece_centers(mesh, shape, corners):
    """A piece has the centers of the edges, faces and cell at one corner, and that corner."""
    faces = [] if shape == "line" else [set(side) for side in writers.sides(writers.ABAQUS_SIDES, shape, corners)]
    parts = {frozenset(part) for part in [corners, *faces, *([v] for v in corners)]}
    parts |= {frozenset(a & b) for a, b in itertools.combinations(faces, 2) if a & b}
    return [mean([mean([mesh.nodes[w] for w in part]) for part in parts if v in part]) for v in corners]


def expected(mesh, elements, has_ids=True):
    is_split = any(shape not in ("quad", "hex") for shape, _, _ in mesh.cells)
    return sorted((rounded(center[:mesh.dim]), mark * has_ids) for shape, corners, mark in elements
                  for center in (piece_centers(mesh, shape, corners) if is_split else
                                 [mean([mesh.nodes[v] for v in corners])]))


def found(objects):
    return [(center, [group for group in groups if isinstance(group, int)]) for center, *groups in objects]


class RoundTrip(ReadingTest):
    def assert_same(self, objects, wanted):
        self.assertEqual(len(objects), len(wanted))
        for center, numbers in objects:
            nearest = min(wanted, key=lambda item: sum(abs(a - b) for a, b in zip(item[0], center)))
            self.assertLess(max(abs(a - b) for a, b in zip(nearest[0], center)), 1e-6)
            self.assertEqual(numbers, [nearest[1]])

    def test_each_format(self):
        cases = [(name, variant, seed, writers.Mesh(seed)) for name, variants in writers.WRITERS.items()
                 for variant in variants for seed in range(60 if name == "VTU" else 20)]
        results = self.read_all([writers.WRITERS[name][variant](mesh) for name, variant, _, mesh in cases])
        for (name, variant, seed, mesh), result in zip(cases, results):
            with self.subTest(format=name, variant=variant, seed=seed):
                self.assertEqual(result.get("error"), None)
                self.assertEqual(result["warnings"], [])
                self.assert_same(found(result["cells"]), expected(mesh, mesh.cells, name != "SU2"))
                self.assert_same([face for face in found(result["faces"]) if face[1] != [0]],
                                 expected(mesh, mesh.faces))


if __name__ == "__main__":
    unittest.main()
