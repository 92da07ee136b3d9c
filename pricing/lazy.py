"""Heavy packages that load on first use, so that a simple formula never waits for them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["linalg", "optimize", "pd", "sparse", "special"]


class _LazyModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        value = getattr(import_module(self._name), attribute)
        setattr(self, attribute, value)
        return value


if TYPE_CHECKING:
    import pandas as pd
    from scipy import linalg, optimize, sparse, special
else:
    pd = _LazyModule("pandas")
    linalg = _LazyModule("scipy.linalg")
    optimize = _LazyModule("scipy.optimize")
    sparse = _LazyModule("scipy.sparse")
    special = _LazyModule("scipy.special")
