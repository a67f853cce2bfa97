"""The solver protocol, and behind it VDBA, sisr, PyVRP, commands and Python functions."""
