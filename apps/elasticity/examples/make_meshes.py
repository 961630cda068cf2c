"""Writes the meshes of lame.prm, kirsch.prm, le1.prm and le10.prm beside this file, in Abaqus's format."""
import itertools
import math
from collections.abc import Callable
from pathlib import Path

Index = tuple[int, ...]

# The nodes of an element in Abaqus's order, in half cells.
SQUARE = [(0, 0), (2, 0), (2, 2), (0, 2)]
MIDDLES = [(1, 0), (2, 1), (1, 2), (0, 1)]
NODES: dict[str, list[Index]] = {
    "CAX4": [*SQUARE],
    "CPS8": [*SQUARE, *MIDDLES],
    "C3D20": [(*node, z) for nodes, layers in ((SQUARE, (0, 2)), (MIDDLES, (0, 2)), (SQUARE, (1,)))
              for z in layers for node in nodes]}


def write(name: str, kind: str, counts: Index, place: Callable[..., tuple[float, ...]],
          sets: dict[str, Callable[..., object]]) -> None:
    """A block of cells. `place` and the node sets take coordinates from 0 to 1."""
    labels: dict[Index, int] = {}
    cells = [[labels.setdefault(tuple(2 * a + b for a, b in zip(cell, node)), len(labels) + 1) for node in NODES[kind]]
             for cell in itertools.product(*map(range, counts))]
    units = {label: [k / (2 * n) for k, n in zip(index, counts)] for index, label in labels.items()}

    def rows(numbers: list[int], ending: str) -> str:
        return f"{ending}\n".join(", ".join(map(str, numbers[k:k + 16])) for k in range(0, len(numbers), 16))

    lines = ["** Written by make_meshes.py", "*NODE"]
    lines += [f"{label}, " + ", ".join(f"{round(x, 9) + 0:.10g}" for x in place(*unit))
              for label, unit in units.items()]
    lines += [f"*ELEMENT, TYPE={kind}", *(rows([label, *cell], ",") for label, cell in enumerate(cells, 1))]
    for set_name, holds in sets.items():
        lines += [f"*NSET, NSET={set_name}", rows([label for label, unit in units.items() if holds(*unit)], "")]
    Path(__file__).with_name(name).write_text("\n".join(lines) + "\n")


def around_hole(s: float, t: float) -> tuple[float, float]:
    """From the unit circle to the square of side 50, in cells that grow geometrically."""
    angle = t * math.pi / 2
    radius = 50 ** s
    stretch = 1 + (radius - 1) / 49 * (1 / max(math.cos(angle), math.sin(angle)) - 1)
    return radius * stretch * math.cos(angle), radius * stretch * math.sin(angle)


def along(levels: list[float], u: float) -> float:
    """Linear in each cell, so that nodes of second order are in the middle of their edges."""
    cell = min(int(u * (len(levels) - 1)), len(levels) - 2)
    return levels[cell] + (u * (len(levels) - 1) - cell) * (levels[cell + 1] - levels[cell])


def between_ellipses(s: float, t: float) -> tuple[float, float]:
    """The cells are smallest at the point D = (2, 0)."""
    s = along([0, 0.015, 0.045, 0.1, 0.2, 0.4, 0.65, 0.87, 1], s)
    angle = math.radians(along([0, 2, 5, 10, 18, 29, 42, 57, 73, 90], t))
    return (2 + 1.25 * s) * math.cos(angle), (1 + 1.75 * s) * math.sin(angle)


def thick_plate(s: float, t: float, w: float) -> tuple[float, ...]:
    """The fourth of eight layers is thin, and stands for the midline."""
    return *between_ellipses(s, t), along([-0.3, -0.2, -0.08, -0.01, 0.01, 0.08, 0.19, 0.27, 0.3], w)


def main() -> None:
    planes: dict[str, Callable[..., object]] = {"Y_ZERO": lambda s, t, *_: t == 0, "X_ZERO": lambda s, t, *_: t == 1}
    write("lame.inp", "CAX4", (8, 2), lambda s, t: (100 + 100 * s, 25 * t),
          {"BORE": lambda s, t: s == 0, "BOTTOM": lambda s, t: t == 0, "TOP": lambda s, t: t == 1})
    write("kirsch.inp", "CPS8", (16, 8), around_hole, {**planes, "PULLED": lambda s, t: s == 1 and t <= 0.5})
    write("le1.inp", "CPS8", (8, 9), between_ellipses, {**planes, "OUTER": lambda s, t: s == 1})
    write("le10.inp", "C3D20", (8, 9, 8), thick_plate,
          {**planes, "TOP": lambda s, t, w: w == 1, "MIDLINE": lambda s, t, w: s == 1 and 3 <= 8 * w <= 4,
           "OUTER_BELOW": lambda s, t, w: s == 1 and 8 * w <= 3, "OUTER_ABOVE": lambda s, t, w: s == 1 and 8 * w >= 4})


if __name__ == "__main__":
    main()
