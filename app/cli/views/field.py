"""The results of `yield`, `fit` and `tracking` on the terminal.

A `Label` is a column's heading, its unit and its number of decimals. The unit % shows a share as a
percentage.
"""

from typing import TYPE_CHECKING

from solvarme.base.wording.labels import Label
from solvarme.cli import terminal
from solvarme.cli.tables import show_tables
from solvarme.reports.page import Table

if TYPE_CHECKING:
    from solvarme.scenarios.field_tools.fitting import Fit
    from solvarme.scenarios.field_tools.tracking import Tracking
    from solvarme.scenarios.field_tools.yields import Yields


def show_yields(result: "Yields") -> None:
    from solvarme.reports.field import yield_page

    terminal.say(f"{result.scenario.name} (weather: {result.inputs['weather']})\n")
    show_tables([yield_page.yield_table(result), yield_page.cost_table(result)])
    # These are the temperatures at which one field overtakes another, by yield or by cost.
    if len(result.crossovers):
        show_tables([yield_page.crossover_table(result)])
    # These are quick estimates of the trough fields' yields, from the latitude and the DNI.
    if len(result.estimates):
        show_tables([yield_page.estimate_table(result)])


def show_fit(result: "Fit") -> None:
    from solvarme.reports.field import fit_page

    terminal.say(f"{result.description}\n")
    # The terms are the fitted coefficients. There are none if the user gave the collector.
    if result.terms:
        show_tables([fit_page.term_table(result)])
    show_tables([fit_page.month_table(result)])
    terminal.prose(fit_page.answer(result))


def show_tracking(result: "Tracking", field: str | None) -> None:
    """Print the tracking error of each row of troughs, and the `--set` that applies its loss.

    `field` is the field's name in the scenario, if the user gave one.
    """
    trough = result.trough
    terminal.say(f"{result.description}\n")
    columns = [Label("Row"), Label("Readings", "", 0)]
    columns += [Label(text, "", 2) for text in ("Least", "Greatest", "Mean", "Spread")]
    columns += [
        Label(f"≤{angle:.2f}°", "%", 1) for angle in (trough.acceptance_deg, trough.defocus_deg)
    ]
    # A row that cannot be judged has NaN. The share of the beam that a row spent parked is not
    # shown.
    rows = result.rows.dropna().drop(columns="parked_share").to_numpy().tolist()
    note = (
        f"The acceptance angle is {trough.acceptance_deg:.2f}° and the defocus angle "
        f"{trough.defocus_deg:.2f}°, for a {trough.width_m:g} m trough with a "
        f"{trough.absorber_diameter_m:g} m absorber and a rim angle of {trough.rim_angle_deg:g}°."
    )
    show_tables([Table("Tracking error, degrees", [*columns, Label("Loss", "%", 2)], rows, note)])
    terminal.say(
        f"The errors cost about {result.tracking_loss:.2%} of the beam. In a scenario: "
        f"--set fields.{field or 'NAME'}.tracking_loss={result.tracking_loss:.4f}"
    )
