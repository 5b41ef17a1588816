"""Algorithms: a problem and a `Run` in, an outcome out. `run.py` states the contract."""
