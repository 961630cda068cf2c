"""Runs the benchmarks of ncfe-flow, checks them against their references, and redraws their pictures.

Usage: flow.py BUILD_DIRECTORY [NAME...]
"""
import csv
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from fields import Field
from matplotlib.figure import Figure  # type: ignore
from plot import read_cycles

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parents[1] / "apps/flow/examples"

# Two rows of probes above the lower wall of the step.
PLACES, HEIGHTS = [5 + k / 20 for k in range(41)], (0.01, 0.02)
PROBES = "Output/Probes=" + "; ".join(f"{x}, {height - 0.5}" for height in HEIGHTS for x in PLACES)


def reattachment(quantities: dict[str, float]) -> float:
    """Where the line on which the flow turns meets the wall."""
    turns = []
    for row in range(2):
        u = [quantities[f"velocity_x_{row * len(PLACES) + k + 1}"] for k in range(len(PLACES))]
        k = next(k for k in range(1, len(u)) if u[k - 1] < 0 <= u[k])
        turns.append(PLACES[k] - u[k] * (PLACES[k] - PLACES[k - 1]) / (u[k] - u[k - 1]))
    return 2 * turns[0] - turns[1]


def field_of(output: Path, name: str, near: float = float("inf"), cut: float = 0) -> Field:
    """From the last picture of the series that is not later than a time."""
    files = [entry.attrib["file"] for entry in ElementTree.parse(output / "solution.pvd").iter("DataSet")
             if float(entry.attrib["timestep"]) <= near]
    return Field([output / piece.attrib["Source"] for piece in ElementTree.parse(output / files[-1]).iter("Piece")],
                 name, cut)


def draw_forces(output: Path, title: str, near: float) -> Figure:
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplot_mosaic([["speed", "speed"], ["drag", "lift"]], height_ratios=[1, 1.3])
    figure.colorbar(field_of(output, "velocity", near).paint(axes["speed"], title), shrink=0.8)
    with (output / "history.csv").open() as file:
        # The first steps have the jolt of a sudden start.
        rows = list(csv.DictReader(file))[10:]
    for name in ("drag", "lift"):
        axes[name].plot([float(row["time"]) for row in rows], [float(row[name]) for row in rows], linewidth=1)
        axes[name].set(xlabel="t", ylabel=name)
        axes[name].grid(alpha=0.3)
    return figure


def draw_streamlines(output: Path, title: str, size: tuple[float, float], width: float, levels: list[float]) -> Figure:
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplots()
    figure.colorbar(field_of(output, "velocity").paint(axes, title), shrink=0.8)
    field_of(output, "stream_function").draw_contours(axes, levels)
    axes.set_xlim(0, width)
    return figure


def draw_section(output: Path) -> Figure:
    figure = Figure(figsize=(8, 1.7), layout="constrained")
    figure.colorbar(field_of(output, "velocity", cut=0.205).paint(figure.subplots(), "Speed at half the depth"),
                    shrink=0.8)
    return figure


@dataclass
class Benchmark:
    references: dict[str, tuple[float, float]]  # The value of a quantity, and the relative error that it may have.
    draw: Callable[[Path], Figure]
    settings: tuple[str, ...] = ()


BENCHMARKS = {
    "step": Benchmark(
        {"reattachment": (6.10, 0.02)},
        lambda output: draw_streamlines(output, "Speed and streamlines behind the step, up to x = 12", (9, 1.3), 12,
                                        [-0.03, -0.02, -0.01, -1e-4, 0.1, 0.2, 0.3, 0.4, 0.5001, 0.502, 0.505]),
        (PROBES,)),
    "cavity-5000": Benchmark(
        {"min_stream_function": (-0.122233, 0.01)},
        lambda output: draw_streamlines(output, "Speed and streamlines, Re = 5000", (5, 4.2), 1,
                                        [-0.12, -0.11, -0.09, -0.07, -0.05, -0.03, -0.01, 1e-5, 3e-4, 1e-3, 2.5e-3])),
    "cylinder-3d": Benchmark({"drag": (6.18533, 0.01)}, draw_section),
    "pulse": Benchmark({"max_drag": (2.950921575, 0.005), "max_lift": (0.47795, 0.03)},
                       lambda output: draw_forces(output, "Speed at t = 6", 6.001)),
    "vortex-street": Benchmark({"max_drag": (3.22739, 0.01), "strouhal": (0.3018, 0.01)},
                               lambda output: draw_forces(output, "Speed at the end", float("inf"))),
}


def run(name: str, build: Path) -> bool:
    benchmark, output = BENCHMARKS[name], build / "flow-benchmarks" / name
    start = time.monotonic()
    subprocess.run([(build / "mpiexec").read_text().strip(), "-np", "2", build / "bin/ncfe-flow",
                    EXAMPLES / f"{name}.prm", "--output", output,
                    *(word for setting in benchmark.settings for word in ("--set", setting))], check=True)
    cycle = read_cycles(output / "results.json")[-1]
    print(f"{name}: {cycle['dofs']} DoFs, {time.monotonic() - start:.0f} s")

    has_passed = True
    for key, (reference, bound) in benchmark.references.items():
        value = reattachment(cycle["quantities"]) if key == "reattachment" else cycle["quantities"][key]
        error = abs(value / reference - 1)
        has_passed &= error <= bound
        print(f"{name}: {key} = {value:.6g}, {error:.3%} from {reference}: {'passed' if error <= bound else 'FAILED'}",
              flush=True)
    benchmark.draw(output).savefig(HERE / f"{name}.png", dpi=110)
    return has_passed


if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(BENCHMARKS):
        sys.exit(f"{__doc__}The names are {', '.join(BENCHMARKS)}.")
    sys.exit(not all([run(name, Path(sys.argv[1])) for name in sys.argv[2:] or BENCHMARKS]))
