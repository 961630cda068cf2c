"""Remakes the manual's pictures. Usage: remake.py DIRECTORY_OF_THE_PROGRAMS"""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy  # type: ignore
from fields import Field
from matplotlib.figure import Figure  # type: ignore
from plot import Cycles, new_axes, read_cycles, save

HERE = Path(__file__).resolve().parent
APPS = HERE.parents[1] / "apps"


def run(program: str, output: Path, *arguments: str) -> Cycles:
    words = [word for a in arguments for word in (("--set", a) if "=" in a else (a,))]
    subprocess.run([Path(sys.argv[1]) / program, "--output", output, *words], check=True,
                   stdout=subprocess.DEVNULL, env={**os.environ, "DEAL_II_NUM_THREADS": "1"})
    return read_cycles(output / "results.json")


def time_to_error(output: Path) -> None:
    races = {"poisson-q1": ("FE_LinTobiskaZhou", "FE_Q(1)"), "poisson-q2": ("FE_HuZhangMoment(2)", "FE_Q(2)"),
             "poisson-q3": ("FE_HuZhangMoment(3)", "FE_Q(3)")}
    results = []
    for refinements in range(5, 10):
        subprocess.run([Path(sys.argv[1]) / "ncfe-bench", *races, "--refinements", str(refinements),
                        "--json", output / "times.json"], check=True, stdout=subprocess.DEVNULL)
        results.append(json.loads((output / "times.json").read_text()))

    axes = new_axes("seconds from the mesh to the solution", "error in the broken H1 seminorm")
    for k, (race, (ours, peer)) in enumerate(races.items()):
        for side, style, label in (("ours", "o-", ours), ("peer", "s--", f"{peer}, MatrixFree")):
            axes.plot([result[race][side] for result in results],
                      [result[race][f"{side}_error"] for result in results], style, color=f"C{k}", label=label)
    save(axes, HERE / "time-to-error.png")


def convergence(output: Path) -> None:
    axes = new_axes("DoFs", "error in the broken H1 seminorm")
    for name in ("FE_RannacherTurek", "FE_RotatedQ1", "FE_PiecewiseP2", "FE_HuZhangParametric(3)", "FE_HuZhang(3)"):
        cycles = run("ncfe-elliptic", output, f"Discretization/Element={name}", "Mesh/Family=trapezoid",
                     "Mesh/Refinements=2", "Mesh/Cycles=6", "Problem/Exact solution=sin(pi*x)*sin(pi*y)",
                     "Output/Graphics=false")
        is_mapped = "Turek" in name or "Parametric" in name
        axes.plot([cycle["dofs"] for cycle in cycles], [cycle["errors"]["H1"] for cycle in cycles],
                  "s--" if is_mapped else "o-", label=name + (" (mapped)" if is_mapped else ""))
    save(axes, HERE / "convergence.png")


def shape_functions() -> None:
    figure = Figure(figsize=(10, 2.7), layout="constrained")
    for k, (name, dof, place) in enumerate((("FE_RotatedQ1", 1, "edge"), ("FE_ParkSheen", 3, "vertex"),
                                            ("FE_HuZhangMoment(3)", 4, "edge"), ("FE_QuadMorley", 3, "vertex"))):
        text = subprocess.check_output([Path(sys.argv[1]) / "shape_function", name, str(dof)], text=True)
        cells = numpy.loadtxt(text.splitlines()).reshape(4, 17, 17, 3)
        axes = figure.add_subplot(1, 4, k + 1, projection="3d")
        largest = abs(cells[..., 2]).max()
        for x, y, u in cells.transpose(0, 3, 1, 2):
            axes.plot_surface(x, y, u, cmap="coolwarm", vmin=-largest, vmax=largest, edgecolor="k", linewidth=0.1)
        axes.set_title(f"{name}, {place}", fontsize="medium")
        axes.view_init(40, -110)
        axes.set_box_aspect((4, 4, 2.2), zoom=1.12)
        axes.axis("off")
    figure.savefig(HERE / "shape-functions.png", dpi=110)


def draw(program: str, example: str, field: str, title: str, output: Path, *settings: str) -> None:
    cycles = run(program, output, str(APPS / example), *settings)
    values = Field([output / f"solution-{len(cycles) - 1:02}.0.vtu"], field)
    width, height = numpy.ptp(values.points, axis=0)
    figure = Figure(figsize=(8, 7 * height / width + 0.4), layout="constrained")
    axes = figure.subplots()
    figure.colorbar(values.paint(axes, title), shrink=0.8)
    if len(values.quads) < 5000:
        values.outline_cells(axes)
    figure.savefig(HERE / Path(example).with_suffix(".png").name, dpi=110)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        shape_functions()
        convergence(Path(directory))
        time_to_error(Path(directory))
        draw("ncfe-flow", "flow/examples/cylinder.prm", "velocity", "Speed around a cylinder, Re = 20",
             Path(directory))
        draw("ncfe-plate", "plate/examples/plate-with-hole.prm", "deflection", "Deflection in m", Path(directory),
             "Mesh/Cycles=6")
