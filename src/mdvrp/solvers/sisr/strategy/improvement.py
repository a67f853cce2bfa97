"""The search of a whole instance, or of one part: with a population if the budget allows, and else in one long run."""

import math

from mdvrp.solvers.sisr.strategy.context import Context
from mdvrp.solvers.sisr.strategy.evolution import FEWEST_FOUNDERS, affordable_founders, evolve
from mdvrp.solvers.sisr.strategy.regions import anneal_in_regions, can_split

# With fewer iterations than this for each customer, a run starts colder, or it could not mend what the heat breaks.
ITERATIONS_FOR_FULL_HEAT = 100


def improve(context: Context) -> None:
    """Spend the rest of the budget on the best plan."""
    founders = min(context.parameters.population, affordable_founders(context))
    if founders >= FEWEST_FOUNDERS:
        evolve(context, founders)
    else:
        _anneal_once(context)


def _anneal_once(context: Context) -> None:
    per_customer = (context.cooling.expected + 1) / context.setup.instance.customers
    hottest = math.sqrt(min(per_customer / ITERATIONS_FOR_FULL_HEAT, 1)) * context.first_temperature
    if len(context.annealers) > 1 and can_split(context):
        anneal_in_regions(context, hottest)
    else:
        context.cooling.run([context.first], hottest)
        context.keep_best()
