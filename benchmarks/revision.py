"""Time this tree against a git revision, on the twelve families and in one run.

Each has a process of its own. They take turns on every market, and the best of three runs counts.
"""

import argparse
import multiprocessing
import subprocess
import sys
import tempfile
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path
from statistics import geometric_mean

ROOT = Path(__file__).resolve().parent.parent


def solve(position: int, seed: int) -> tuple[float, float]:
    # Imported here, so that each process finds its own fracmatch.
    from families import FAMILIES

    result = FAMILIES[position].solve(seed)
    return result.seconds, float(result.value)


def look_first_in(folder: str) -> None:
    sys.path.insert(0, folder)


def process_for(folder: str) -> Executor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), look_first_in, (folder,))


def seconds_of(processes: list[Executor], position: int, seed: int) -> list[float]:
    runs = [[each.submit(solve, position, seed).result() for each in processes] for _ in range(3)]
    (_, theirs), (_, ours) = runs[0]
    if abs(theirs - ours) > 1e-6 * ours:
        sys.exit(f"the optima differ on family {position + 1}, seed {seed}")
    return [min(own)[0] for own in zip(*runs, strict=True)]


def main() -> None:
    from families import FAMILIES, print_header, print_row

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision")
    parser.add_argument("--seeds", type=int, default=8, help="markets in each family")
    arguments, speedups = parser.parse_args(), []
    print_header("market", "problem", arguments.revision, "this tree", "speed-up")
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", arguments.revision], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        with process_for(folder) as old, process_for(str(ROOT)) as new:
            for position, family in enumerate(FAMILIES):
                seeds = range(1, arguments.seeds + 1)
                times = [seconds_of([old, new], position, seed) for seed in seeds]
                theirs, ours = map(geometric_mean, zip(*times, strict=True))
                speedups.append(theirs / ours)
                cells = f"{theirs:.3f} s", f"{ours:.3f} s", f"{speedups[-1]:.2f}×"
                print_row(family.label, family.problem, *cells)
    print(f"\ngeometric mean {geometric_mean(speedups):.2f}×, least {min(speedups):.2f}×")


if __name__ == "__main__":
    main()
