"""Context-free reachability, with a checked certificate for every answer.

>>> import certreach
>>> edges = [("x", "f", "call_1"), ("f", "y", "ret_1"), ("f", "z", "ret_2")]
>>> answer = certreach.reach(edges, "S -> call_i ret_i", "x", "z")
>>> answer.reachable
False
>>> print(certreach.check(edges, "S -> call_i ret_i", answer.certificate))
verified: z is unreachable from x

`Problem` reads a graph once for many questions, and `Joint` asks about several grammars at once.
`pds` and `pda` ask about pushdown systems and automata.
"""

from . import _native, pda, pds
from ._answer import Answer, Step, Verdict, Walk
from ._certificate import Certificate
from ._errors import Error, InputError, InputWarning, InternalError, LimitError, Rejected
from ._joint import Joint, JointPairs, Unknown
from ._pairs import Pairs
from ._problem import Problem, check, pairs, reach

__version__ = _native.VERSION
from ._reports import Audit, Difference, Phase

__all__ = [
    "Answer",
    "Audit",
    "Certificate",
    "Difference",
    "Error",
    "InputError",
    "InputWarning",
    "InternalError",
    "Joint",
    "JointPairs",
    "LimitError",
    "Pairs",
    "Phase",
    "Problem",
    "Rejected",
    "Step",
    "Unknown",
    "Verdict",
    "Walk",
    "check",
    "pairs",
    "pda",
    "pds",
    "reach",
]
