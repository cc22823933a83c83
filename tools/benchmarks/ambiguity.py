#!/usr/bin/env python3
"""Measures the CPU time of `rexamine ambiguity` on every distinct pattern of some test suites.

Usage: ambiguity.py REXAMINE SUITE_FILE...
"""

import collections
import json
import resource
import subprocess
import sys


def patterns(rexamine: str, files: tuple[str, ...]) -> list[tuple[str, str, str]]:
    # `check` lists the cases that do not pass, and with no steps to spend none does.
    command = [rexamine, "check", "--json", "--engine", "definition", "--budget", "0", *files]
    report = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
    cases = [(entry["dialect"], entry["case"]) for entry in report["not_passed"] if entry["case"]]
    return sorted({(dialect, case.get("flags", ""), case["pattern"]) for dialect, case in cases})


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main(rexamine: str, *files: str) -> None:
    outcomes: collections.Counter[str] = collections.Counter()
    times: list[tuple[float, bool]] = []
    for dialect, flags, pattern in patterns(rexamine, files):
        command = [rexamine, "ambiguity", "--json", "--pattern-file", "-", "-d", dialect, "-f", flags]
        before = children_seconds()
        run = subprocess.run(command, input=f"{pattern}\r\n".encode(), capture_output=True, check=False)
        seconds = children_seconds() - before
        report = json.loads(run.stdout)
        outcome = report.get("error") or report["growth"]
        if report.get("evidence"):
            outcome += ", confirmed" if report["evidence"]["confirmed"] else ", not confirmed"
        outcomes[outcome] += 1
        if outcome in ("invalid", "unsupported"):
            continue
        times.append((seconds, "error" not in report))
        if seconds >= 1 or "error" in report or outcome.endswith("not confirmed"):
            print(f"{seconds:.2f} s  {report.get('message', outcome)}: {dialect} {pattern[:70]!r}")
    for outcome, count in sorted(outcomes.items()):
        print(f"{count:6}  {outcome}")
    quick = sum(answered and seconds < 1 for seconds, answered in times)
    print(f"{quick} of {len(times)} supported patterns ({quick / len(times):.2%}) answered within 1 s")
    times.sort()
    for name, share in [("median", 0.5), ("99th percentile", 0.99), ("slowest", 1)]:
        print(f"{name}: {times[round(share * (len(times) - 1))][0]:.3f} s")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
