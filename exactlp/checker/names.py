"""Find a certificate's rows and columns in the model."""

from __future__ import annotations

from collections.abc import Mapping

from exactlp.errors import InvalidCertificate
from exactlp.text import clipped


def places(kind: str, names: tuple[str, ...], index: Mapping[str, int]) -> list[int]:
    """Return each name's position in the model. The names must be known and distinct."""
    for name in names:
        if name not in index:
            raise InvalidCertificate(f"the model has no {kind} named '{clipped(name)}'")
    if len(set(names)) != len(names):
        raise InvalidCertificate(f"the certificate names a {kind} twice")
    return [index[name] for name in names]
