"""The trusted core. It imports only the data layers, and neither parses nor repairs."""

from exactlp.checker.claims import Proven, accepts, check_certificate, check_outcome

__all__ = ["Proven", "accepts", "check_certificate", "check_outcome"]
