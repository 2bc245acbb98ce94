"""The errors that flexis raises on purpose, and the checks that raise them."""

from __future__ import annotations

import importlib
import numbers
from collections.abc import Collection
from importlib.util import find_spec
from typing import Any


class FlexisError(ValueError):
    """Bad input or a bad argument. The message names the cause and what would settle it."""

    __module__ = "flexis"


class MissingFileError(FlexisError, FileNotFoundError):
    """A path that leads nowhere."""


class MissingExtraError(FlexisError, ImportError):
    """An optional dependency that is not installed."""


class TimeLimitError(FlexisError, TimeoutError):
    """A question about one pattern that ran out of time."""


def at_line(origin: str, line: int, cause: str) -> FlexisError:
    """The error for one line of a file."""
    return FlexisError(f"{origin}, line {line}: {cause}")


def option(name: str, value: object = ...) -> str:
    """An option as it is spelt both in Python and on the command line."""
    flag = "--" + name.replace("_", "-")
    if value is False:
        return f"{name}=False (--no-{flag[2:]})"
    if value is True:
        return f"{name}=True ({flag})"
    if value is ...:
        return f"{name}= ({flag})"
    shown = f'"{value}"' if " " in str(value) else value
    return f"{name}={value!r} ({flag} {shown})"


def check_extra(module: str, extra: str, purpose: str) -> None:
    """Fails, with the install command, unless `module` is there. It is not imported."""
    try:
        found = find_spec(module) is not None
    except (ImportError, ValueError):
        found = False
    if not found:
        package = module.replace("_", "-")
        raise MissingExtraError(
            f"{purpose} needs the extra flexis[{extra}]. Install it with: pip install {package}"
        )


def import_extra(module: str, extra: str, purpose: str) -> Any:
    """Imports `module`, or fails with the install command."""
    check_extra(module.partition(".")[0], extra, purpose)
    return importlib.import_module(module)


def whole_number(name: str, value: Any, least: int, most: int | None = None) -> int:
    """`value` as an integer within its limits."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and value % 1 == 0 and least <= value <= (value if most is None else most)):
        limits = f"of {least} or more" if most is None else f"from {least} to {most}"
        raise FlexisError(f"{name} must be a whole number {limits}, not {value!r}")
    return int(value)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """`value`, if it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise FlexisError(f"unknown {name} {value!r}: choose from {', '.join(choices)}")
    return value


def check_pickle(state: tuple[Any, ...], newest: int) -> tuple[Any, ...]:
    """What follows the version in a pickled state, which holds only built-in and public types."""
    if state[0] > newest:
        raise FlexisError(f"this pickle has format {state[0]}, which needs a newer flexis")
    return state[1:]
