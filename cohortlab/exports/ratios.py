"""The documents of the two change-in-ratio methods."""

import pandas as pd

from cohortlab.exports.document import Document, KeyFigure, Section
from cohortlab.methods.ratios.change_in_ratio import ChangeInRatio
from cohortlab.methods.ratios.sex_ratio import SexRatioFit


def two_surveys(result: ChangeInRatio) -> Document:
    """A herd from the change in its sex ratio between two surveys."""
    counts = {"Seen before": result.before, "Removed": result.removed, "Seen after": result.after}
    interval = result.interval()
    rows = {
        "Before the removal": result.abundance,
        "After the removal": result.abundance_after,
        "Standard error": result.standard_error,
        "95% interval, lower": interval.lower,
        "95% interval, upper": "no limit" if interval.upper == float("inf") else interval.upper,
    }
    return Document(
        f"The estimate before the removal is {result.abundance:,.0f} animals "
        f"(95% interval: {interval}).",
        Section("Counts", "What was counted.", pd.DataFrame(counts, ["Class x", "All"]).T),
        [Section("Numbers", "The size of the herd.", pd.DataFrame({"Animals": rows}), 0)],
        {
            "Method": "change in ratio, from two surveys",
            "Surveys": "both classes are equally easy to see",
            "Between them": "nothing but the removal changes the herd, and all of it is recorded",
        },
        result.notes,
        [
            KeyFigure(
                "Before the removal", f"{result.abundance:,.0f}", f"95% interval: {interval}"
            ),
            KeyFigure("After it", f"{result.abundance_after:,.0f}"),
        ],
    )


def sex_ratio(fit: SexRatioFit) -> Document:
    """Harvest rates from the fall of the sex ratio with age."""
    rates, rows = fit.rates(), fit.rows.rename(columns=str.capitalize).set_index(["Year", "Age"])
    male, female, overall = rates.estimate.iloc[:3]
    about = "Shares taken in an average season, and the males' share of an even herd's kill."
    table = rates.rename(columns=lambda name: name.replace("_", " "))
    fitted = rows[["Effort", "Observed", "Fitted"]]
    return Document(
        f"Hunters take about {male:.0%} of the males and {female:.0%} of the females a year: "
        f"{overall:.0%} overall, with a standard error of "
        f"{100 * rates.standard_error['overall']:.1f} points.",
        Section("Samples", "Animals aged.", rows[["Males", "Females"]], folded=True),
        [
            Section("Harvest rates", about, table, 3),
            Section("Sex ratios", "Males per female in the harvest.", fitted, 2, folded=True),
        ],
        {**fit.description, "p and u": f"{fit.p:.4g} and {fit.u:.4g} per unit of effort"},
        fit.notes,
        [
            KeyFigure(f"{who} taken a year", f"{share:.0%}")
            for who, share in {"Males": male, "Females": female, "All": overall}.items()
        ],
        fit.plot,
        data_notes={"": fit.warnings},
    )
