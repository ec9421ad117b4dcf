"""Tables, and the numbers in them."""

from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"


def duration(seconds: float) -> str:
    unit, name = next(((unit, name) for unit, name in [(1.0, "s"), (1e-3, "ms")] if seconds >= unit), (1e-6, "µs"))
    return f"{three_digits(seconds / unit)} {name}"


def megabytes(count: int) -> str:
    return f"{count / 2**20:.1f} MB"


def times(ratio: float) -> str:
    return f"{three_digits(ratio)}×"
