"""Spatial statistics on a grid.

A grid is a two-dimensional array whose first axis runs north to south; NaN is a missing cell.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from latticestats.autocorrelation.moran import moran_test
    from latticestats.errors import InputError, NotApplicableError
    from latticestats.semivariance.estimator import variogram
    from latticestats.semivariance.moments import semivariance_covariance

__all__ = [
    "InputError",
    "NotApplicableError",
    "moran_test",
    "semivariance_covariance",
    "variogram",
]

# Loaded on first use, so that importing one module neither pays for nor depends on the others.
_MODULES = {
    "InputError": "errors",
    "NotApplicableError": "errors",
    "moran_test": "autocorrelation.moran",
    "semivariance_covariance": "semivariance.moments",
    "variogram": "semivariance.estimator",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
