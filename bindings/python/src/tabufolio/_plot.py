"""Plots of portfolios and frontiers. Only these need matplotlib."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from ._errors import counted
from ._input import Floats, Names

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, SHORT_INK, REFERENCE_INK, OTHERS_INK = "#0072B2", "#D55E00", "0.4", "0.85"
# Matplotlib's cycle of colours, less its grey.
ASSET_INKS = ("C0", "C1", "C2", "C3", "C4", "C5", "C6", "C8", "C9")
MOST_NAMED_BARS = 40
MOST_TICKS = 6

# Risks and returns.
Curve = tuple[Floats, Floats]


def axes(given: "Axes | None") -> "Axes":
    if given is not None:
        return given
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("a plot needs matplotlib; install it") from error
    return pyplot.figure(layout="constrained").add_subplot()


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def portfolio(held: Mapping[Hashable, float], ax: "Axes | None") -> "Axes":
    ax, weights = axes(ax), list(held.values())
    ax.barh(range(len(held)), weights, color=[INK if w > 0 else SHORT_INK for w in weights])
    if len(held) <= MOST_NAMED_BARS:
        ax.set_yticks(range(len(held)), [str(name) for name in held], parse_math=False)
    else:
        ax.set_ylabel("Holdings, by rank")
    if not held:
        ax.set_title("The portfolio is empty: all is in cash")
    ax.axvline(0, color="black", linewidth=0.8)
    ax.invert_yaxis()
    ax.set_xlabel("Weight")
    return ax


def frontier(
    points: Curve, reference: Curve | None, risk_name: str, is_joined: bool, ax: "Axes | None"
) -> "Axes":
    """With a limit on holdings, what lies between two points need not be feasible."""
    ax = axes(ax)
    ax.plot(
        *points, "-" if is_joined and len(points[0]) > 1 else "o", color=INK, label="Portfolios"
    )
    if reference:
        risks, returns = reference
        order = np.argsort(returns)
        ax.plot(risks[order], returns[order], color=REFERENCE_INK, label="Reference frontier")
        ax.legend(loc="lower right", frameon=False)
    ax.set(xlabel=capitalised(risk_name), ylabel="Expected return")
    return ax


def composition(
    weights: Floats, assets: Names, levels: Floats, level_name: str, ax: "Axes | None"
) -> "Axes":
    """A stacked bar for each point, with shorts below the axis. Small holdings share one colour."""
    ax, sizes = axes(ax), abs(weights).sum(axis=0)
    held = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)].tolist()
    layers = [(str(assets[at]), [at], ink) for at, ink in zip(held, ASSET_INKS, strict=False)]
    if others := held[len(ASSET_INKS) :]:
        layers.append((counted(len(others), "other"), others, OTHERS_INK))
    ax.use_sticky_edges = False
    places, keys = np.arange(len(weights)), []
    for side in (np.maximum(weights, 0), np.minimum(weights, 0)):
        base = np.zeros(len(weights))
        for _, members, ink in layers if side.any() else ():
            heights = side[:, members].sum(axis=1)
            keys.append(ax.bar(places, heights, 1, base, color=ink))
            base = base + heights
    ticks = np.unique(np.linspace(0, len(weights) - 1, MOST_TICKS).round().astype(int))
    ax.set_xticks(ticks, [f"{level:.3g}" for level in levels[ticks]])
    ax.set(xlabel=f"{capitalised(level_name)}, from least to most risk", ylabel="Weight")
    ax.axhline(0, color="black", linewidth=0.8)
    if layers:
        names = [name for name, _, _ in layers]
        ax.legend(keys[: len(names)], names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax
