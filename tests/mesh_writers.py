"""Seeded random meshes, and a writer for each format that follows the format's own description."""
import base64
import lzma
import random
import struct
import zlib

# The corners of each face, in the order of Abaqus's and of Exodus's sides.
ABAQUS_SIDES = {"tri": "01 12 20", "quad": "01 12 23 30", "tet": "012 031 132 230",
                "wedge": "012 354 0341 1452 2530", "hex": "0123 4567 0154 1265 2376 3047"}
EXODUS_SIDES = {"tri": "01 12 20", "quad": "01 12 23 30", "tet": "013 123 032 021",
                "wedge": "0143 1254 0352 021 345", "hex": "0154 1265 2376 0473 0321 4567"}
VTK_TYPES = {"line": 3, "tri": 5, "quad": 9, "tet": 10, "hex": 12, "wedge": 13}
GMSH_TYPES = {"line": 1, "tri": 2, "quad": 3, "tet": 4, "hex": 5, "wedge": 6}
PIECES = {"mixed 2D": ("tri", "012 023"), "wedges": ("wedge", "012456 023467"),
          "tetrahedra": ("tet", "0126 0236 0376 0746 0456 0516")}


def sides(table, shape, corners):
    return [[corners[int(k)] for k in side] for side in table[shape].split()]


class Mesh:
    """A jittered lattice. Cells and faces are (shape, corners, id), in random order."""

    def __init__(self, seed, kind=None, counts=None):
        self.random = rng = random.Random(seed)
        kind = kind or rng.choice(["quadrilaterals", "hexahedra", *PIECES])
        self.dim = 2 if kind in ("quadrilaterals", "mixed 2D") else 3
        nx, ny, nz = counts or [rng.randint(1, 4 - self.dim + 1) for _ in range(3)]
        nz *= self.dim == 3
        places = [(i, j, k) for k in range(nz + 1) for j in range(ny + 1) for i in range(nx + 1)]
        if not counts:
            rng.shuffle(places)
        index = {place: n for n, place in enumerate(places)}
        # Sixty-fourths are exact in single precision, and in Nastran's eight columns.
        self.nodes = [tuple((c + rng.randint(0, 6) / 64) * (d < self.dim) for d, c in enumerate(place))
                      for place in places]

        self.cells = []
        for i, j, k in places:
            if i < nx and j < ny and k < max(nz, 1):
                box = [index[i + a, j + b, k + c] for c in range(self.dim - 1)
                       for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
                shape, pieces = PIECES.get(kind, ("hex", "01234567"))
                if kind == "quadrilaterals" or (kind == "mixed 2D" and rng.random() < 0.5):
                    shape, pieces = "quad", rng.choice(["0123", "2301", "0321"])
                self.cells += [(shape, [box[int(v)] for v in piece], rng.randint(1, 3)) for piece in pieces.split()]

        def is_outer(side):
            return any(all(places[v][d] == end for v in side)
                       for d, n in enumerate((nx, ny, nz)[:self.dim]) for end in (0, n))

        near = (cell for cell in self.cells if not counts or any(is_outer([v]) for v in cell[1][::2]))
        self.faces = [({2: "line", 3: "tri", 4: "quad"}[len(side)], side, rng.randint(1, 4))
                      for shape, corners, _ in near for side in sides(ABAQUS_SIDES, shape, corners)
                      if is_outer(side) and rng.random() < 0.8]
        self.elements = self.cells + self.faces
        self.labels = list(range(1, len(places) + 1)) if counts else rng.sample(range(1, 10**6), len(places))

    def labelled(self, corners):
        return [self.labels[v] for v in corners]

    def grouped(self, elements, key):
        groups = {}
        for number, element in enumerate(elements, 1):
            groups.setdefault(key(element), []).append((number, element))
        return groups

    def sides_by_id(self, table):
        """For each boundary id, the cells' positions from 1, and the sides."""
        ids = {frozenset(corners): mark for _, corners, mark in self.faces}
        found = {}
        for number, (shape, corners, _) in enumerate(self.cells, 1):
            for k, side in enumerate(sides(table, shape, corners), 1):
                if frozenset(side) in ids:
                    found.setdefault(ids[frozenset(side)], []).append((number, k))
        return found

    def as_typed(self, lines, has_columns=False):
        """With either line ending, any letter case and stray blanks."""
        rng = self.random
        if len(lines) > 10**4:
            return ("\n".join(lines) + "\n").encode()
        recase = rng.choice([str, str.upper, str.lower])

        def blank():
            return rng.choice(["", "", " ", "\t", "  "])

        lines = [recase(line) + " " * rng.randint(0, 2) if has_columns else
                 blank() + recase(line).replace(" ", " " + blank()) + blank() for line in lines]
        end = rng.choice(["\n", "\r\n"])
        return (end.join(lines) + rng.choice(["", end, 2 * end])).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def row(*values, separator=" "):
    return separator.join(map(str, values))


def ucd(mesh):
    names = {"wedge": "prism"}
    return mesh.as_typed(
        ["# a comment", row(len(mesh.nodes), len(mesh.elements), 0, 0, 0)]
        + [row(label, *node) for label, node in zip(mesh.labels, mesh.nodes)]
        + [row(k, mark, names.get(shape, shape), *mesh.labelled(corners))
           for k, (shape, corners, mark) in enumerate(mesh.elements)])


def gmsh_2(mesh):
    return mesh.as_typed(
        ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", row(len(mesh.nodes))]
        + [row(label, *node) for label, node in zip(mesh.labels, mesh.nodes)]
        + ["$EndNodes", "$Elements", row(len(mesh.elements))]
        + [row(k, GMSH_TYPES[shape], 2, mark, k % 2, *mesh.labelled(corners))
           for k, (shape, corners, mark) in enumerate(mesh.elements, 1)] + ["$EndElements"])


def gmsh_4(mesh, is_binary=False):
    order = mesh.random.choice("<>")

    def record(layout, *values):
        return struct.pack(order + layout, *values) if is_binary else row(*values)

    blocks = [(dim, mark, shape, members) for dim, elements in ((mesh.dim - 1, mesh.faces), (mesh.dim, mesh.cells))
              for (shape, mark), members in mesh.grouped(elements, lambda e: (e[0], e[2])).items()]
    entities = sorted({block[:2] for block in blocks})
    n = len(mesh.nodes)
    sections = {
        "Entities": [record("4Q", *[sum(e[0] == d for e in entities) for d in range(4)])]
        + [record("i6dQiQ", 10 + mark, *[0] * 6, 1, mark, 0) for _, mark in entities],
        "Nodes": [record("4Q", 1, n, min(mesh.labels), max(mesh.labels)), record("3iQ", mesh.dim, 11, 0, n)]
        + [record("Q", label) for label in mesh.labels] + [record("3d", *node) for node in mesh.nodes],
        "Elements": [record("4Q", len(blocks), len(mesh.elements), 1, len(mesh.elements))]}
    for dim, mark, shape, members in blocks:
        sections["Elements"] += [record("3iQ", dim, 10 + mark, GMSH_TYPES[shape], len(members))]
        sections["Elements"] += [record(f"{1 + len(e[1])}Q", k, *mesh.labelled(e[1])) for k, e in members]
    if is_binary:
        return b"$MeshFormat\n4.1 1 8\n" + record("i", 1) + b"\n$EndMeshFormat\n" + b"".join(
            f"${name}\n".encode() + b"".join(rows) + f"\n$End{name}\n".encode() for name, rows in sections.items())
    return mesh.as_typed(["$MeshFormat", "4.1 0 8", "$EndMeshFormat"] + [
        line for name, rows in sections.items() for line in (f"${name}", *rows, f"$End{name}")])


def abaqus(mesh):
    """The part is stored turned and shifted, and its instance puts it in place."""
    types = {"tri": "CPS3", "quad": "CPE4R", "tet": "C3D4", "wedge": "C3D6", "hex": "C3D8I"}
    lines = ["*Heading", "** a comment", "*Part, name=P", "*Node"]
    lines += [row(label, y - 1, -x - 2, z, separator=", ") for label, (x, y, z) in zip(mesh.labels, mesh.nodes)]
    for (shape, mark), members in mesh.grouped(mesh.cells, lambda e: (e[0], e[2])).items():
        lines += [f"*Element, type={types[shape]}, elset=Cells{mark}"]
        lines += [row(k, *mesh.labelled(e[1]), separator=", ") for k, e in members]
    lines += [f"*Solid Section, elset=Cells{mark}, material=Steel-{mark}" for mark in {c[2] for c in mesh.cells}]
    lines += ["*End Part", "*Assembly, name=A", "*Instance, name=P-1, part=P", "1, 2, 0", "0, 0, 0, 0, 0, 1, 90",
              "*End Instance"]
    for mark, members in mesh.sides_by_id(ABAQUS_SIDES).items():
        lines += [f"*Surface, name=Wall-{mark}"] + [f"P-1.{cell}, S{side}" for cell, side in members]
    return mesh.as_typed(lines + ["*End Assembly"])


def nastran(mesh):
    names = {"line": "CROD", "tri": "CTRIA3", "quad": "CQUAD4", "tet": "CTETRA", "wedge": "CPENTA", "hex": "CHEXA"}
    cards = [("GRID", label, "", *(f"{x:.9g}" for x in node)) for label, node in zip(mesh.labels, mesh.nodes)]
    cards += [(names[shape], k, mark, *mesh.labelled(corners))
              for k, (shape, corners, mark) in enumerate(mesh.elements, 1)]
    if len(cards) < 10**4:
        mesh.random.shuffle(cards)
    lines = ["$ a comment", "SOL 101", "CEND", "TITLE = GRID, OR NOT", "BEGIN BULK"]
    for name, *fields in cards:
        width = mesh.random.choice([0, 8, 16] if all(len(str(f)) <= 8 for f in fields) else [0, 16])
        count, star = (4, "*") if width == 16 else (8, "")
        for k in range(0, len(fields), count):
            start, part = (star or "+") if k else name + star, fields[k:k + count]
            lines += [start.ljust(8) + "".join(str(f).rjust(width) for f in part) if width else
                      row(start, *part, separator=",")]
    return mesh.as_typed(lines + ["ENDDATA"], has_columns=True)


def unv(mesh):
    """Cells and faces need groups of their own, whose names are the ids."""
    types = {"line": 11, "tri": 91, "quad": 94, "tet": 111, "wedge": 112, "hex": 115}
    lines = ["-1", "2411"]
    for label, node in zip(mesh.labels, mesh.nodes):
        lines += [row(label, 1, 1, 11), row(*(f"{x:.16E}".replace("E", "D") for x in node))]
    lines += ["-1", "-1", "2412"]
    for k, (shape, corners, _) in enumerate(mesh.elements, 1):
        lines += [row(k, types[shape], 1, 1, 7, len(corners)), *["0 0 0"] * (shape == "line"),
                  row(*mesh.labelled(corners))]
    lines += ["-1", "-1", mesh.random.choice(["2435", "2452", "2467", "2477"])]
    for k, ((_, mark), members) in enumerate(mesh.grouped(mesh.elements, lambda e: (e[0], e[2])).items()):
        lines += [row(100 + k, *[0] * 6, len(members)), row(mark)] + [row(8, n, 0, 0) for n, _ in members]
    return mesh.as_typed(lines + ["-1"])


def vtk(mesh, is_binary=False):
    n = len(mesh.elements)
    lists = [v for _, corners, _ in mesh.elements for v in (len(corners), *corners)]
    sections = [(f"POINTS {len(mesh.nodes)} float", "f", [x for node in mesh.nodes for x in node]),
                (f"CELLS {n} {len(lists)}", "i", lists),
                (f"CELL_TYPES {n}", "i", [VTK_TYPES[e[0]] for e in mesh.elements]),
                (f"CELL_DATA {n}\nSCALARS quality double 1\nLOOKUP_TABLE default", "d", [float("nan")] * n),
                ("SCALARS MaterialID unsigned_short\nLOOKUP_TABLE default", "H", [e[2] for e in mesh.elements])]
    head = ["# vtk DataFile Version 3.0", "a title", "BINARY" if is_binary else "ASCII", "DATASET UNSTRUCTURED_GRID"]
    if is_binary:
        return "\n".join(head).encode() + b"".join(
            f"\n{title}\n".encode() + struct.pack(f">{len(values)}{code}", *values) for title, code, values in sections)
    return mesh.as_typed(head + [line for title, _, values in sections for line in (
        *title.split("\n"), *(row(*values[k:k + 9]) for k in range(0, len(values), 9)))])


def lz4_literals(block):
    """A block of LZ4 that holds nothing but one run of plain bytes."""
    more = len(block) - 15
    return bytes([len(block) << 4] if more < 0 else [0xF0, *[255] * (more // 255), more % 255]) + block


def vtu(mesh, encoding=None, compressor=None):
    rng = mesh.random
    encoding = encoding or rng.choice(["ascii", "binary", "raw", "base64"])
    compressors = {"ZLib": zlib.compress, "LZMA": lambda block: lzma.compress(block, preset=0), "LZ4": lz4_literals}
    compressor = rng.choice(["", *compressors]) if compressor is None else compressor
    order, header = rng.choice("<>"), rng.choice("IQ")
    appended = []

    def array(name, code, values):
        kind = {"d": "Float64", "f": "Float32", "q": "Int64", "I": "UInt32", "B": "UInt8"}[code]
        start = f'<DataArray type="{kind}" Name="{name}" NumberOfComponents="{3 if name == "Points" else 1}" '
        if encoding == "ascii":
            return start + f'format="ascii">{row(*values)}</DataArray>'
        data = struct.pack(f"{order}{len(values)}{code}", *values)
        sizes, size = [len(data)], 32768 if len(data) > 10**4 else 96
        if compressor:
            blocks = [compressors[compressor](data[k:k + size]) for k in range(0, len(data), size)]
            sizes, data = [len(blocks), size, len(data) % size, *map(len, blocks)], b"".join(blocks)
        parts = [struct.pack(f"{order}{len(sizes)}{header}", *sizes), data]
        if encoding != "raw":
            parts = [base64.b64encode(part) for part in (parts if compressor else [b"".join(parts)])]
        if encoding == "binary":
            return start + f'format="binary">\n {b"".join(parts).decode()}\n</DataArray>'
        offset = sum(map(len, appended))
        appended.extend(parts)
        return start + f'format="appended" offset="{offset}"/>'

    ends = [0]
    for _, corners, _ in mesh.elements:
        ends.append(ends[-1] + len(corners))
    text = rng.choice(["\n", "\r\n  "]).join([
        '<?xml version="1.0"?>', "<!-- a comment -->",
        f'<VTKFile type="UnstructuredGrid" byte_order="{"Big" if order == ">" else "Little"}Endian"',
        f'header_type="UInt{32 if header == "I" else 64}"',
        f'compressor="vtk{compressor}DataCompressor">' if compressor else ">", "<UnstructuredGrid>",
        f'<Piece NumberOfPoints="{len(mesh.nodes)}" NumberOfCells=" {len(mesh.elements)}">',
        "<CellData>", array("MaterialID", "I", [e[2] for e in mesh.elements]), "</CellData>",
        "<Points>", array("Points", rng.choice("fd"), [x for node in mesh.nodes for x in node]), "</Points>",
        "<Cells>", array("connectivity", "q", [v for e in mesh.elements for v in e[1]]),
        array("offsets", "q", ends[1:]), array("types", "B", [VTK_TYPES[e[0]] for e in mesh.elements]),
        "</Cells></Piece></UnstructuredGrid>"]).encode()
    if appended:
        text += f'<AppendedData encoding="{encoding}">\n_'.encode() + b"".join(appended) + b"\n</AppendedData>"
    return text + b"</VTKFile>"


def mfem(mesh):
    types = {"line": 1, "tri": 2, "quad": 3, "tet": 4, "hex": 5, "wedge": 6}
    lines = ["MFEM mesh v1.0", "# a comment", "dimension", row(mesh.dim)]
    for name, elements in (("elements", mesh.cells), ("boundary", mesh.faces)):
        lines += [name, row(len(elements))] + [row(mark, types[shape], *corners) for shape, corners, mark in elements]
    return mesh.as_typed(lines + ["vertices", row(len(mesh.nodes)), row(mesh.dim)]
                         + [row(*node[:mesh.dim]) for node in mesh.nodes])


def medit(mesh, is_binary=False):
    keywords = {"line": ("Edges", 5), "tri": ("Triangles", 6), "quad": ("Quadrilaterals", 7),
                "tet": ("Tetrahedra", 8), "wedge": ("Prisms", 9), "hex": ("Hexahedra", 10)}
    sections = [("Vertices", 4, f"{mesh.dim}di", [(*node[:mesh.dim], 9) for node in mesh.nodes]),
                ("Corners", 13, "i", [(1,)])]
    for shape, members in mesh.grouped(mesh.elements, lambda e: e[0]).items():
        rows = [(*(v + 1 for v in corners), mark) for _, (_, corners, mark) in members]
        sections += [(*keywords[shape], f"{len(rows[0])}i", rows)]
    if not is_binary:
        return mesh.as_typed(["MeshVersionFormatted 2", f"Dimension {mesh.dim}"] + [
            line for name, _, _, rows in sections for line in (name, row(len(rows)), *(row(*r) for r in rows))
        ] + ["End"])
    data = struct.pack("<5i", 1, 2, 3, 20, mesh.dim)
    for _, code, layout, rows in sections:
        body = b"".join(struct.pack("<" + layout, *r) for r in rows)
        data += struct.pack("<3i", code, len(data) + 12 + len(body), len(rows)) + body
    return data + struct.pack("<2i", 54, 0)


def su2(mesh):
    """Cells have no ids."""
    markers = mesh.grouped(mesh.faces, lambda e: e[2])
    cells = [f"NELEM= {len(mesh.cells)}"] + [row(VTK_TYPES[c[0]], *c[1], k) for k, c in enumerate(mesh.cells)]
    points = [f"NPOIN={len(mesh.nodes)}"] + [row(*node[:mesh.dim], k) for k, node in enumerate(mesh.nodes)]
    lines = ["% a comment", f"NDIME = {mesh.dim}", *mesh.random.choice([cells + points, points + cells]),
             f"NMARK= {len(markers)}"]
    for mark, members in markers.items():
        lines += [f"MARKER_TAG= wall{mark}", f"MARKER_ELEMS= {len(members)}"]
        lines += [row(VTK_TYPES[shape], *corners) for _, (shape, corners, _) in members]
    return mesh.as_typed(lines)


def netcdf(dimensions, variables):
    """The classic format. A variable is (name, dimensions, code, values, attributes)."""
    def text(string):
        return struct.pack(">i", len(string)) + string.encode().ljust((len(string) + 3) // 4 * 4, b"\0")

    def listed(tag, items):
        return struct.pack(">2i", tag if items else 0, len(items)) + b"".join(items)

    bodies = [struct.pack(f">{len(values)}{code}", *values) for _, _, code, values, _ in variables]

    def head(offset):
        entries = []
        for (name, shape, code, _, attributes), body in zip(variables, bodies):
            entries += [text(name) + struct.pack(f">{1 + len(shape)}i", len(shape), *map(list(dimensions).index, shape))
                        + listed(12, [text(key) + struct.pack(">i", 2) + text(v) for key, v in attributes.items()])
                        + struct.pack(">3i", {"i": 4, "d": 6}[code], len(body), offset)]
            offset += len(body)
        return (b"CDF\1\0\0\0\0" + listed(10, [text(name) + struct.pack(">I", n) for name, n in dimensions.items()])
                + listed(12, []) + listed(11, entries))

    return head(len(head(0))) + b"".join(bodies)


def exodus(mesh, **announced):
    types = {"tri": "TRI3", "quad": "quad4", "tet": "TETRA", "wedge": "Wedge6", "hex": "HEX8"}
    blocks = mesh.grouped(mesh.cells, lambda e: (e[0], e[2]))
    positions = {number: k for k, (number, _) in enumerate((m for ms in blocks.values() for m in ms), 1)}
    side_sets = mesh.sides_by_id(EXODUS_SIDES)
    dimensions = {"num_dim": mesh.dim, "num_nodes": len(mesh.nodes), "num_elem": len(mesh.cells),
                  "num_el_blk": len(blocks)}
    variables = [("coord" + "xyz"[d], ["num_nodes"], "d", [node[d] for node in mesh.nodes], {})
                 for d in range(mesh.dim)]
    variables += [("eb_prop1", ["num_el_blk"], "i", [mark for _, mark in blocks], {})]
    for k, ((shape, _), members) in enumerate(blocks.items(), 1):
        dimensions.update({f"num_el_in_blk{k}": len(members), f"num_nod_per_el{k}": len(members[0][1][1])})
        variables += [(f"connect{k}", list(dimensions)[-2:], "i", [v + 1 for _, e in members for v in e[1]],
                       {"elem_type": types[shape]})]
    if side_sets:
        dimensions["num_side_sets"] = len(side_sets)
        variables += [("ss_prop1", ["num_side_sets"], "i", list(side_sets), {})]
    for k, members in enumerate(side_sets.values(), 1):
        dimensions[f"num_side_ss{k}"] = len(members)
        variables += [(f"elem_ss{k}", [f"num_side_ss{k}"], "i", [positions[cell] for cell, _ in members], {}),
                      (f"side_ss{k}", [f"num_side_ss{k}"], "i", [side for _, side in members], {})]
    return netcdf({**dimensions, **announced}, variables)


# By the name of the format, and then of the variant.
WRITERS = {
    "Gmsh": {"2.2": gmsh_2, "4.1": gmsh_4, "4.1 binary": lambda mesh: gmsh_4(mesh, True)},
    "Abaqus": {"": abaqus}, "Nastran": {"": nastran}, "Exodus II": {"": exodus},
    "VTK": {"": vtk, "binary": lambda mesh: vtk(mesh, True)}, "VTU": {"": vtu},
    "UNV": {"": unv}, "UCD": {"": ucd}, "MFEM": {"": mfem},
    "Medit": {"": medit, "binary": lambda mesh: medit(mesh, True)}, "SU2": {"": su2}}
