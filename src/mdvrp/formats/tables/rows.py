"""One row of a table, as a customer, a depot or a vehicle type."""

from mdvrp.errors import InputError
from mdvrp.formats.numbers import NumberStyle
from mdvrp.formats.options import Options
from mdvrp.formats.parsed import ParsedInstance, Site
from mdvrp.formats.tables.cells import BLANK, Scale, amount_of, scale_of
from mdvrp.formats.tables.columns import Table
from mdvrp.formats.tables.day_rules import MOMENTS, PRIORITIES, WINDOWS, skills_in
from mdvrp.formats.tables.moments import Calendar
from mdvrp.formats.tables.roles import AXES
from mdvrp.formats.tables.sheet import Row, text_of
from mdvrp.formats.units import HOUR, Amount, split_amount
from mdvrp.model.attributes import ATTRIBUTES


class RowReader:
    def __init__(self, table: Table, found: ParsedInstance, options: Options, calendar: Calendar) -> None:
        self._table, self._found, self._calendar = table, found, calendar
        keys = [key for key in table.columns if key in WINDOWS or key.partition(" ")[0] in ATTRIBUTES]
        cells = (table.cell(row, key) for row in table.rows for key in (*keys, *table.columns.keys() & set(AXES)))
        self._style = NumberStyle.infer(
            (split_amount(cell)[0] for cell in cells if isinstance(cell, str)),
            table.sheet.usual_decimal,
            options.decimal_mark,
        )
        self.scales = dict.fromkeys(keys, Scale())
        for key in (key for key in keys if table.columns[key].texts(table.rows)):
            quantity = "time" if key in WINDOWS else ATTRIBUTES[key.partition(" ")[0]].quantity
            with found.problems.noted():
                self.scales[key] = scale_of(table.columns[key].title, quantity, table.header.where)
        priorities = table.columns["priority"].texts(table.rows) if "priority" in table.columns else []
        self._priority_in_words = any(text.lower() in PRIORITIES for text in priorities)

    def site(self, row: Row, position: int, kind: str) -> Site:
        table, problems = self._table, self._found.problems
        site = Site(row.where, text_of(table.cell(row, "id")) if "id" in table.columns else str(position))
        site.vehicle, site.home = text_of(table.cell(row, "vehicle_type")), text_of(table.cell(row, "assigned_depot"))
        site.skills = skills_in(text_of(table.cell(row, "skills")))
        site.details = {
            column.title.text: text_of(column.cell(row)) for column in table.others if column.number < len(row.cells)
        }
        if len(row.cells) > len(table.header.cells):
            problems.add(
                f"{row.where}: the row has {len(row.cells)} values, but the header names {len(table.header.cells)}. "
                "Is there a delimiter inside a value, or a column without a name?"
            )
            site.faulty = {"point", *ATTRIBUTES}
            return site
        for key in ("point", *self.scales):
            name, _, load = key.partition(" ")
            try:
                if key == "point":
                    site.point = self._point(row)
                    continue
                for attribute, amount in self._amounts(row, key, name, kind):
                    if amount and attribute in site.values and key in (*WINDOWS, *MOMENTS):
                        raise InputError(f"{row.where}: two columns give the time '{attribute}'. Keep one.")
                    if amount:
                        site.of_load(load).values[attribute] = amount.value
                        site.of_load(load).units |= {attribute: amount.unit} if amount.unit else {}
            except InputError as error:
                problems.add(str(error))
                site.of_load(load).faulty.add(name)
        _settle_midnight(site)
        if kind == "customer" and any(each.values.get("pickup") for each in (site, *site.loads.values())):
            site.values.setdefault("demand", 0.0)
        return site

    def _amounts(self, row: Row, key: str, name: str, kind: str) -> list[tuple[str, Amount | None]]:
        cell, reading = self._table.cell(row, key), (self.scales[key], self._style, row.where)
        if name in WINDOWS:
            return list(zip(WINDOWS[name], self._calendar.window(cell, *reading), strict=True))
        if name in MOMENTS:
            return [(name, self._calendar.moment(cell, ATTRIBUTES[name].words, *reading))]
        if name == "priority" and kind != "customer":
            return []
        if name == "priority" and self._priority_in_words:
            if (word := "normal" if text_of(cell).lower() in BLANK else text_of(cell).lower()) not in PRIORITIES:
                raise InputError(
                    f"{row.where}: give all priorities as numbers, or all as low, normal, high and urgent."
                )
            return [(name, Amount(PRIORITIES[word]))]
        return [(name, amount_of(cell, ATTRIBUTES[name], *reading))]

    def _point(self, row: Row) -> tuple[float, float] | None:
        geographic = self._found.geographic
        cells = {
            axis: self._table.cell(row, axis) for axis in (("longitude", "latitude") if geographic else ("x", "y"))
        }
        given = {axis: cell for axis, cell in cells.items() if not isinstance(cell, str) or cell.lower() not in BLANK}
        if len(given) == 1:
            raise InputError(f"{row.where}: {(cells.keys() - given).pop()} is missing.")
        values = [
            self._style.parse(cell.removesuffix("°"), axis, row.where, small=geographic)
            if isinstance(cell, str)
            else cell
            for axis, cell in given.items()
        ]
        return (values[0], values[1]) if values else None


def _settle_midnight(site: Site) -> None:
    """A window that ends at 00:00 ends at midnight, and one from 0 to 0 is none."""
    for start, end in WINDOWS.values():
        if site.values.get(end) == 0 and not site.values.get(start):
            del site.values[end]
        elif site.values.get(end) == 0 and site.units.get(end) == HOUR:
            site.values[end] = 24.0
