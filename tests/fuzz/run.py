"""Fuzzes each parser of our own. Without --seconds it makes a short seeded run."""
import argparse
import os
import pathlib
import re
import subprocess
import sys
import tempfile

TESTS = pathlib.Path(__file__).resolve().parents[1]
sys.path.append(str(TESTS))

from mesh_writers import WRITERS, Mesh  # noqa: E402

# netCDF parses Exodus II.
FORMATS = [name for name in WRITERS if name != "Exodus II"]
ENDINGS = {"Gmsh": ".msh", "Abaqus": ".inp", "Nastran": ".bdf", "VTK": ".vtk", "VTU": ".vtu", "UNV": ".unv",
           "UCD": ".ucd", "MFEM": ".mesh", "Medit": ".mesh", "SU2": ".su2"}


def write_seeds(name, directory):
    seeds = [write(Mesh(seed)) for write in WRITERS[name].values() for seed in range(12)]
    seeds += [file.read_bytes() for file in sorted(TESTS.rglob("*" + ENDINGS[name]))]
    for k, seed in enumerate(seeds):
        (directory / str(k)).write_bytes(seed)


def write_dictionary(name, path):
    """The words that the parser's source compares with."""
    sources = (TESTS.parent / "source/io").glob(f"*{name.lower()}*.cc")
    words = {word for source in sources for literal in re.findall(r'"([^"\\\n]*)"', source.read_text())
             if not re.search(r"[a-z] [a-z]+ [a-z]", literal) for word in literal.split()}
    path.write_text("".join(f'"{word}"\n' for word in sorted(words | {"\\x0c\\x0c"})))


def fuzz(program, name, seconds):
    with tempfile.TemporaryDirectory() as scratch:
        corpus, dictionary = pathlib.Path(scratch) / "corpus", pathlib.Path(scratch) / "words"
        corpus.mkdir()
        write_seeds(name, corpus)
        write_dictionary(name, dictionary)
        length = [f"-max_total_time={seconds}"] if seconds else ["-seed=1", "-runs=1500"]
        result = subprocess.run(
            [program, corpus, f"-dict={dictionary}", "-max_len=6000", "-timeout=25", "-malloc_limit_mb=200",
             "-rss_limit_mb=2000", f"-artifact_prefix=finding-{name}-", *length],
            env={**os.environ, "NCFE_FUZZ_FORMAT": name, "ASAN_OPTIONS": "detect_leaks=0"},
            capture_output=True, text=True, errors="replace")
    last = re.findall(r"#(\d+)\s+DONE\s+cov: (\d+)", result.stderr)
    if result.returncode != 0 or not last:
        print(f"{name}: FAILED\n" + re.sub(r"^#\d+\t.*\n", "", result.stderr, flags=re.MULTILINE)[-6000:], flush=True)
        return False
    print(f"{name}: no finding in {last[0][0]} inputs, which reached {last[0][1]} edges", flush=True)
    return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("formats", nargs="*", default=FORMATS)
    parser.add_argument("--seconds", type=int, help="for each parser")
    arguments = parser.parse_intermixed_args()
    sys.exit(not all([fuzz(arguments.program, name, arguments.seconds) for name in arguments.formats]))
