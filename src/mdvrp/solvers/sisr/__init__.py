"""Slack induction by string removals (Christiaens and Vanden Berghe, 2020), for several depots.

Start reading at `search.py`, the outer loop, and `annealing/iteration.py`, the inner one. Each folder imports only
those above it in this list:

    data/        the plan, the fleet, and the other arrays that compiled code works on
    rules/       the tables and the arithmetic of each routing rule
    pricing/     what a route costs, and how far it breaks its limits
    insertion/   recreate: the cheapest place for a customer
    moves/       ruin, and the other changes to a plan
    annealing/   the inner loop, and the Python object that runs it
    strategy/    the first plan, tight days, the population, parts, and regions for threads

Functions marked `@inlined`, `@called` or `@compiled` run under Numba, so they allocate nothing and use only numbers,
arrays and named tuples. Many take `rules` and `walk_rules`, which are None if the instance has no such rules. Numba
then leaves out the code behind `if rules is not None`, provided that this test stands alone in its `if`.
"""
