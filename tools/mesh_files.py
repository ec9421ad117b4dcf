"""Reads the cells of planar meshes: polygons in OBJ, OFF and typ2, and curved cells of MFEM, VTK and Gmsh."""

from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple


class Edge(NamedTuple):
    """Nodes at equal steps; or, with weights, the control points of a conic."""

    points: tuple[complex, ...]
    weights: tuple[float, ...] = ()


Cell = list[Edge]
Words = Iterator[str]

# The corners and the order of each type of cell.
VTK_TYPES = {22: (3, 2), 28: (4, 2)}
GMSH_TYPES = {9: (3, 2), 10: (4, 2), 21: (3, 3)}


def after(text: str, keyword: str) -> Words:
    words = [word for line in text.splitlines() for word in line.partition("#")[0].split()]
    return iter(words[words.index(keyword) + 1 :])


def integers(words: Words, count: int) -> list[int]:
    return [int(word) for word in islice(words, count)]


def points(words: Words, count: int, dimension: int) -> list[complex]:
    return [complex(*[float(word) for word in islice(words, dimension)][:2]) for _ in range(count)]


def rows(words: Words, count: int) -> list[list[int]]:
    return [integers(words, int(next(words))) for _ in range(count)]


def sides(corners: list[int]) -> Iterator[tuple[int, int]]:
    return zip(corners, corners[1:] + corners[:1], strict=True)


def cell(nodes: list[complex], row: list[int], corners: int = 0, order: int = 1) -> Cell:
    """The corners come first, and then the inner nodes of each edge."""
    inner = iter(row[corners:])
    ends = sides(row[: corners or None])
    return [Edge(tuple(nodes[k] for k in (a, *islice(inner, order - 1), b))) for a, b in ends]


def read_obj(text: str) -> list[Cell]:
    lines = [line.split() for line in text.splitlines() if line.strip()]
    vertices = [[float(word) for word in line[1:4]] for line in lines if line[0] == "v"]
    x, y = [axis for axis in range(3) if len({vertex[axis] for vertex in vertices}) > 1][:2]
    nodes = [complex(vertex[x], vertex[y]) for vertex in vertices]
    return [cell(nodes, [int(word.split("/")[0]) - 1 for word in line[1:]]) for line in lines if line[0] == "f"]


def read_off(text: str) -> list[Cell]:
    words = after(text, "OFF")
    vertices, faces, _ = integers(words, 3)
    nodes = points(words, vertices, 3)
    return [cell(nodes, row) for row in rows(words, faces)]


def read_typ2(text: str) -> list[Cell]:
    vertices, cells = after(text.lower(), "vertices"), after(text.lower(), "cells")
    nodes = [0j, *points(vertices, int(next(vertices)), 2)]
    return [cell(nodes, row) for row in rows(cells, int(next(cells)))]


def read_vtk(text: str) -> list[Cell]:
    vertices, cells, types = (after(text, keyword) for keyword in ("POINTS", "CELLS", "CELL_TYPES"))
    nodes = points(vertices, int([*islice(vertices, 2)][0]), 3)
    count = int(next(types))
    pairs = zip(rows(islice(cells, 2, None), count), integers(types, count), strict=True)
    return [cell(nodes, row, *VTK_TYPES[kind]) for row, kind in pairs]


def read_gmsh(text: str) -> list[Cell]:
    """Versions 2.2 and 4.1, with the nodes numbered from 1 in order."""
    words, nodes, elements = after(text, "$Nodes"), [0j], []
    lines = iter(text.partition("$Elements")[2].partition("$EndElements")[0].strip().splitlines()[1:])
    if next(after(text, "$MeshFormat")) == "2.2":
        nodes += [points(islice(words, 1, 4), 1, 3)[0] for _ in range(int(next(words)))]
        for line in lines:
            _, kind, tags, *rest = map(int, line.split())
            elements.append((kind, rest[tags:]))
    else:
        for _ in range(integers(words, 4)[0]):
            nodes += points(words, len(integers(words, integers(words, 4)[3])), 3)
        for line in lines:
            _, _, kind, count = map(int, line.split())
            elements += [(kind, [*map(int, row.split())][1:]) for row in islice(lines, count)]
    return [cell(nodes, row, *GMSH_TYPES[kind]) for kind, row in elements if kind in GMSH_TYPES]


def read_mfem(text: str) -> list[Cell]:
    """Cubic nodes, or quadratic NURBS patches of one span."""
    words, vertices = after(text, "elements"), int(next(after(text, "vertices")))
    elements = [integers(words, integers(words, 2)[1] + 1) for _ in range(int(next(words)))]
    ordering, *numbers = map(float, after(text, "Ordering:"))
    half = len(numbers) // 2
    nodes = list(map(complex, *((numbers[::2], numbers[1::2]) if ordering else (numbers[:half], numbers[half:]))))
    if "NURBS" in text:
        words, weights = after(text, "edges"), [float(word) for word in islice(after(text, "weights"), half)]
        middles = {frozenset(integers(words, 3)[1:]): vertices + k for k in range(int(next(words)))}
        conics = [[(a, middles[frozenset((a, b))], b) for a, b in sides(row)] for row in elements]
        return [[Edge(tuple(nodes[k] for k in c), tuple(weights[k] for k in c)) for c in row] for row in conics]
    # Edges are numbered as they are met, and run from their lower vertex.
    first: dict[frozenset[int], int] = {}
    cells = []
    for row in elements:
        starts = [(first.setdefault(frozenset((a, b)), vertices + 2 * len(first)), a > b) for a, b in sides(row)]
        inner = [start + (step ^ is_reversed) for start, is_reversed in starts for step in (0, 1)]
        cells.append(cell(nodes, row + inner, len(row), 3))
    return cells


READERS: dict[str, Callable[[str], list[Cell]]] = {
    ".obj": read_obj,
    ".off": read_off,
    ".typ2": read_typ2,
    ".vtk": read_vtk,
    ".msh": read_gmsh,
    ".mesh": read_mfem,
}


def read(path: Path) -> list[Cell]:
    return READERS[path.suffix](path.read_text())
