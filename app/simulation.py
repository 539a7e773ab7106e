"""The public function `simulate`."""

from solvarme.results.objects import Simulation
from solvarme.scenarios.loading.load import ScenarioSource, as_scenario
from solvarme.scenarios.simulation import simulate_year


def simulate(scenario: ScenarioSource) -> Simulation:
    """Simulate one plant for a year. It takes what `load_scenario` takes, and writes nothing."""
    # `Simulation` has the same fields as the simulated year, and adds the report.
    return Simulation(**vars(simulate_year(as_scenario(scenario))))
