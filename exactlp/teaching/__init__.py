"""A method's run, step by step, drawn from its events alone."""

from exactlp.teaching.explanation import Explanation, explain

__all__ = ["Explanation", "explain"]
