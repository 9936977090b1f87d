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
}


def seconds(arguments: str) -> float:
    times = []
    for _ in range(RUNS):
        began = perf_counter()
        command = [sys.executable, "-m", "strawcell", *arguments.split()]
        subprocess.run(command, check=True, capture_output=True)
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
