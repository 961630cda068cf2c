"""Code for wide instruction sets must share no function with other objects.

The linker keeps one copy of each inline function. If it kept one of these,
the library would crash on older processors.
"""
import subprocess
import sys

nm, *objects = sys.argv[1:]
for path in objects:
    symbols = [line.split(maxsplit=2)[1:] for line in subprocess.check_output(
        [nm, "--defined-only", "--demangle", path], text=True).splitlines()]
    assert any(kind == "T" for kind, _ in symbols), path
    shared = [name for kind, name in symbols if kind == "W"]
    assert not shared, f"{path} shares {shared}"
