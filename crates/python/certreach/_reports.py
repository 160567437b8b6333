"""What an audit finds, and where the time went."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ._certificate import Certificate


class Difference(NamedTuple):
    """How many pairs one side lacks, and the `first` of them, each verified by the checker."""

    total: int
    first: list[tuple[Any, Any]]


@dataclass(frozen=True)
class Audit:
    """How a list of so many distinct pairs differs from the right one. It is true if it agrees."""

    listed: int
    missing: Difference
    spurious: Difference
    certificate: Certificate | None = field(default=None, repr=False, compare=False)
    """With `exact=True`, the verified proof of which pairs are reachable."""

    def __bool__(self) -> bool:
        return self.missing.total + self.spurious.total == 0


class Phase(NamedTuple):
    """All the work of one name, with the sizes that explain its time."""

    name: str
    seconds: float
    sizes: dict[str, int]
