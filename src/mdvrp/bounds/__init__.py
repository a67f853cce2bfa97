"""Proven lower bounds by branch-cut-and-price. It shares no cost code with a solver."""
