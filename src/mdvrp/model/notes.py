"""Sorts the notes of a place into its address, its name and the rest."""

import re
from typing import NamedTuple

from mdvrp.model.instance import Instance
from mdvrp.model.words import words_of

_ADDRESS = re.compile(
    r"(?!.*\b(e ?mail|ip|web)\b).*"
    r"(\b(address\d?|addr|street|house|post ?code|postal|zip|city|town|adresse|strasse|plz|ort)\b|地址)"
)
_NAME = re.compile(r"\b(name|customer|client|company|shop|store)\b|名称")


class Details(NamedTuple):
    address: str
    name: str
    notes: str


def details_of(instance: Instance, place: int) -> Details:
    address, name, rest = [], [], []
    for title, text in (instance.details[place] if 0 <= place < len(instance.details) else {}).items():
        if text and _ADDRESS.match(words_of(title)):
            address.append(text)
        elif text and _NAME.search(words_of(title)):
            name.append(text)
        elif text:
            rest.append(f"{title}: {text}")
    return Details(", ".join(address), ", ".join(name), "; ".join(rest))
