"""Runs the formatter and the linters. Usage: lint.py BUILD_DIRECTORY JOBS

clang-tidy spends nearly all its time in deal.II's headers. So it reads many
sources as one unit, and passes are cached by content.
"""
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "ncfe-lint"

# The units of a quick build, which lint thereby checks too.
LOWER_MODULES = ("base", "io", "grid", "fe", "dofs")

N_UNITS_OF_PROGRAMS = 3

UNKNOWN_TO_CLANG = ("-mmove-max", "-mstore-max")


def files(*patterns: str) -> list[Path]:
    listing = subprocess.check_output(
        ["git", "ls-files", "-co", "--exclude-standard", *patterns], cwd=ROOT, text=True)
    return [ROOT / name for name in listing.splitlines() if (ROOT / name).exists()]


def succeeds(*command: object) -> bool:
    result = subprocess.run([str(word) for word in command], cwd=ROOT, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if result.returncode != 0:
        print(result.stdout, flush=True)
    return result.returncode == 0


def with_includes(sources: list[Path]) -> list[Path]:
    """The sources, and the project's headers that they include."""
    found = list(sources)
    for path in found:
        for name in re.findall(r'#\s*include [<"](.+)[>"]', path.read_text()):
            for header in ((path.parent / name).resolve(), ROOT / "include" / name):
                if header.is_file() and header not in found:
                    found.append(header)
    return found


def compiler_flags(build: Path) -> dict[Path, list[str]]:
    """What clang needs of each file's command. Debug wins, as it has the assertions."""
    flags: dict[Path, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        kept = [w for w in words if w.startswith(("-D", "-I", "-isystem", "-m", "-std"))
                and not w.startswith(UNKNOWN_TO_CLANG)]
        unit = Path(entry["file"])
        for source in with_includes([unit]) if unit.is_file() else []:
            if "-DDEBUG" in kept or source not in flags:
                flags[source] = ["-std=c++17", *kept]
    return flags


def is_program(path: Path) -> bool:
    """Whether it is a test or a tutorial, whose names may repeat in others."""
    return path.relative_to(ROOT).parts[0] in ("tests", "doc") and not path.with_suffix(".h").exists()


def unit_of(path: Path) -> str:
    top, module, *_ = path.relative_to(ROOT).parts
    if is_program(path):
        return f"programs {zlib.crc32(path.parent.name.encode()) % N_UNITS_OF_PROGRAMS}"
    if top == "source":
        return path.name if module == "kernels" else f"library {module in LOWER_MODULES}"
    return module if module == "common" else str(path.parent)


def text_of_unit(sources: list[Path]) -> str:
    """Each program gets a namespace, and its headers go before all of those."""
    headers, bodies = [], []
    for number, path in enumerate(sources):
        body = f'#include "{path}" // NOLINT\n'
        if is_program(path):
            for bracket, name in re.findall(r'(?m)^#include ([<"])(.+)[>"]', path.read_text()):
                headers.append(f"#include <{name}>\n" if bracket == "<" else f'#include "{path.parent / name}"\n')
            body = f"namespace program_{number} {{\n{body}}}\n"
        bodies.append(body)
    return "".join(headers + bodies)


def tidy(sources: list[Path], flags: list[str], build: Path) -> bool:
    inputs = [ROOT / ".clang-tidy", Path(__file__), *with_includes(sources)]
    content = [subprocess.check_output(["clang-tidy", "--version"], text=True),
               " ".join(flags).replace(str(ROOT), ""), *(p.read_text() for p in inputs)]
    stamp = CACHE / hashlib.sha256("\0".join(content).encode()).hexdigest()
    if stamp.exists():
        return True

    unit = sources[0]
    if len(sources) > 1:
        unit = build / f"lint-{stamp.name[:8]}.cc"
        unit.write_text(text_of_unit(sources))
    passed = succeeds("clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
                      f"--header-filter=^{ROOT}/", unit, "--", *flags)
    if unit not in sources:
        unit.unlink()
    if passed:
        CACHE.mkdir(parents=True, exist_ok=True)
        stamp.touch()
    return passed


def tidy_all(build: Path, jobs: int) -> bool:
    units: dict[str, list[Path]] = {}
    for path in sorted(files("*.cc")):
        units.setdefault(unit_of(path), []).append(path)

    unread = set(files("*.h")) - set(with_includes(files("*.cc")))
    for header in unread:
        print(f"{header}: no source or test includes this header")

    flags = compiler_flags(build)
    of_library = [*flags[ROOT / "source/base/config.cc"], '-DSOURCE_DIR=""']

    def run(unit: list[Path]) -> bool:
        is_built = unit[-1].is_relative_to(ROOT / "source") or unit[-1].is_relative_to(ROOT / "apps")
        return tidy(unit, flags[unit[-1]] if is_built else of_library, build)

    with ThreadPoolExecutor(jobs) as pool:
        results = list(pool.map(run, sorted(units.values(), key=len, reverse=True)))
    return all(results) and not unread


def applications_are_public() -> bool:
    """An application may use only what a user's program may."""
    private = re.compile(r"\binternal\s*::|namespace\s+(\w+::)*internal\b|#\s*include.*\bsource/")
    findings = [f"{path}:{number}: this is not the library's public interface"
                for path in files("apps/*.h", "apps/*.cc")
                for number, line in enumerate(path.read_text().splitlines(), 1) if private.search(line)]
    for finding in findings:
        print(finding)
    return not findings


def main() -> int:
    build, jobs = Path(sys.argv[1]), int(sys.argv[2])
    checks: dict[str, Callable[[], bool]] = {
        "clang-format": lambda: succeeds("clang-format", "--dry-run", "--Werror", *files("*.h", "*.cc")),
        "flake8": lambda: succeeds("flake8", "--max-line-length=120", *files("*.py")),
        "mypy": lambda: succeeds("mypy", "--strict", "--no-site-packages",
                                 f"--cache-dir={os.devnull}", *files("*.py", ":!tests")),
        "shellcheck": lambda: succeeds("shellcheck", *files("quickstart", ".ci/run", "*.sh")),
        "public interface": applications_are_public,
        "clang-tidy": lambda: tidy_all(build, jobs),
    }
    results = []
    for name, check in checks.items():
        results.append(check())
        print(f"{name}: {'passed' if results[-1] else 'FAILED'}", flush=True)
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
