"""The pictures of lesson 18's game: the records while it lasts, and the truth at its end."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MultipleLocator, PercentFormatter

from cohortlab.labs.game.hidden_herd import FIRST_SEASON, PAST_YEARS, Files
from cohortlab.labs.game.rules import CEILING, FLOOR, SEASONS, Belief
from cohortlab.labs.game.verdict import Verdict
from cohortlab.plots import bars, frame, line, shade
from cohortlab.plots.style import BLUE, CHOSEN, ESTIMATE, FAINT, GREEN, PURPLE, SECOND, THIRD, TRUTH

_END = FIRST_SEASON + SEASONS
_TOP = 1.5 * CEILING


def desk(herd: Axes, signs: Axes) -> None:
    """The backdrop while the game lasts. Nothing in it depends on the herd."""
    _herd_panel(herd, "A simulated herd, before each season", FIRST_SEASON - PAST_YEARS)
    frame(signs, "What the hunters report", "Year", "Share of the 2014–25 mean")
    signs.set(xlim=herd.get_xlim(), ylim=(0, 2))
    signs.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    signs.axhline(1, **FAINT)
    for ax, left, width in ((herd, 0.1, 0.49), (signs, 0.7, 0.28)):
        ax.set_position((left, 0.31, width, 0.61))
        ax.axvline(FIRST_SEASON - 0.5, **FAINT)


def records(herd: Axes, signs: Axes, files: Files, quota: pd.Series) -> None:
    """What the agency has, and the `quota` that it has in mind."""
    bars(herd, files.harvest.total, "Kill")
    bars(herd, quota, "Your quota", color=BLUE, hatch="////")
    _counts(herd, files)
    line(signs, files.signs["seen"], SECOND, "Seen a day", color=PURPLE)
    line(signs, files.signs["success"], THIRD, "Shot a day")


def model(herd: Axes, belief: Belief, forecast: pd.DataFrame) -> None:
    """What the model makes of the records, and its forecast."""
    whole = pd.concat([belief.past, forecast])
    shade(herd, whole.clip(upper=max(_TOP, whole["estimate"].max())))
    line(herd, whole["estimate"].loc[: forecast.index[0]], ESTIMATE, "Model, 90% interval")
    line(herd, forecast["estimate"], ESTIMATE, "Forecast", linestyle=":", markerfacecolor="white")


def reckoning(player: Axes, rivals: Axes) -> None:
    """The backdrop of the end."""
    _herd_panel(player, "What you believed, and the truth", FIRST_SEASON)
    _herd_panel(rivals, "The true herd under three managers", FIRST_SEASON)
    for ax, left in ((player, 0.1), (rivals, 0.6)):
        ax.set_position((left, 0.31, 0.38, 0.61))
        ax.xaxis.set_major_locator(MultipleLocator(2))


def truth(player: Axes, rivals: Axes, end: Verdict, files: Files) -> None:
    """The true herd over the player's beliefs, and beside the rivals' herds."""
    top = max(_TOP, 1.02 * end.player.herd.max())
    bars(player, files.harvest.total.loc[FIRST_SEASON:], "Kill")
    shade(player, end.believed.clip(upper=top))
    line(player, end.believed["estimate"], ESTIMATE, "Model at the time")
    _counts(player, files)
    line(player, end.player.herd, TRUTH, "Truth", linewidth=2.4)
    line(rivals, end.player.herd, TRUTH, "You", linewidth=2.4)
    line(rivals, end.fixed.herd, SECOND, "Fixed quota")
    line(rivals, end.advised.herd, THIRD, "The adviser", color=PURPLE)
    player.dataLim.intervaly = 0, top
    rivals.dataLim.intervaly = 0, _TOP  # a runaway herd leaves the panel, and flattens no other


def _herd_panel(ax: Axes, title: str, first: int) -> None:
    frame(ax, title, "Year", "Animals", xlim=(first - 0.6, _END + 0.6), ylim=(0, _TOP))
    ax.axhspan(FLOOR, CEILING, color=GREEN, alpha=0.13, linewidth=0, label="Goal")
    for edge in (FLOOR, CEILING):
        ax.axhline(edge, color=GREEN, linewidth=1, linestyle="-.")


def _counts(ax: Axes, files: Files) -> None:
    if files.counts is not None:
        line(ax, files.counts, CHOSEN, "Count", markersize=8)
