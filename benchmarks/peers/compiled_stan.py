"""Stan, compiled from the stanc and the headers that PyStan installs, and called in this process.

PyStan's own route sends every draw through a socket as JSON, which would be timed as Stan's. Calls
here release the interpreter's lock, so threads run chains or whole fits side by side:

    stan = CompiledStan(Path("radon.stan"))
    with stan.bind(json_text) as model:
        chain = model.sample(seed=1, chain=1, warmup=1000, draws=1000)
"""

import ctypes
import hashlib
import importlib.util
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_char_p, c_double, c_int, c_uint64, c_void_p
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from peers.environment import CACHE, HERE, PINS

Array: TypeAlias = NDArray[np.float64]

STATISTICS = ("lp", "accept_stat", "stepsize", "treedepth", "n_leapfrog", "divergent", "energy")

# CmdStan's flags, with those that its manual offers for speed. Without the TLS model, a shared
# library would pay a call for each use of the autodiff tape, which CmdStan's executables do not.
FLAGS = (
    *("-std=c++17", "-O3", "-march=native", "-fPIC", "-ftls-model=initial-exec", "-pthread", "-w"),
    *("-fno-semantic-interposition", "-fno-math-errno", "-DSTAN_THREADS", "-D_REENTRANT"),
    *("-DBOOST_DISABLE_ASSERTS", "-DSTAN_NO_RANGE_CHECKS", "-DNDEBUG"),
)


@dataclass(frozen=True)
class Chain:
    draws: Array
    """A row for each draw: parameters, transformed parameters and generated quantities."""
    statistics: dict[str, Array]
    warmup_seconds: float


class BoundModel:
    """A program with its data. Several threads may sample it at once."""

    def __init__(self, library: ctypes.CDLL, address: int) -> None:
        self.library = library
        self.address = address
        self.dimension: int = library.dimension(address)
        self.columns: int = library.columns(address)

    def sample(
        self,
        seed: int,
        chain: int,
        warmup: int,
        draws: int,
        acceptance: float = 0.8,
        dense: bool = False,
    ) -> Chain:
        rows = np.empty((draws, len(STATISTICS) + self.columns))
        seconds = c_double()
        settings = (seed, chain, dense, warmup, draws, acceptance)
        if self.library.sample(self.address, *settings, rows.ctypes.data, ctypes.byref(seconds)):
            raise RuntimeError("Stan's sampler failed")
        statistics = {name: rows[:, column] for column, name in enumerate(STATISTICS)}
        return Chain(rows[:, len(STATISTICS) :], statistics, seconds.value)


class CompiledStan:
    """A program's library. It is built once, and remembers how long that took."""

    def __init__(self, program: Path) -> None:
        path = build(program)
        self.compile_seconds = float(path.with_suffix(".seconds").read_text())
        library = self._library = ctypes.CDLL(str(path))
        library.bind_data.argtypes = [c_char_p]
        library.bind_data.restype = c_void_p
        for function in (library.release, library.dimension, library.columns):
            function.argtypes = [c_void_p]
        library.log_density.argtypes = [c_uint64, *[c_void_p] * 4]
        library.sample.argtypes = [c_void_p, *[c_int] * 5, c_double, c_void_p, c_void_p]

    @contextmanager
    def bind(self, json: str) -> Iterator[BoundModel]:
        address = self._library.bind_data(json.encode())
        if not address:
            raise ValueError("Stan refused the data")
        try:
            yield BoundModel(self._library, address)
        finally:
            self._library.release(address)


def build(program: Path) -> Path:
    """Builds without loading: with this TLS model, a process has room for only a few libraries."""
    spec = importlib.util.find_spec("httpstan")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("httpstan is not installed")
    package = Path(spec.origin).parent
    compiler = ["g++", *FLAGS, f"-I{package / 'include'}"]
    common = _build_common(package, compiler)
    library = common / f"{program.stem}-{_digest(program.read_text())}.so"
    seconds = library.with_suffix(".seconds")
    if not seconds.exists():
        start = time.perf_counter()
        source = library.with_suffix(".cpp")
        _run(package / "stanc", "--O1", f"--o={source}", program)
        inputs: list[str | Path] = ["-include", common / "stan.hpp", source, common / "bridge.o"]
        links = [f"-L{package / 'lib'}", f"-Wl,-rpath,{package / 'lib'}", "-ltbb"]
        _run(*compiler, "-shared", "-Wl,-Bsymbolic", *inputs, *links, "-o", library)
        seconds.write_text(str(time.perf_counter() - start))
    return library


def _build_common(package: Path, compiler: list[str]) -> Path:
    """Builds what CmdStan builds when it is installed: a precompiled header and the samplers."""
    bridge = HERE / "stan_bridge.cpp"
    processor = subprocess.check_output(["g++", "-march=native", "-Q", "--help=target"], text=True)
    folder = CACHE / f"stan-{_digest(bridge.read_text(), processor, *FLAGS, *PINS['stan'])}"
    if not (folder / "built").exists():
        folder.mkdir(parents=True, exist_ok=True)
        header = folder / "stan.hpp"
        header.write_text("#include <stan/model/model_header.hpp>\n")
        _run(*compiler, "-x", "c++-header", header, "-o", folder / "stan.hpp.gch")
        _run(*compiler, "-include", header, "-c", bridge, "-o", folder / "bridge.o")
        (folder / "built").touch()
    return folder


def _digest(*texts: str) -> str:
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:12]


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True)
