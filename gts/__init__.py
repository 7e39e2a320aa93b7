"""Model-based safety analysis. What `__all__` lists is public, and stays compatible."""

import gts.multirotor.operator  # noqa: F401  Registers `controllable`.
from gts.assessment import fha
from gts.comparison import compare
from gts.errors import GtsError, LimitError
from gts.fitting import fit
from gts.limits import Limits
from gts.model import Model, load
from gts.multirotor import controllability
from gts.network import network as network_model
from gts.shipped_models import examples
from gts.version import __version__

__all__ = [
    "GtsError",
    "LimitError",
    "Limits",
    "Model",
    "__version__",
    "compare",
    "controllability",
    "examples",
    "fha",
    "fit",
    "load",
    "network_model",
]
