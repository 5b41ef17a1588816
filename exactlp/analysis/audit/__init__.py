"""Judge a floating-point solver's answer against the exact one."""

from exactlp.analysis.audit.entry import audit
from exactlp.analysis.audit.findings import Audit, Verdict

__all__ = ["Audit", "Verdict", "audit"]
