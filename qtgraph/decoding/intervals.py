"""The rigorous interval for a count of errors."""

from qtgraph.errors import InputError


def require_confidence(confidence: float) -> float:
    if not 0 < confidence < 1:
        raise InputError(f"The confidence must be between 0 and 1, such as 0.95, not {confidence}.")
    return confidence


def clopper_pearson(errors: int, shots: int, confidence: float) -> tuple[float, float]:
    """Return the ends. They also hold for a run that stopped at a chosen number of errors."""
    from scipy.special import betaincinv

    tail, good = (1 - require_confidence(confidence)) / 2, shots - errors
    low = betaincinv(errors, good + 1, tail) if errors else 0
    high = betaincinv(errors + 1, good, 1 - tail) if good else 1
    return float(low), float(high)
