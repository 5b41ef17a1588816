"""How long the numbers of an LP are, and how long they can become."""

from exactlp.bits.encoding import encoding_length, size
from exactlp.bits.limits import Bounds, bounds
from exactlp.bits.summary import Report, report

__all__ = ["Bounds", "Report", "bounds", "encoding_length", "report", "size"]
