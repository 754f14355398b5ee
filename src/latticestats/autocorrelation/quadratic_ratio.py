"""The exact distribution of z'Az / z'z for independent normal z, from the eigenvalues of A.

The tail is the inversion integral of the moment generating function of z'(A - r)z, taken through
its saddlepoint, so a probability of 1e-100 has as many correct digits as one of 0.1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from latticestats.lattice.grids import Array


@dataclass(frozen=True)
class Block:
    """Eigenvalues on an invariant subspace of A.

    With `removed`, z is held orthogonal to one unit vector of that subspace, whose squared
    coordinates in the eigenbasis these are. That changes the determinant by one factor, so the
    eigenvalues of the restricted matrix are never needed.
    """

    eigenvalues: Array
    removed: Array | None = None


class _Form:
    """log det(1 - 2 s D) for D = sign (A - r), restricted as the blocks say."""

    def __init__(self, blocks: Sequence[Block], ratio: float, sign: int) -> None:
        plain, tops = [], []
        self.secular: list[tuple[float, float, Array, Array]] = []
        for block in blocks:
            d = sign * (block.eigenvalues - ratio)
            if block.removed is not None:
                # The greatest eigenvalue cancels against a pole of the extra factor.
                first = int(np.argmax(d))
                d, top = np.delete(d, first), float(d[first])
                w, weight = np.delete(block.removed, first), float(block.removed[first])
                if d.size:
                    self.secular.append((top, weight, d, w))
                    tops.append(self._greatest(top, weight, d, w))
            plain.append(d)
        self.d = np.concatenate(plain)
        self.top = max([self.d.max(), *tops])

    @staticmethod
    def _greatest(top: float, weight: float, d: Array, w: Array) -> float:
        """By interlacing, the greatest restricted eigenvalue lies between the first two."""

        def secular(x: float) -> float:
            return weight + (top - x) * float(w @ (1 / (d - x)))

        low = float(np.nextafter(d.max() + 1e-13, np.inf))
        return brentq(secular, low, top) if low < top and secular(low) < 0 else min(low, top)

    def slope(self, s: float) -> float:
        """The derivative of the cumulant generating function, -log det / 2, at a real point."""
        total = float(self.d @ (1 / (1 - 2 * s * self.d)))
        for top, weight, d, w in self.secular:
            inverse = 1 / (1 - 2 * s * d)
            rest, lead = w @ inverse, 1 - 2 * s * top
            total += float((top * rest - lead * ((w * d) @ inverse**2)) / (weight + lead * rest))
        return total

    def log_det(self, c: float, t: Array) -> np.ndarray:
        """Along the line s = c + it, on the branch that is real at t = 0."""
        real = 1 - 2 * c * self.d
        rate, result = -2 * self.d / real, np.full(t.size, np.log(real).sum(), dtype=complex)
        step = max(1, 2**15 // t.size)  # eigenvalues at a time, to stay in the cache
        for start in range(0, rate.size, step):
            x = np.outer(t, rate[start : start + step])
            result += np.log1p(x * x).sum(axis=1) / 2 + 1j * np.arctan(x).sum(axis=1)
        for top, weight, d, w in self.secular:
            rest = np.zeros(t.size, dtype=complex)
            for start in range(0, d.size, step):
                part = slice(start, start + step)
                real, imaginary = 1 - 2 * c * d[part], np.outer(2 * t, d[part])
                scale = w[part] / (real**2 + imaginary**2)
                rest += scale @ real + 1j * np.einsum("tk,tk->t", scale, imaginary)
            # Interlacing keeps this factor's phase inside (-pi, pi).
            result += np.log(weight + (1 - 2 * (c + 1j * t) * top) * rest)
        return result


def _upper_tail(form: _Form) -> float:
    if form.top <= 1e-12:
        return 0.0  # the ratio is at the end of its range
    edge = 1 / (2 * form.top)
    low, high = edge * 1e-15, edge * (1 - 1e-7)

    def saddle(s: float) -> float:
        return s * form.slope(s) - 1

    c = brentq(saddle, low, high, rtol=1e-8, xtol=low) if saddle(high) > 0 else high
    curvature = 2 * np.sum((form.d / (1 - 2 * c * form.d)) ** 2) + c**-2
    width = min(curvature**-0.5, 2 * (edge - c))
    peak = form.log_det(c, np.zeros(1))[0].real
    if peak / 2 > 750:
        return 0.0  # Chernoff's bound is below the least positive float

    def integrand(v: Array) -> np.ndarray:
        # t = width sinh(v) makes the tails die exponentially, however few the eigenvalues.
        t = width * np.sinh(v)
        return np.exp((peak - form.log_det(c, t)) / 2) / (c + 1j * t) * width * np.cosh(v)

    step, values = 0.25, integrand(np.arange(16) / 4)
    while abs(values[-1]) > 1e-16 * abs(values[0]):
        values = np.append(values, integrand(step * (values.size + np.arange(16))))
    end = step * np.flatnonzero(abs(values) > 1e-17 * abs(values[0]))[-1] + step
    total = step * (values.real.sum() - values[0].real / 2)
    while step > 2.0**-14:  # the trapezoid rule doubles its correct digits at each halving
        previous = total
        total = (total + step * integrand(np.arange(step / 2, end, step)).real.sum()) / 2
        step /= 2
        if abs(total - previous) <= 1e-9 * abs(total):
            return float(np.exp(-peak / 2) * total / np.pi)
    raise ArithmeticError("the inversion integral for the exact p-value did not converge")


def ratio_tails(blocks: Sequence[Block], ratio: float) -> tuple[float, float]:
    """P(z'Az / z'z >= ratio) and P(z'Az / z'z <= ratio)."""
    upper = _Form(blocks, ratio, 1)
    if upper.slope(0.0) <= 0:  # above the mean: integrate the smaller tail
        p = _upper_tail(upper)
        return p, 1 - p
    p = _upper_tail(_Form(blocks, ratio, -1))
    return 1 - p, p
