"""Plots the errors of results.json files against their DoFs. Usage: plot.py PICTURE RESULTS..."""
import json
import sys
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure  # type: ignore

Cycles = list[dict[str, Any]]


def read_cycles(path: Path) -> Cycles:
    cycles: Cycles = json.loads(path.read_text())["cycles"]
    return cycles


def new_axes(x_label: str, y_label: str) -> Any:
    axes = Figure(figsize=(7, 4.4), layout="constrained").subplots()
    axes.set(xscale="log", yscale="log", xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.3)
    return axes


def save(axes: Any, picture: Path) -> None:
    axes.legend(fontsize="small")
    axes.figure.savefig(picture, dpi=110)


def plot_convergence(picture: Path, files: list[Path]) -> None:
    axes = new_axes("DoFs", "error")
    for path in files:
        cycles = read_cycles(path)
        group = "errors" if "errors" in cycles[0] else "quantities"
        for name in cycles[0].get(group, {}):
            axes.plot([cycle["dofs"] for cycle in cycles], [abs(cycle[group][name]) for cycle in cycles], "o-",
                      label=f"{path.parent.name}: {name}")
        if group == "quantities":
            axes.set_ylabel("magnitude")
    if not axes.lines:
        sys.exit("There are no errors or quantities to plot. Give an exact solution, or probes.")
    save(axes, picture)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    plot_convergence(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
