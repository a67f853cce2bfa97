"""The local search of `vdba/local_search.py` with less work. It takes the same decisions from the same seed."""
