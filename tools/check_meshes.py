"""Counts the cells of meshes that get CQ_OK at degrees 1 and 2, and compares each mass matrix with its cell's area.

usage: python3 tools/check_meshes.py target/release/libcurvquad.so MESH...
"""

import ctypes
import math
import sys
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path

from mesh_files import READERS, Cell, Edge, read

METHOD_FALLBACK = 3
# Gauss's rule of three points on [0, 1]. On this many panels it gives the area under a conic to rounding.
GAUSS = [(0.5 - 0.15**0.5, 5 / 18), (0.5, 4 / 9), (0.5 + 0.15**0.5, 5 / 18)]
PANELS = 100


def doubles(values: Iterable[float]) -> ctypes.Array[ctypes.c_double]:
    numbers = list(values)
    return (ctypes.c_double * len(numbers))(*numbers)


def position(edge: Edge, t: float, origin: complex) -> tuple[complex, complex]:
    """With its derivative."""
    points, order = [point - origin for point in edge.points], len(edge.points) - 1
    if edge.weights:
        shapes = [((1 - t) ** 2, 2 * t - 2), (2 * t * (1 - t), 2 - 4 * t), (t * t, 2 * t)]
        shapes = [(weight * a, weight * b) for weight, (a, b) in zip(edge.weights, shapes, strict=True)]
    else:
        shapes = [(1.0, 0.0)] * (order + 1)
        for j, k in ((j, k) for j in range(order + 1) for k in range(order + 1) if j != k):
            factor = (order * t - k) / (j - k)
            shapes[j] = (shapes[j][0] * factor, shapes[j][1] * factor + shapes[j][0] * order / (j - k))
    total, rise = (sum(shape[k] for shape in shapes) for k in (0, 1))
    z, dz = (sum(point * shape[k] for point, shape in zip(points, shapes, strict=True)) / total for k in (0, 1))
    return z, dz - z * rise / total


def area(cell: Cell) -> float:
    """The polygon of the chords exactly, and what each curve adds to it by quadrature."""
    twice, segments = Fraction(0), []
    for edge in cell:
        a, b = edge.points[0], edge.points[-1]
        twice += Fraction(a.real) * Fraction(b.imag) - Fraction(a.imag) * Fraction(b.real)
        panels = PANELS if edge.weights else int(len(edge.points) > 2)
        for panel, (node, weight) in ((panel, point) for panel in range(panels) for point in GAUSS):
            z, dz = position(edge, (panel + node) / panels, a)
            segments.append(weight / panels * (z.conjugate() * dz).imag)
    return abs(math.fsum([float(twice), *segments])) / 2


class Handle:
    def __init__(self, path: str) -> None:
        self.library = ctypes.CDLL(path)
        self.library.cq_cell_new.restype = ctypes.c_void_p
        self.cell = ctypes.c_void_p(self.library.cq_cell_new())

    def call(self, name: str, *arguments: object) -> int:
        return int(getattr(self.library, name)(self.cell, *arguments))

    def integer(self, name: str) -> int:
        value = ctypes.c_int32()
        self.call(name, ctypes.byref(value))
        return value.value

    def add(self, edge: Edge) -> int:
        xy = doubles(part for point in edge.points for part in (point.real, point.imag))
        if not edge.weights:
            return self.call("cq_add_curve_through", len(edge.points), xy)
        knots, ends = doubles([0, 0, 0, 1, 1, 1]), map(ctypes.c_double, (0, 1))
        return self.call("cq_add_nurbs", 2, 3, xy, doubles(edge.weights), 6, knots, *ends)

    def solve(self, cell: Cell, degree: int) -> float | None:
        """The integral of one by the mass matrix, if that is certified."""
        if self.call("cq_cell_clear") or self.call("cq_set_degree", degree) or any(map(self.add, cell)):
            return None
        count = self.integer("cq_num_dofs")
        mass, harmonic = (ctypes.c_double * count**2)(), count - degree * (degree - 1) // 2
        if self.call("cq_local_mass", mass, count, count):
            return None
        return math.fsum(entry for j in range(harmonic) for entry in mass[j * count : j * count + harmonic])


def main(library: str, *names: str) -> int:
    handle, paths = Handle(library), [path for path in map(Path, names) if path.suffix in READERS]
    cells = [cell for path in paths for cell in read(path)]
    areas, failures = list(map(area, cells)), 0
    print(f"{len(paths)} meshes, {len(cells)} cells")
    for degree in (1, 2):
        counts: Counter[str] = Counter()
        worst = 0.0
        for cell, exact in zip(cells, areas, strict=True):
            if (found := handle.solve(cell, degree)) is not None:
                counts.update(ok=1, fallback=int(handle.integer("cq_get_method") == METHOD_FALLBACK))
                worst = max(worst, abs(found / exact - 1))
        failures += len(cells) - counts["ok"]
        print(f"degree {degree}: {counts['ok']} CQ_OK, {counts['fallback']} by the fallback; areas within {worst:.0e}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
