"""A base for private records, in place of `dataclasses`.

Importing that module and building its classes took a fifth of a short command's time.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

T = TypeVar("T")

if TYPE_CHECKING:
    from typing_extensions import dataclass_transform
else:

    def dataclass_transform(**_):
        return lambda kind: kind


class _Fresh:
    def __init__(self, make: Callable[[], object]) -> None:
        self.make = make


def fresh(*, factory: Callable[[], T]) -> T:
    """A default that `factory` makes anew for each record."""
    return _Fresh(factory)  # type: ignore[return-value]


@dataclass_transform(eq_default=False, field_specifiers=(fresh,))
class Record:
    """Takes the annotated fields of a subclass as arguments, by place or by name."""

    def __init__(self, *values: Any, **named: Any) -> None:
        kind = type(self)
        given = dict(zip(list(kind.__annotations__)[: len(values)], values, strict=True)) | named
        for name in kind.__annotations__:
            value = given.pop(name) if name in given else getattr(kind, name)
            setattr(self, name, value.make() if isinstance(value, _Fresh) else value)
        if given:
            raise TypeError(f"{kind.__name__} has no field {min(given)}")

    def but(self: T, **changes: Any) -> T:
        """A copy with these fields changed."""
        fields = {name: getattr(self, name) for name in type(self).__annotations__}
        return type(self)(**fields | changes)
