"""What is proved of a distance."""

from dataclasses import dataclass, field

#: A Pauli operator or a string of bits for a code; the indices of the faults for a model.
Witness = str | tuple[int, ...]


@dataclass(frozen=True)
class DistanceBounds:
    """A proved interval for a distance: lower <= d <= upper.

    Args:
        lower: No logical operator, or undetected logical error of a model, is lighter than this.
        upper: The weight of the witness.
        witness: For a code, a logical operator such as "IIXXX". For a model, a tuple of indices
            into the `error` instructions of its flattened, undecomposed form.
        method: The method that proved `lower`. If there were several, they are joined by "+".
        certified: If a certificate was written, the lower bound that it proves.

    Examples:
        >>> DistanceBounds(lower=2, upper=3, witness="XXXII", method="clusters").exact
        False
    """

    lower: int
    upper: int
    witness: Witness
    method: str
    certified: int | None = field(default=None, repr=False)

    @property
    def exact(self) -> bool:
        """Whether the bounds meet, so that both are the distance."""
        return self.lower == self.upper

    def at_least(self, distance: int) -> bool | None:
        """Whether d >= `distance`, or None if the interval leaves that open."""
        return None if self.lower < distance <= self.upper else self.lower >= distance
