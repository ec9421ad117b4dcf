"""The benchmarks against other programs. Those are imported on first need: the other sections run without them."""

from statistics import median, median_low

from .markdown import duration, table, times
from .native import Native
from .sections import TURNS, fastest, middle, name_of


def compare(native: Native, peer: str, cell_set: str, degree: int) -> list[object]:
    """A row of the table. Each figure is the median over the set."""
    from importlib import import_module

    from .cases import TOLERANCE, Case, attempt, cheapest

    program = import_module(f".{peer}", __package__)
    cases = [Case.from_json(record, degree) for record in native.run("describe", cell_set, degree)]
    # The first call compiles kernels and loads libraries.
    program.solve(cases[0], program.LADDER[0][0])
    trials = [cheapest(program.solve, case, program.LADDER) for case in cases]
    runs = [native.run("solve", cell_set, degree, TOLERANCE)]
    for _ in range(native.size(TURNS, 1) - 1):
        again = [attempt(program.solve, case, trial.setting) for case, trial in zip(cases, trials, strict=True)]
        trials = [min(pair, key=lambda trial: trial.seconds) for pair in zip(trials, again, strict=True)]
        runs.append(native.run("solve", cell_set, degree, TOLERANCE))
    own = fastest(runs)
    if any(record["error"] > TOLERANCE for record in own):
        raise RuntimeError(f"curvquad misses the tolerance on {cell_set}")
    short = sum(trial.error > TOLERANCE for trial in trials)
    note = "" if short == 0 else " (stalls)" if len(trials) == 1 else f" (stalls on {short})"
    return [
        name_of(cell_set),
        degree,
        "{}, {}".format(*median_low(trial.setting for trial in trials)),
        f"{median(trial.error for trial in trials):.0e}{note}",
        duration(median(trial.seconds for trial in trials)),
        times(median(trial.seconds / record["seconds"] for trial, record in zip(trials, own, strict=True))),
    ]


def puncturedfem(native: Native) -> str:
    from threadpoolctl import threadpool_info

    voronoi = f"voronoi{native.size(7, 1)}"
    cases = [("hexagon", 1), (voronoi, 1), (voronoi, 2), ("ell", 1), ("hole", 1)] + [("puzzle", 1)] * (not native.quick)
    rows = [compare(native, "punctured", cell_set, degree) for cell_set, degree in cases]
    header = ["cell", "degree", "its n, grading", "its error", "its time", "over curvquad"]
    kernels = {library["architecture"] for library in threadpool_info() if library["internal_api"] == "openblas"}
    return table(header, rows) + f"\n\nOpenBLAS ran its {' and '.join(sorted(kernels))} kernels." * bool(kernels)


def other_elements(native: Native) -> str:
    rows = [compare(native, "hp_elements", name, 1) for name in ["hexagon", f"voronoi{native.size(5, 1)}", "ell"]]
    hp = table(["cell", "degree", "its order, layers", "its error", "its time", "over curvquad"], rows)

    count = native.size(10_000, 1000)
    vem, mean = native.vem_seconds_per_cell(count), native.run("mesh", count, 1)["seconds"] / count
    typical = middle(native.run("solve", f"voronoi{native.size(201, 9)}", 1, 1e-10), "seconds")
    quadratic = native.run("solve", f"voronoi{native.size(501, 9)}", 2, 1e-10)
    quadratic_mean = sum(result["seconds"] for result in quadratic) / len(quadratic)
    rows = [
        ["stabilised VEM, mean time of a cell", duration(vem)],
        ["curvquad over that, median", times(typical / vem)],
        ["curvquad over that, mean", times(mean / vem)],
        [
            f"curvquad at degree 2, mean over median of {len(quadratic)} cells",
            times(quadratic_mean / middle(quadratic, "seconds")),
        ],
    ]
    return hp + "\n\n" + table([f"a mesh of {count:,} Voronoi cells", "result"], rows)
