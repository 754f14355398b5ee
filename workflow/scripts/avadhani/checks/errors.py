"""The variance of a sample correlation (section 3.3)."""

from latticestats.separable import integration
from scripts.avadhani.checks.integrals import AT, RHOS, SHAPE
from scripts.avadhani.formulas import standard_errors
from support.checks import Checks


def variances(checks: Checks) -> None:
    """Lemma 2 turns (3.3.2) into products of the sums S(k) = sum R(u) R(u + k)."""
    (m, n), (s, t), how = SHAPE, (2, 1), f"Against (3.3.2) summed directly {AT}."

    def both(first: int, second: int) -> float:
        return integration.lagged_product_sum(RHOS[0], first) * integration.lagged_product_sum(
            RHOS[1], second
        )

    def variance(s: int, t: int, square: float = 2, cross: float = 1) -> float:
        r = float(
            integration.plot_correlation(RHOS[0], s) * integration.plot_correlation(RHOS[1], t)
        )
        total = (1 + square * r * r) * both(0, 0) + both(2 * s, 2 * t) - 4 * cross * r * both(s, t)
        return total / ((m - s) * (n - t))

    direct = {
        lag: integration.correlation_variance(RHOS, SHAPE, lag) for lag in [(s, t), (s, 0), (1, 0)]
    }
    checks.equal(
        "(3.3.1)",
        "Theorem 4 as transcribed",
        variance(s, t, square=1),
        direct[s, t],
        how,
        finding="avadhani-factor",
    )
    checks.equal("(3.3.1)", "with the factor 2 restored", variance(s, t), direct[s, t], how)
    checks.equal(
        "(3.3.3)",
        "along one axis",
        variance(s, 0, cross=RHOS[0]),
        direct[s, 0],
        how,
        finding="avadhani-errors",
    )
    checks.equal(
        "(3.3.5)",
        "at lag one",
        standard_errors(list(RHOS), m, n)["discrete"] ** 2,
        direct[1, 0],
        how,
        finding="avadhani-errors",
    )
