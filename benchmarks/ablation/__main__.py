"""Runs the ablation of warm-up's rules, which needs NumPy. Try --help."""

import sys
from pathlib import Path

BENCHMARKS = Path(__file__).resolve().parent.parent
sys.path[:1] = [str(BENCHMARKS), str(BENCHMARKS / "posteriordb")]

from ablation.command import main  # noqa: E402

main()
