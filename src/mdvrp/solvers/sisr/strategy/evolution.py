"""Anneals a few plans from scratch, and then crosses them, and anneals each offspring briefly."""

import numpy as np

from mdvrp.solvers.sisr.annealing.annealer import Annealer
from mdvrp.solvers.sisr.strategy.context import Context
from mdvrp.solvers.sisr.strategy.first_plan import seeded_routes
from mdvrp.solvers.sisr.strategy.population import (
    Individual,
    crossover,
    individual_of,
    select_parents,
    select_survivors,
)

# The founders of a population share this part of the budget.
FOUNDING_SHARE = 0.3
# With fewer founders than this, one long run does better.
FEWEST_FOUNDERS = 4
ITERATIONS_PER_CHANGED_CUSTOMER = 15
# The most routes that an offspring takes from its second parent.
MOST_GRAFTS = 8
# At first, members must differ in this share of the customers. It falls to zero with the budget.
SPREAD = 0.15


def affordable_founders(context: Context) -> int:
    """Returns how many founders the budget can anneal for so long that they are worth crossing."""
    customers = context.setup.instance.customers
    iterations_each = 50 * customers * max(1, customers / 250)
    return int(FOUNDING_SHARE * context.cooling.expected / iterations_each)


def evolve(context: Context, size: int) -> None:
    """Found a population of that size, and breed it for the rest of the budget."""
    population = _founders(context, size)
    setup, cooling, annealers = context.setup, context.cooling, context.annealers
    while cooling.is_running:
        for annealer in annealers:
            host, donor = select_parents(population, context.rng)
            routes, changed = crossover(setup.nearby, setup.fleet.available, host, donor, MOST_GRAFTS, context.rng)
            annealer.restart(routes)
            annealer.seeds = np.array(changed, np.uint32)
        changed_each = sum(len(annealer.seeds) for annealer in annealers) / len(annealers)
        _anneal(context, annealers, context.warm, ITERATIONS_PER_CHANGED_CUSTOMER * changed_each)
        least_difference = SPREAD * setup.instance.customers * (1 - cooling.used)
        population = _with_offspring(context, population, annealers, size, least_difference)


def _founders(context: Context, size: int) -> list[Individual]:
    """The first founder goes on from the first plan. The others start from scratch, or from the best partial plan."""
    population: list[Individual] = []
    for founded in range(0, size, len(context.annealers)):
        if not context.cooling.is_running:
            break
        annealers = context.annealers[: size - founded]
        for annealer in annealers[1:] if founded == 0 else annealers:
            annealer.restart(context.best_routes if annealer.may_leave_out else seeded_routes(context.setup))
        hottest = context.first_temperature if founded == 0 else context.hot
        _anneal(context, annealers, hottest, FOUNDING_SHARE * context.cooling.expected / size)
        population = _with_offspring(context, population, annealers, size, least_difference=-1)  # even twins stay
    return population


def _anneal(context: Context, annealers: list[Annealer], hottest: float, length: float) -> None:
    context.in_progress = [[annealer] for annealer in annealers]
    context.cooling.run(annealers, hottest, length)
    context.keep_best()


def _with_offspring(
    context: Context, population: list[Individual], annealers: list[Annealer], size: int, least_difference: float
) -> list[Individual]:
    """Returns the survivors among the population and the annealers' best plans."""
    for annealer in annealers:
        score = context.score_of([annealer])
        if len(population) < size or score < population[-1].score:
            offspring = individual_of(context.setup.problem, annealer.best_routes(), score)
            population = select_survivors(population, offspring, size, least_difference)
    return population
