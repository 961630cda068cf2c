"""Ports deal.II's tutorials, runs each beside its original, and compares what they plot.

Copies of the tutorials go to the work directory, never into the project. A port passes if it changes
at most 10 lines, and if its solution comes closer to the original's on the finer of two meshes.
"""
import argparse
import difflib
import os
import pathlib
import re
import shutil
import subprocess
import sys

import numpy

from ports import PORTS

MOST_LINES = 10
LARGEST_DIFFERENCE = 0.02

# Below this, the solvers' tolerances and the sampling hide the convergence.
NEGLIGIBLE = 1e-4

CHOICE = re.compile(r"<<([^<>|\s]+)\|([^<>|\s]+)>>")


def edited(text, edits):
    for pattern, replacement in edits:
        text, count = re.subn(pattern, replacement, text)
        if count == 0:
            raise LookupError(f"nothing matches {pattern}")
    return text


def n_changed_lines(old, new):
    changes = difflib.SequenceMatcher(None, old.splitlines(), new.splitlines(), autojunk=False).get_opcodes()
    return sum(max(i1 - i0, j1 - j0) for kind, i0, i1, j0, j1 in changes if kind != "equal")


def write_sources(port, examples, directory):
    """Returns the number of lines that the port changes."""
    name = f"step-{port.step}"
    original = re.sub(r"(?m)^[ \t]*//.*\n", "", (examples / name / f"{name}.cc").read_text())
    ported = edited(original, port.edits).replace("#include", "#include <ncfe/ncfe.h>\n#include", 1)

    common = [size for size in port.sizes if len(size) == 2]
    common += [(r"(?<!::)\bDataOut<\w+> +\w+;", r"ports::\g<0>")]
    for kind, text in ("original", original), ("port", ported):
        text = CHOICE.sub(r"(ports::is_fine() ? \2 : \1)", edited(text, common))
        path = directory / f"{name}-{kind}.cc"
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
    return n_changed_lines(original, ported)


def samples_of(port, kind, is_fine, options):
    """Runs a program, and returns the dimension, the fields' names and a row per sample."""
    program = options.work / "build" / f"step-{port.step}-{kind}"
    directory = options.work / "runs" / f"{program.name}-{'fine' if is_fine else 'coarse'}"
    shutil.rmtree(directory, ignore_errors=True)
    shutil.copytree(options.examples / f"step-{port.step}", directory)
    for file, *edit in (size for size in port.sizes if len(size) == 3):
        text = edited((directory / file).read_text(), [edit])
        (directory / file).write_text(CHOICE.sub(r"\2" if is_fine else r"\1", text))

    launcher = [options.mpiexec, "-np", str(port.ranks)] if port.ranks > 1 else []
    with open(directory / "log", "w") as log:
        status = subprocess.run([*launcher, program, *port.arguments], cwd=directory, stdout=log, stderr=log,
                                env=os.environ | ({"PORT_IS_FINE": "1"} if is_fine else {}),
                                timeout=options.timeout).returncode
    files = [path.read_bytes().split(b"\n", 1) for path in directory.glob("samples-*")]
    if status != 0 or not files:
        raise RuntimeError(f"see {directory / 'log'}")
    for path in directory.glob("*.vt[uk]"):
        path.unlink()
    dim, *names = files[0][0].decode().split()
    rows = numpy.frombuffer(b"".join(numbers for _, numbers in files))
    return int(dim), names, rows.reshape(-1, int(dim) + 1 + len(names))


def spectrum(points, weighted_values, low, high):
    """The coefficients of the lowest orthonormal cosines on a box."""
    dim = points.shape[1]
    orders = numpy.arange(16 if dim == 2 else 6)
    waves = [numpy.cos(numpy.pi * numpy.outer((x - a) / (b - a), orders)) * numpy.sqrt((1 + (orders > 0)) / (b - a))
             for x, a, b in zip(points.T, low, high)]
    return numpy.einsum("p," + ",".join(f"p{k}" for k in "ijk"[:dim]), weighted_values, *waves, optimize=True)


