"""Signs are dropped from generators, but those that no state can satisfy show a mistake."""

from collections.abc import Sequence

from qtgraph.algebra import gf2, pauli

_MOST_NAMED = 8


def sign_doubts(texts: Sequence[str], rows: Sequence[int], n: int) -> tuple[str, ...]:
    """Report commuting words whose product is -I, if any is written with a sign.

    >>> sign_doubts(["+XX", "ZZ", "YY"], [0b0101, 0b1010, 0b1111], 2)[0][:43]
    'the product of generators 1, 2 and 3 is -I,'
    """
    if not any(text.startswith(("+", "-")) for text in texts):
        return ()
    # A word with an imaginary phase is written as a product of X and Z, whose order is not known.
    if any(text[:2] in ("+i", "-i") for text in texts) or any(pauli.commutation_rows(rows, n)):
        return ()
    basis, mask = gf2.Basis(), pauli.x_mask(n)
    for index, row in enumerate(rows):
        factors, rest = divmod(basis.add(row | 1 << 2 * n + index), 1 << 2 * n)
        if rest:
            continue
        # Y is iXZ, and moving an X to the left of a Z gives i^2.
        product = power_of_i = 0
        for factor in gf2.set_bits(factors):
            x_part, z_part = rows[factor] & mask, rows[factor] >> 1 & mask
            swaps = (product >> 1 & x_part).bit_count() + texts[factor].startswith("-")
            power_of_i += (x_part & z_part).bit_count() + 2 * swaps
            product ^= rows[factor]
        if power_of_i % 4:
            *others, last = (str(factor + 1) for factor in gf2.set_bits(factors))
            listed = ", ".join(others[:_MOST_NAMED] + ["..."] * (len(others) > _MOST_NAMED))
            which = f"the product of generators {listed} and" if others else "generator"
            return (f"{which} {last} is -I, so no state is stabilized. The signs are dropped.",)
    return ()
