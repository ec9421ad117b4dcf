"""The benchmarks against other programs. Those are imported on first need: the other sections run without them."""

import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from statistics import median, median_low
from typing import TYPE_CHECKING

from .markdown import duration, table, times
from .native import Native
from .notebook import Notebook
from .sections import TURNS, fastest, name_of

if TYPE_CHECKING:
    from .cases import Case, Trial

# For each package, the module that drives it and the name of its setting.
PEERS = {"puncturedfem": ("punctured", "its n, grading"), "ngsolve": ("hp_elements", "its order, layers")}


def first_trial(peer: str, case: "Case") -> "Trial":
    """The search for a setting takes far longer than the timing, so its outcome stays with the installed peer."""
    from .cases import attempt, cheapest

    program = import_module(f".{PEERS[peer][0]}", __package__)
    settings = Notebook(Path(sys.prefix) / "curvquad_settings.json")
    key = (peer, version(peer), program.LADDER, case.loops, case.degree)
    if known := settings.read(key):
        return attempt(program.solve, case, tuple(known))
    trial = cheapest(program.solve, case, program.LADDER)
    settings.write(key, trial.setting)
    return trial


def compare(native: Native, peer: str, cell_set: str, degree: int) -> list[object]:
    """A row of the table. Each figure is the median over the set."""
    from .cases import TOLERANCE, Case, attempt

    program = import_module(f".{PEERS[peer][0]}", __package__)
    cases = [Case.from_json(record, degree) for record in native.run("describe", cell_set, degree)]
    # The first call compiles kernels and loads libraries.
    program.solve(cases[0], program.LADDER[0][0])
    trials = [first_trial(peer, case) for case in cases]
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


def comparison(native: Native, peer: str, cases: list[tuple[str, int]]) -> str:
    """Each row is saved when it is ready. A run that was cut short goes on from there, if curvquad is unchanged."""
    unfinished, rows = Notebook(native.build / f"unfinished_{peer}.json"), []
    for case in cases:
        key = (case, native.quick, native.timings.stat().st_mtime_ns)
        rows.append(unfinished.read(key) or compare(native, peer, *case))
        unfinished.write(key, rows[-1])
        print(*rows[-1], sep=" | ", file=sys.stderr, flush=True)
    unfinished.path.unlink()
    return table(["cell", "degree", PEERS[peer][1], "its error", "its time", "over curvquad"], rows)


def puncturedfem(native: Native) -> str:
    from threadpoolctl import threadpool_info

    voronoi = f"voronoi{native.size(7, 1)}"
    cases = [("hexagon", 1), (voronoi, 1), (voronoi, 2), ("ell", 1), ("hole", 1)] + [("puzzle", 1)] * (not native.quick)
    text = comparison(native, "puncturedfem", cases)
    kernels = {library["architecture"] for library in threadpool_info() if library["internal_api"] == "openblas"}
    return text + f"\n\nOpenBLAS ran its {' and '.join(sorted(kernels))} kernels." * bool(kernels)


def ngsolve(native: Native) -> str:
    return comparison(native, "ngsolve", [(name, 1) for name in ["hexagon", f"voronoi{native.size(5, 1)}", "ell"]])
