"""Linear and integer programming in exact rational arithmetic, with a proof for every answer."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from exactlp.version import VERSION

__version__ = VERSION

if TYPE_CHECKING:
    from exactlp.errors import InvalidCertificate as InvalidCertificate

# Public name -> its module, loaded on first use: on a small model, imports are the whole cost.
_HOMES = {
    "Certificate": "certificate",
    "ExactLPError": "errors",
    "ExactLPWarning": "errors",
    "FormatError": "errors",
    "IncompleteCertificate": "errors",
    "InputError": "errors",
    "InvalidCertificate": "errors",
    "Model": "modeling",
    "NotAvailable": "errors",
    "Problem": "problem",
    "Result": "result",
    "Status": "certificate",
    "audit": "analysis.audit",
    "between": "modeling",
    "check": "files.certificates",
    "conflict": "analysis.conflict",
    "explain": "report.explain",
    "format_rational": "rational",
    "linprog": "interop.scipy",
    "milp": "interop.scipy",
    "read": "files.models",
    "read_certificate": "files.certificates",
    "sensitivity": "analysis.sensitivity",
    "solve": "solver",
    "write": "files.models",
    "write_certificate": "files.certificates",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'exactlp' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"exactlp.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
