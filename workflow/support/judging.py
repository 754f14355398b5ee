"""The one rule by which a printed number is judged."""

from decimal import Decimal

CLOSE = 5  # units of the last printed digit
CENTRAL = 0.99  # of the binomial range of a simulated count
LEAST_REPLICATES = 100  # below this a simulation is no better than the paper's own


def judge_number(printed: str, computed: float) -> str:
    value = Decimal(printed)
    units = abs(Decimal(repr(computed)) - value).scaleb(-int(value.as_tuple().exponent))
    return "match" if 2 * units <= 1 else "close" if units <= CLOSE else "differs"


def judge_count(printed: str, percent: float) -> str:
    """For a count out of 100 simulations, given the true percentage."""
    from scipy.special import bdtr

    count, tail = int(printed), (1 - CENTRAL) / 2
    at_most = bdtr(count, 100, percent / 100)
    below = bdtr(count - 1, 100, percent / 100) if count else 0.0
    if at_most >= tail and below < 1 - tail:
        return "match"
    return "close" if judge_number(printed, percent) != "differs" else "differs"