def difference(port, is_fine, options):
    """Relative to the original's L2 norm: the larger of the differences in the spectra and in the norms.

    The two programs adapt their meshes differently, so their samples lie at other points. Together,
    these two differences vanish only for convergence in L2.
    """
    (dim, names, original), (_, _, ported) = (samples_of(port, kind, is_fine, options) for kind in ("original", "port"))
    low, high = original[:, :dim].min(0), original[:, :dim].max(0)
    largest = []
    for field in {name for name in names if re.fullmatch(port.fields, name)}:
        columns = [dim + 1 + k for k, name in enumerate(names) if name == field]
        spectra, norms = [], []
        for rows in original, ported:
            values = abs(rows[:, columns]) if port.up_to_sign else rows[:, columns]
            spectra.append(numpy.array([spectrum(rows[:, :dim], rows[:, dim] * v, low, high) for v in values.T]))
            norms.append(numpy.sqrt(rows[:, dim] @ (values**2).sum(1)))
        largest += [numpy.linalg.norm(spectra[1] - spectra[0]) / norms[0], abs(norms[1] / norms[0] - 1)]
    if not largest:
        raise LookupError(f"none of the fields {names} is {port.fields}")
    return numpy.max(largest)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ncfe", type=pathlib.Path, help="the directory of ncfeConfig.cmake")
    parser.add_argument("steps", nargs="*", help="such as 16b; by default all")
    parser.add_argument("--examples", type=pathlib.Path, default="/usr/share/doc/libdeal.ii-doc/examples",
                        help="the tutorials of deal.II 9.4")
    parser.add_argument("--work", type=pathlib.Path, help="by default, ports/ in the first directory")
    parser.add_argument("--mpiexec", default="mpiexec")
    parser.add_argument("--timeout", type=float, default=600, help="seconds per run")
    options = parser.parse_intermixed_args()
    options.work = (options.work or options.ncfe / "ports").resolve()
    ports = [port for port in PORTS if not options.steps or port.step in options.steps]
    if len(ports) < len(set(options.steps)):
        parser.error(f"there are ports of these steps only: {' '.join(port.step for port in PORTS)}")

    sources = options.work / "sources"
    sources.mkdir(parents=True, exist_ok=True)
    n_lines = {}
    for port in ports:
        try:
            n_lines[port.step] = write_sources(port, options.examples, sources)
        except (LookupError, OSError) as error:
            print(f"step-{port.step} differs from that of deal.II 9.4: {error}")

    build = options.work / "build"
    programs = [f"step-{step}-{kind}" for step in n_lines for kind in ("original", "port")]
    subprocess.run(["cmake", "-G", "Ninja", "--log-level=WARNING", "-S", pathlib.Path(__file__).parent, "-B", build,
                    "-DCMAKE_BUILD_TYPE=Release", f"-Dncfe_DIR={options.ncfe.resolve()}", f"-DPORT_SOURCES={sources}"],
                   check=True)
    for program in programs:
        (build / program).unlink(missing_ok=True)
    subprocess.run(["cmake", "--build", build, "--target", "probe", *programs, "--", "-k", "0"])

    print("| Tutorial | Element | Lines | Coarse | Fine |\n|---|---|---|---|---|")
    n_passed = 0
    for port in (port for port in ports if port.step in n_lines):
        row = f"| step-{port.step} | {port.element} | {n_lines[port.step]} |"
        try:
            coarse, fine = (difference(port, is_fine, options) for is_fine in (False, True))
        except (LookupError, OSError, RuntimeError, subprocess.TimeoutExpired) as error:
            print(f"{row} FAILED: {error}", flush=True)
            continue
        converges = fine < NEGLIGIBLE or fine < min(coarse / 2, LARGEST_DIFFERENCE)
        passes = converges and n_lines[port.step] <= MOST_LINES
        print(f"{row} {coarse:.0e} | {fine:.0e} |{'' if passes else ' FAILED'}", flush=True)
        n_passed += passes
    print(f"\n{n_passed} of {len(ports)} ports pass.")
    return n_passed < len(ports)


if __name__ == "__main__":
    sys.exit(main())
