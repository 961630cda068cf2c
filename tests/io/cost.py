"""Prints the time and memory of reading each format. Usage: cost.py READ_MESHES [FORMAT]..."""
import json
import subprocess
import sys
import tempfile

from reading import mesh_writers as writers

# What deal.II's GridIn calls the format that it reads from these files.
PEERS = {"Gmsh 4.1": "msh"}


def cost(file, reader):
    result = json.loads(subprocess.check_output([sys.argv[1], reader], input=file.name + "\n", text=True))
    if "error" in result:
        sys.exit(result["error"])
    return result


meshes = [writers.Mesh(1, "quadrilaterals", (n, 10**k // n, 1)) for n, k in ((250, 5), (1000, 6))]
variants = {f"{name} {variant}".strip(): write for name, ways in writers.WRITERS.items()
            for variant, write in ways.items()}
variants["VTU"] = lambda mesh: writers.vtu(mesh, "binary", "ZLib")
print("| Format | Cells | File | To the description | To the triangulation | Times faster than `GridIn` |")
print("|---|---|---|---|---|---|")
for name, write in variants.items():
    for mesh in meshes if name in (sys.argv[2:] or variants) else []:
        with tempfile.NamedTemporaryFile() as file:
            size = file.write(write(mesh))
            file.flush()
            ours = cost(file, "ncfe")
            ratio = f"{cost(file, PEERS[name])['all'][0] / ours['all'][0]:.1f}" if name in PEERS else ""
        stages = " | ".join(f"{ours[stage][0]:.2f} s, {ours[stage][1]:.0f} MB" for stage in ("parsing", "all"))
        print(f"| {name} | {ours['cells']} | {size / 1e6:.0f} MB | {stages} | {ratio} |", flush=True)
