"""Solve or audit many models, on local processes or on a Dask cluster."""

from exactlp.batch.entries import Batch, Entry
from exactlp.batch.runner import audit_batch, solve_batch

__all__ = ["Batch", "Entry", "audit_batch", "solve_batch"]
