"""How long `size` takes from the shell, beside the time that the command needs just to start."""

import statistics
import subprocess
import sys
from time import perf_counter

RUNS = 5
TARGETS_S = {
    "size default": 1,
    "size default --select": 3,
    "size gearmotor --select": 3,
    "size servo-direct --select": 3,
    "size linear-axes": 1,
    "size linear-axes --select": 3,
}


def seconds(arguments: str) -> float:
    times = []
    for _ in range(RUNS):
        began = perf_counter()
        command = [sys.executable, "-m", "strawcell", *arguments.split()]
        done = subprocess.run(command, check=False, capture_output=True)
        # A failed check, which exits with 1, is a result like any other.
        if done.stderr or done.returncode > 1:
            raise SystemExit(done.stderr.decode())
        times.append(perf_counter() - began)
    return statistics.median(times)


def main() -> int:
    baseline, missed = seconds("--help"), False
    print(f"strawcell --help: {baseline:.2f} s, the median of {RUNS} runs")
    for arguments, target in TARGETS_S.items():
        taken = seconds(arguments)
        missed |= taken > target
        print(f"strawcell {arguments}: {taken:.2f} s, {taken / baseline:.1f} times that")
        print(f"  target {target} s: {'MISSED' if taken > target else 'met'}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
