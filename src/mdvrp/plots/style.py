"""One look for all figures, legible in greyscale."""

import warnings
from itertools import cycle
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mdvrp.files import replacing

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#8C6D31", "#5E3C99")
MARKERS = "osD^vPXh"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
PAGE_WIDTH = 7.0

# A decorator for functions that draw. Users' names must not be read as mathematics.
styled = rc_context(
    {
        "font.size": 9,
        "axes.titlesize": 9.5,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "0.88",
        "grid.linewidth": 0.6,
        "axes.axisbelow": True,
        "legend.frameon": False,
        "text.parse_math": False,
        "pdf.fonttype": 42,
        "svg.hashsalt": "mdvrp",
    }
)


def new_figure(height: float, width: float = PAGE_WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def series_styles(count: int) -> list[dict[str, Any]]:
    """Each series differs in colour, marker and dash at once."""
    styles = zip(range(count), cycle(COLOURS), cycle(MARKERS), cycle(DASHES))
    return [{"color": colour, "marker": marker, "linestyle": dash} for _, colour, marker, dash in styles]


def say_instead(axes: Axes, message: str) -> None:
    axes.text(0.5, 0.5, message, ha="center", va="center", transform=axes.transAxes, wrap=True)
    axes.set_axis_off()


@styled
def save(figure: Figure, path: Path, dpi: int = 200) -> None:
    kind = path.suffix.lower()[1:]
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind)
    with replacing(path) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(scratch, format=kind, dpi=dpi, metadata=undated)
