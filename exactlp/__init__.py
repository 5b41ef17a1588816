"""Linear and integer programming in exact rational arithmetic, with a proof for every answer."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from exactlp.version import VERSION

__version__ = VERSION

if TYPE_CHECKING:
    from exactlp.analysis.conflict import conflict as conflict
    from exactlp.analysis.derivation import derivation as derivation
    from exactlp.analysis.duality import dual as dual
    from exactlp.analysis.repair import repair as repair
    from exactlp.analysis.sensitivity import sensitivity as sensitivity
    from exactlp.analysis.solutions import IncompleteList as IncompleteList
    from exactlp.analysis.solutions import solutions as solutions
    from exactlp.auditing import audit as audit
    from exactlp.certificate import Certificate as Certificate
    from exactlp.certificate import Status as Status
    from exactlp.errors import ExactLPError as ExactLPError
    from exactlp.errors import ExactLPWarning as ExactLPWarning
    from exactlp.errors import FormatError as FormatError
    from exactlp.errors import IncompleteCertificate as IncompleteCertificate
    from exactlp.errors import InputError as InputError
    from exactlp.errors import InvalidCertificate as InvalidCertificate
    from exactlp.errors import NotAvailable as NotAvailable
    from exactlp.files.certificates import write_certificate as write_certificate
    from exactlp.files.checking import check as check
    from exactlp.files.checking import read_certificate as read_certificate
    from exactlp.files.models import read as read
    from exactlp.files.models import write as write
    from exactlp.formats.limits import ReadLimits as ReadLimits
    from exactlp.interop.scipy import linprog as linprog
    from exactlp.interop.scipy import milp as milp
    from exactlp.modeling import Model as Model
    from exactlp.modeling import between as between
    from exactlp.problem import Problem as Problem
    from exactlp.rational import format_rational as format_rational
    from exactlp.result import Result as Result
    from exactlp.solver import solve as solve
    from exactlp.teaching import Tableau as Tableau
    from exactlp.teaching import compare_bits as compare_bits
    from exactlp.teaching import explain as explain

# Public name -> its module, loaded on first use: on a small model, imports are the whole cost.
_HOMES = {
    "Certificate": "certificate",
    "ExactLPError": "errors",
    "ExactLPWarning": "errors",
    "FormatError": "errors",
    "IncompleteCertificate": "errors",
    "IncompleteList": "analysis.solutions",
    "InputError": "errors",
    "InvalidCertificate": "errors",
    "Model": "modeling",
    "NotAvailable": "errors",
    "Problem": "problem",
    "ReadLimits": "formats.limits",
    "Result": "result",
    "Status": "certificate",
    "Tableau": "teaching",
    "audit": "auditing",
    "between": "modeling",
    "check": "files.checking",
    "compare_bits": "teaching",
    "conflict": "analysis.conflict",
    "derivation": "analysis.derivation",
    "dual": "analysis.duality",
    "explain": "teaching",
    "format_rational": "rational",
    "linprog": "interop.scipy",
    "milp": "interop.scipy",
    "read": "files.models",
    "read_certificate": "files.checking",
    "repair": "analysis.repair",
    "sensitivity": "analysis.sensitivity",
    "solutions": "analysis.solutions",
    "solve": "solver",
    "write": "files.models",
    "write_certificate": "files.certificates",
}
_MODULES = ("batch", "bits", "cones", "gallery", "halfplanes", "interop", "oracles")
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"exactlp.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'exactlp' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"exactlp.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, "__version__"]
