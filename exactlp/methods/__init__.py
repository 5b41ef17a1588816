"""The named methods, which use no float and no outside solver. `run.py` states their contract."""
