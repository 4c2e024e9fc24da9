"""Perfect simulation: exact, independent draws, with no burn-in.

Each model is a class whose keywords are the flags of its command.

>>> import perfectsim as ps
>>> ps.Ising(lattice=(8, 8), interaction=0.2).sample(100, seed=1).shape
(100, 8, 8)
"""

from ._base import BaseModel
from ._classes import CLASSES as _CLASSES
from ._perfectsim import VERSION as _VERSION
from ._results import AuditReport, BudgetExhausted, Fact, InputWarning

__version__ = _VERSION
__all__ = ["AuditReport", "BaseModel", "BudgetExhausted", "Fact", "InputWarning"]
__all__ += list(_CLASSES)

globals().update(_CLASSES)
