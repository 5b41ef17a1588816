"""Judge a floating-point solver's answer against the exact one."""

from exactlp.auditing.entry import audit
from exactlp.auditing.findings import Audit, Verdict

__all__ = ["Audit", "Verdict", "audit"]
