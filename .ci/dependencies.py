"""Checks each dependency's licence and `rust-version`. Reads the output of `cargo metadata` on standard input."""

import json
import re
import sys

# The licences under which a dependency may be built into a program that is MIT or Apache-2.0.
ALLOWED = {"MIT", "Apache-2.0", "Apache-2.0 WITH LLVM-exception", "BSD-3-Clause", "Unicode-3.0", "Unlicense", "Zlib"}
# The MPL binds only changes to the crate's own files, and we make none. `dirs` brings this one in.
EXCEPTIONS = {("option-ext", "MPL-2.0")}


def is_allowed(expression: str) -> bool:
    """Whether an SPDX expression can be met with the allowed licences alone.

    >>> [is_allowed(it) for it in ["MIT OR GPL-3.0", "MIT/Apache-2.0", "(GPL-3.0 OR MIT) AND Zlib"]]
    [True, True, True]
    >>> [is_allowed(it) for it in ["", "GPL-3.0", "MIT AND GPL-3.0", "(MIT OR Zlib) AND GPL-3.0"]]
    [False, False, False, False]
    """
    innermost = re.search(r"\(([^()]*)\)", expression)
    if innermost:
        stand_in = "MIT" if is_allowed(innermost[1]) else "refused"
        return is_allowed(expression.replace(innermost[0], stand_in))
    choices = re.split(r" OR |/", expression)
    return any(all(licence.strip() in ALLOWED for licence in choice.split(" AND ")) for choice in choices)


def version(text: str) -> list[int]:
    """
    >>> version("1.9") < version("1.88") == version("1.88.0")
    True
    """
    return [int(number) for number in f"{text}.0.0".split(".")[:3]]


def main() -> None:
    metadata = json.load(sys.stdin)
    ours = [package for package in metadata["packages"] if package["id"] in metadata["workspace_members"]]
    theirs = [package for package in metadata["packages"] if package not in ours]
    rust = min((package["rust_version"] for package in ours), key=version)
    complaints = []
    for package in theirs:
        name, licence, needs = package["name"], package["license"] or "", package["rust_version"] or "1"
        if not is_allowed(licence) and (name, licence) not in EXCEPTIONS:
            complaints.append(f"{name} has the licence `{licence}`, which is not on the list")
        if version(needs) > version(rust):
            complaints.append(f"{name} needs Rust {needs}, and we promise {rust}")
    if complaints:
        sys.exit("\n".join(complaints))
    print(f"{len(theirs)} dependencies have allowed licences, and none asks for a Rust above {rust}")


if __name__ == "__main__":
    main()
