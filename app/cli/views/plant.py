"""One plant on the terminal."""

from pathlib import Path

from solvarme.cli import terminal
from solvarme.cli.tables import show_tables
from solvarme.reports.assumptions.money import prices_sentence
from solvarme.reports.plant.plant_page import plant_answer, plant_tables
from solvarme.results.plant_results import summary_of
from solvarme.scenarios.simulation import PlantYear


def show_plant(result: PlantYear, folder: Path, *, as_json: bool) -> None:
    """Print a simulated year's answer and tables, or its JSON, and then its warnings.

    `folder` is where its result files have been written.
    """
    if as_json:
        terminal.print_json(summary_of(result))
    else:
        terminal.say(f"{result.scenario.name} (weather: {result.inputs['weather']})")
        # These say what was read for each key of the scenario that takes a time series from a file.
        for key, description in result.inputs.get("series", {}).items():
            terminal.say(f"{key}: {description}")
        terminal.prose(plant_answer(result))
        terminal.prose(prices_sentence(result.inputs["prices"]))
        terminal.say()
        show_tables(plant_tables(result))
    terminal.sign_off(result.warnings, folder, as_json=as_json)
