"""Builds and runs the native programs that time curvquad."""

import json
import os
import platform
import re
import subprocess
from functools import cached_property
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]


def output_of(*command: object, stdin: str | None = None, **environment: str) -> str:
    words = [str(word) for word in command]
    env = os.environ | environment
    return subprocess.run(words, cwd=ROOT, env=env, input=stdin, stdout=subprocess.PIPE, text=True, check=True).stdout


class Native:
    """Each program is built on first need."""

    def __init__(self, profile: str, quick: bool, baseline: Path | None) -> None:
        self.profile, self.quick, self.baseline = profile, quick, baseline
        self.build = ROOT / "build" / profile

    def rust_program(self, name: str) -> Path:
        cargo = ["cargo", "build", "--locked", "--profile", self.profile, "--bench", name]
        messages = map(json.loads, output_of(*cargo, "--message-format=json-render-diagnostics").splitlines())
        return Path(next(message["executable"] for message in messages if message.get("executable")))

    @cached_property
    def timings(self) -> Path:
        return self.rust_program("timings")

    @cached_property
    def c_programs(self) -> Path:
        """The folder that holds them."""
        output_of("make", "library", f"PROFILE={self.profile}")
        output_of("cmake", "--build", self.build, "--target", "time_vem", "poisson")
        link = [f"-L{self.build}", f"-Wl,-rpath,{self.build}", "-lcurvquad", "-o", self.build / "bin" / "time_openmp"]
        flags = ["-std=c99", "-O2", "-Wall", "-Wextra", "-fopenmp", "-Iinclude"]
        output_of(os.environ.get("CC", "cc"), *flags, "benches/openmp.c", *link)
        return self.build / "bin"

    def build_all(self) -> list[Path]:
        return [self.timings, self.rust_program("linalg"), self.c_programs]

    def size(self, full: int, quick: int) -> int:
        return quick if self.quick else full

    def run(self, *arguments: object) -> Any:  # noqa: ANN401
        """A command of benches/timings."""
        return json.loads(output_of(self.timings, *arguments))

    def openmp_seconds(self, off_mesh: str, threads: int) -> float:
        return float(output_of(self.c_programs / "time_openmp", stdin=off_mesh, OMP_NUM_THREADS=str(threads)))


def describe_machine(native: Native) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = found[1] if found else platform.machine()
    compiler = " ".join(output_of("rustc", "--version").split()[:2])
    return f"{processor}, {os.cpu_count()} processors, SIMD path `{native.run('simd')}`; {compiler}."
