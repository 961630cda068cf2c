"""Meshes of one mapped block, and settings for them."""
import itertools
import math

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


def write_block(path, counts, place, material=lambda *cell: 0, wraps=False):
    """A UCD file. `place` takes a vertex's indices, and sides have deal.II's ids plus one.

    A block that wraps is a ring in its second direction.
    """
    dim = len(counts)
    labels = {}

    def label(cell, corner):
        index = [a + b for a, b in zip(cell, corner)]
        index[1] %= counts[1] if wraps else counts[1] + 1
        return labels.setdefault(tuple(index), len(labels))

    cells, faces = [], []
    for cell in itertools.product(*map(range, counts)):
        cells.append((material(*cell), "quad" if dim == 2 else "hex", [label(cell, c) for c in CORNERS[:2**dim]]))
        for axis, side in itertools.product(range(dim), (0, 1)):
            if cell[axis] == side * (counts[axis] - 1) and not (wraps and axis == 1):
                corners = [c[:axis] + (side,) + c[axis:] for c in CORNERS[:2**(dim - 1)]]
                faces.append((2 * axis + side + 1, "line" if dim == 2 else "quad", [label(cell, c) for c in corners]))
    lines = [f"{len(labels)} {len(cells) + len(faces)} 0 0 0"]
    lines += [f"{k} " + " ".join(map(repr, (*place(*index), 0)[:3])) for index, k in labels.items()]
    lines += [f"{k} {mark} {kind} " + " ".join(map(str, nodes)) for k, (mark, kind, nodes) in enumerate(cells + faces)]
    path.write_text("\n".join(lines) + "\n")
    return [f"Mesh/File={path}", f"Dimension={dim}"]


def write_ring(path, n_radial, n_around, jitter=0, n_axial=None):
    """Between the radii 1 and 2, with the ids 1 and 2."""
    def place(i, j, k=0):
        angle = 2 * math.pi * (j + jitter * math.sin(5 * j * j)) / n_around
        return (1 + i / n_radial) * math.cos(angle), (1 + i / n_radial) * math.sin(angle), k / (n_axial or 1)
    return write_block(path, (n_radial, n_around, n_axial)[:3 if n_axial else 2], place, wraps=True)


def sections(*conditions):
    """Each condition is its ids, its type, and perhaps more entries."""
    settings = []
    for number, (ids, kind, *more) in enumerate(conditions, 1):
        settings += [f"Boundary {number}/{entry}" for entry in (f"Ids={ids}", f"Type={kind}", *more)]
    return settings


def probes(*points):
    return "Output/Probes=" + "; ".join(", ".join(map(repr, point)) for point in points)
