"""The problem, its attributes, an answer, and the independent checker."""
