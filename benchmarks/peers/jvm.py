"""Runs Lockstep's drivers in a JVM, one request and one answer a line."""

import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from peers.compiled_stan import Array
from peers.environment import HERE

ROOT = HERE.parent.parent
DRIVER = "dev.lockstep.benchmarks.peers.Driver"

# What bin/lockstep passes.
OPTIONS = (
    "--add-modules=jdk.incubator.vector",
    "--enable-native-access=ALL-UNNAMED",
    "-XX:MaxRAMPercentage=75",
)

# The JIT is nearly done when it works for less than this share of the time.
QUIET_SHARE = 0.1

# The longest wait for that.
JIT_SECONDS = 12

Answer = dict[str, float]


@dataclass(frozen=True)
class Variant:
    """A JDK and options to run Lockstep with. Without a home, the JDK is the one on the path."""

    name: str
    home: str
    options: tuple[str, ...]

    def tool(self, name: str) -> str:
        return str(Path(self.home, "bin", name)) if self.home else name


@dataclass(frozen=True)
class Build:
    classpath: str
    drivers: Path
    launcher: Path | None
    """bin/lockstep, if the class path is the one that it builds."""

    def command_line(self, variant: Variant) -> tuple[list[str], dict[str, str]]:
        """The command that a user calls `lockstep`, and its environment."""
        if self.launcher:
            chosen = {"JAVA_HOME": variant.home, "JAVA_OPTS": shlex.join(variant.options)}
            return [str(self.launcher)], os.environ | chosen
        java = [variant.tool("java"), *OPTIONS, *variant.options]
        return [*java, "-cp", self.classpath, "dev.lockstep.cli.Main"], dict(os.environ)

    @contextmanager
    def start(self, variant: Variant, main: str = DRIVER) -> Iterator["Jvm"]:
        classpath = f"{self.drivers}{os.pathsep}{self.classpath}"
        with subprocess.Popen(
            [variant.tool("java"), *OPTIONS, *variant.options, "-cp", classpath, main],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        ) as process:
            try:
                yield Jvm(process)
            finally:
                process.kill()


class Jvm:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self._process = process

    def ask(self, **fields: object) -> Answer:
        request = [f"{name}={value}" for name, value in fields.items()]
        print(*request, sep="\t", file=self._process.stdin, flush=True)
        said = []
        for line in self._process.stdout or ():
            mark, *answer = line.split("\t")
            if mark == "answer":
                return {name: float(x) for name, x in (field.split("=") for field in answer)}
            said.append(line)
        print(*said, sep="", file=sys.stderr)
        causes = (line.strip() for line in said if not line.startswith("WARNING"))
        raise RuntimeError(next(causes, "the JVM stopped"))


def build(classpath: str | None, variant: Variant, folder: Path) -> Build:
    """Compiles the drivers into a folder. Without a class path, Lockstep is built first."""
    launcher = None
    if classpath is None:
        launcher = ROOT / "bin" / "lockstep"
        subprocess.run([launcher, "--version"], check=True, stdout=sys.stderr)
        classpath = f"{ROOT / 'target/lockstep.jar'}{os.pathsep}{ROOT / 'target/lib/*'}"
    sources = [
        *(HERE.parent / "src/main/java/dev/lockstep/benchmarks/peers").glob("[A-Z]*.java"),
        HERE / "gibbs" / "GibbsDriver.java",
    ]
    paths = ["-cp", classpath, "-sourcepath", str(ROOT / "examples"), "-d", str(folder)]
    javac = [variant.tool("javac"), "-J-XX:TieredStopAtLevel=1", "-proc:none"]
    if subprocess.run([*javac, *paths, *map(str, sources)]).returncode:
        sys.exit("error: the drivers do not compile against this class path")
    return Build(classpath, folder, launcher)


def outlast_jit(fit: Callable[[], Answer], first: Answer) -> None:
    """Repeats a fit until the JIT, which competes with it for the cores, has all but finished."""
    spent = first["warmup"] + first["sampling"]
    before = first["jit"]
    while spent < JIT_SECONDS:
        start = time.perf_counter()
        after = before
        while (elapsed := time.perf_counter() - start) < 1:
            after = fit()["jit"]
        if after - before < QUIET_SHARE * elapsed:
            return
        spent += elapsed
        before = after


def read_draws(path: Path, answer: Answer) -> Array:
    """What a fit wrote, as [variable, chain, draw]."""
    return np.fromfile(path, ">f8").reshape(-1, int(answer["chains"]), int(answer["draws"]))
