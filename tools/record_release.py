"""Records what a release promises: its interface, and its manual's examples with their output.

    python tools/record_release.py CHECKOUT

Run it with that release installed. It writes into `tests/samples/`, and replaces nothing.
"""

import inspect
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import flexis
from flexis._cli.arguments import parser

SAMPLES = Path(__file__).parent.parent / "tests" / "samples"


def signature(function: Callable[..., Any]) -> str:
    """Its parameters, without their types."""
    given = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in given]))


def interface() -> Iterator[str]:
    """A line for each public name, and one for each command."""
    for name in sorted(flexis.__all__):
        thing = getattr(flexis, name)
        yield name + (signature(thing) if inspect.isfunction(thing) or name == "Pattern" else "")
        for member in vars(thing) if inspect.isclass(thing) else ():
            if not member.startswith("_"):
                value = getattr(thing, member)
                yield f"{name}.{member}" + (signature(value) if inspect.isroutine(value) else "")
    commands: Any = parser()._subparsers
    for name, command in commands._group_actions[0].choices.items():
        flags = [flag for action in command._actions for flag in action.option_strings]
        yield " ".join(["flexis", name, *flags])


def manual(checkout: Path) -> Iterator[str]:
    """Each page's Python, whose comments say what it prints, and each command with its output."""
    for page in [checkout / "README.md", *sorted((checkout / "docs").glob("*.md"))]:
        text = page.read_text(encoding="utf-8")
        code, commands = (
            "".join(re.findall(rf"(?ms)^```{kind}\n(.*?)^```", text)) for kind in ("python", "sh")
        )
        if code:
            yield f">>> {page.name}\n{code}"
        for command in commands.splitlines():
            with tempfile.TemporaryDirectory() as folder:
                shutil.copytree(Path(flexis.__file__).parent / "data", folder, dirs_exist_ok=True)
                run = [sys.executable, "-m", *shlex.split(command, comments=True)]
                yield f">>> {command}\n{subprocess.check_output(run, cwd=folder, encoding='utf-8')}"


def record(kind: str, lines: Iterable[str]) -> None:
    """Writes a sample, unless this version has one."""
    if not (path := SAMPLES / f"{kind}-{flexis.__version__}.txt").exists():
        path.write_text("".join(line + "\n" for line in lines), encoding="utf-8")


if __name__ == "__main__":
    record("interface", interface())
    record("manual", manual(Path(sys.argv[1])))
