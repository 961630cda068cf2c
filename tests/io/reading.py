"""Passes files to the library's reader, and returns what it made of them."""
import json
import os
import pathlib
import resource
import subprocess
import sys
import tempfile
import unittest

sys.path.append(str(pathlib.Path(__file__).resolve().parents[1]))

import mesh_writers  # noqa: E402, F401

MEMORY_CAP = 2 << 30


def limit_memory():
    # The sanitizers reserve terabytes.
    if not os.environ.get("NCFE_SANITIZED"):
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


def rounded(point):
    return tuple(round(x, 6) + 0.0 for x in point)


def places(mesh, key, group):
    """The centers of the cells or faces in a group."""
    return {rounded(center) for center, *groups in mesh[key] if group in groups}


class ReadingTest(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.directory = pathlib.Path(directory.name)

    def read_files(self, paths):
        result = subprocess.run([os.environ["NCFE_READ_MESHES"]], input="".join(f"{path}\n" for path in paths),
                                text=True, capture_output=True, timeout=200, preexec_fn=limit_memory,
                                env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "DEAL_II_NUM_THREADS": "1"})
        lines = result.stdout.splitlines()
        self.assertEqual((result.returncode, result.stderr), (0, ""), f"at file {len(lines)}")
        return [json.loads(line) for line in lines]

    def read_all(self, contents):
        """The names have an ending that tells nothing."""
        paths = [self.directory / f"{k}.mesh" for k in range(len(contents))]
        for path, content in zip(paths, contents):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return self.read_files(paths)

    def read(self, content):
        mesh = self.read_all([content])[0]
        self.assertNotIn("error", mesh)
        return mesh

    def assert_all_refused(self, cases):
        """Each case is a content, and a phrase of its message."""
        for (content, phrase), mesh in zip(cases, self.read_all([content for content, _ in cases])):
            with self.subTest(phrase=phrase, content=content[:300]):
                self.assertIn(phrase, mesh.get("error", "it was read"))
