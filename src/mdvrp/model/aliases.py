"""A table may name an order twice, as by its number and its customer. A plan under either name is the same plan."""

from dataclasses import replace

from mdvrp.model.instance import Instance
from mdvrp.model.parts import Id, id_key
from mdvrp.model.solution import Solution


def with_own_ids(instance: Instance, plan: Solution) -> Solution:
    """A plan that knows more orders by their aliases uses them. One that repeats names its orders in turn."""
    if not instance.aliases:
        return plan
    waiting: dict[str, list[Id]] = {}
    for alias, label in zip(instance.aliases, instance.customer_ids, strict=True):
        waiting.setdefault(id_key(alias), []).append(label)
    keys = {id_key(label) for labels in (plan.unserved, *(stops for _, stops in plan.routes)) for label in labels}
    if len(keys & waiting.keys()) <= len(keys & instance.customer_places().keys()):
        return plan

    def own(labels: tuple[Id, ...]) -> tuple[Id, ...]:
        return tuple(waiting[id_key(label)].pop(0) if waiting.get(id_key(label)) else label for label in labels)

    routes = tuple(route._replace(customers=own(route.customers)) for _, route in plan.numbered())
    renamed = zip(
        (label for _, stops in plan.routes for label in stops),
        (label for _, stops in routes for label in stops),
        strict=True,
    )
    locked = tuple(new for old, new in renamed if old in plan.locked)
    return replace(plan, routes=routes, unserved=own(plan.unserved), locked=locked)
