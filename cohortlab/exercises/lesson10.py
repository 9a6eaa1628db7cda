"""The exercises of lesson 10."""

import numpy as np

from cohortlab import EffortTuned, simulate, vpa
from cohortlab.exercises.checker import Choice, Value, exercise


@exercise
def tuning_shape() -> Choice:
    return Choice(
        "cd",
        "Both fall by a quarter, as the index does. An index chooses a shape, and never a size.",
        {
            "a": "That herd loses 10 animals, as the index loses 10, but only shares count.",
            "b": "That herd halves, and the index falls by only a quarter.",
        },
    )


@exercise
def tuning_effort() -> Value:
    f, effort = np.array([0.1, 0.12, 0.15]), np.array([1000, 1200, 1500])
    return Value(
        (f / effort).mean() * 2000,
        f"The recent mean would have said {f.mean():.2f}, and found far too many animals.",
        {
            "That is the recent mean, which ignores the effort.": f.mean(),
            "That is q. Multiply it by this year's effort.": (f / effort).mean(),
        },
        tolerance=0.03,
    )


@exercise
def tuning_eye() -> Value:
    herd = simulate(effort=1.08 ** np.maximum(np.arange(20) - 11, 0), f=0.2, noise=False)
    fit = vpa(herd.harvest, 0.1, terminal=EffortTuned(herd.effort), plus_group="pooled")
    return Value(
        fit.total[2020],
        "That is the true herd, and about half of what the first guess said.",
        {
            "That is the guess of F. Give the herd that it leads to.": fit.f.at[0, 2020],
            "That is the first guess, under which F has not followed the effort.": (
                fit.refit(terminal=0.18).total[2020]
            ),
        },
        tolerance=0.03,
    )


@exercise
def tuning_smooth() -> Value:
    herd = simulate(effort=np.linspace(0.6, 1.6, 20).tolist(), noise=False)
    recorded = herd.effort.copy()
    recorded[2020] *= 0.8
    fit = vpa(herd.harvest, 0.1, terminal=EffortTuned(recorded, smooth=5), plus_group="pooled")
    raw = fit.refit(terminal=EffortTuned(recorded)).total[2020]
    return Value(
        [raw, fit.total[2020]],
        f"The truth is {herd.total[2020]:,.0f}. Smoothing removed most of one bad figure's harm.",
        {
            "Those are in the other order. Give the unsmoothed herd first.": [fit.total[2020], raw],
            "Both are without smoothing. Add smooth=5 to the second.": [raw, raw],
        },
        tolerance=0.003,
    )


@exercise
def tuning_advice() -> Choice:
    return Choice(
        "ac",
        "Flat effort hides the growing skill. Only the count is independent of the hunters.",
        {
            "b": "They agree because they make the same assumption: that F has been steady.",
            "d": "Only its trend is used. The share seen must be steady, but need not be known.",
        },
    )
