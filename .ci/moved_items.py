"""Accepts a failing report of cargo-semver-checks, on standard input, if all that it lists are moved items.

The checker sees one crate at a time, so it reports an item as missing if that is now re-exported from another crate.
Each such item is listed here, and `tests/command/moved_items.rs` uses all of its API by the old path.
"""

import re
import sys

# Each is the name of a check, and the item as that check reports it.
MOVED = {("enum_missing", "enum rexamine_differential::suites::Format")}


def failures(report: str) -> set[tuple[str, str]]:
    found = set()
    for section in report.split("--- failure ")[1:]:
        items = section.partition("Failed in:\n")[2].split("\n\n")[0].strip().splitlines() or [""]
        found |= {(section.split(":")[0], re.sub(r", previously in .*", "", item).strip()) for item in items}
    return found


def main() -> None:
    report = sys.stdin.read()
    found = failures(report)
    if not found or found - MOVED:
        sys.exit(report or "cargo-semver-checks failed without a report")
    for _, item in sorted(found):
        print(f"    accepted: {item} is re-exported from another crate")


if __name__ == "__main__":
    main()
