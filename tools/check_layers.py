"""Fails if a Rust file uses a higher layer, one on its own line, or a file that leads back to it.

Usage: python tools/check_layers.py [SRC]

The layers are the list at the top of `lib.rs`.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]
MOST_LOOSE_FILES = 5


def paths(text: str, own: Module) -> Iterator[Module]:
    """Each path into the crate that the code names, with braces multiplied out."""
    text = re.sub(r"//.*", "", text)
    while group := re.search(r"((?:\w+::)+)\{([^{}]*)\}", text):
        spelt = ", ".join(group[1] + item.strip() for item in group[2].split(",") if item.strip())
        text = text[: group.start()] + spelt + text[group.end() :]
    for found in re.findall(r"\b(?:crate|super|self)(?:::[\w*]+)+|(?<=\buse )\w+(?:::\w+)+", text):
        path = own
        for part in found.split("::"):
            path = {"crate": (), "super": path[:-1], "self": path}.get(part, (*path, part))
        yield path


def faults(root: Path) -> Iterator[str]:
    """All that breaks the rules."""
    lines = re.findall(r"(?m)^//! - (.*)", (root / "lib.rs").read_text())
    depth = {name: at for at, line in enumerate(lines) for name in re.findall(r"\w+", line)}
    files = {
        tuple(part for part in file.relative_to(root).with_suffix("").parts if part != "mod"): file
        for file in sorted(root.rglob("*.rs"))
        if file != root / "lib.rs"
    }
    if len(list(root.glob("*.rs"))) > MOST_LOOSE_FILES:
        yield f"{root} has more than {MOST_LOOSE_FILES} loose files"
    if strays := {module[0] for module in files} - depth.keys():
        yield f"lib.rs gives no layer to {', '.join(sorted(strays))}"
        return
    uses: dict[Path, set[Path]] = {file: set() for file in files.values()}
    for module, file in files.items():
        for path in paths(file.read_text(), module):
            used = next((path[:n] for n in range(len(path), 0, -1) if path[:n] in files), module)
            if used[0] != module[0] and depth[used[0]] <= depth[module[0]]:
                yield f"{file} uses {'::'.join(path)}, which is not on a lower layer"
            uses[file] |= {files[used]} - {file}
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        yield "a circle: " + " is used by ".join(map(str, error.args[1]))


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1] if sys.argv[1:] else "src"))) or None)
