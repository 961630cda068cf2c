"""Prints parameters.md from the applications' own declarations. Usage: parameter_reference.py PROGRAM..."""
import re
import subprocess
import sys
from pathlib import Path

HEAD = """# Parameter reference

`./quickstart manual` generates this page from what `--print-parameters` prints. [The applications](applications.md)
explains the files' syntax. Sections with the number N may repeat, as `Boundary 1`, `Boundary 2` and so on.
"""


def rows_of(program: str) -> list[str]:
    rows, section, comment = [], "", ""
    for line in map(str.strip, subprocess.check_output([program, "--print-parameters"], text=True).splitlines()):
        if line.startswith("subsection"):
            section = re.sub(r" 1$", " N", line.removeprefix("subsection ")) + "/"
        elif line == "end":
            section = ""
        elif line.startswith("#") and not re.match(r"# (Listing of Parameters|-+)$", line):
            comment += line.removeprefix("#")
        elif entry := re.match(r"set (.*?) *= ?(.*)", line):
            default = f"`{entry[2]}`" if entry[2] else ""
            meaning = re.sub(r"([|*<])", r"\\\1", comment.strip())
            rows.append(f"| `{section}{entry[1]}` | {default} | {meaning} |")
            comment = ""
    return rows


def reference(programs: list[str]) -> str:
    tables = {Path(program).name: rows_of(program) for program in programs}
    shared = [row for row in next(iter(tables.values())) if all(row in rows for rows in tables.values())]
    sections = {"All applications": shared,
                **{name: [row for row in rows if row not in shared] for name, rows in tables.items()}}
    return HEAD + "".join(f"\n## {title}\n\n| Parameter | Default | Meaning |\n|---|---|---|\n" + "\n".join(rows) + "\n"
                          for title, rows in sections.items())


if __name__ == "__main__":
    print(reference(sys.argv[1:]), end="")
