"""The metrics of the business case, and the levelised costs of heat.

A `Metric` takes its name, label, unit, decimals, formula and definition. `¤` stands for the
currency, and -3 decimals round to thousands. A formula gets a `Batch` of simulated designs, whose
`books` hold the first year's costs, and whose `appraisal` holds the figures of the whole cash flow
by name.
"""

from collections.abc import Callable

from solvarme.model.plant import Value
from solvarme.scenarios.metrics.metric import EVERYWHERE, Metric, Role
from solvarme.scenarios.plant.batch import Batch


def _appraised(name: str) -> Callable[[Batch], Value]:
    # Make a formula that looks this figure up in a batch's financial appraisal.
    return lambda batch: batch.appraisal[name]


MONEY: tuple[Metric[[Batch]], ...] = (
    Metric(
        "npv",
        "Net present value",
        "¤",
        -3,
        _appraised("npv"),
        "The net present value (NPV) is the sum of the plan’s discounted cash flow over its "
        "period, after subsidy and tax. It compares the plan with the plant that exists, and is "
        "positive if the plan pays.",
        roles=EVERYWHERE,
        rank=5,
        explained=True,
    ),
    Metric(
        "irr",
        "Internal rate of return",
        "%",
        1,
        _appraised("irr"),
        "The internal rate of return (IRR) is the discount rate, above inflation, at which the "
        "net present value is zero. If there are several such rates and only one is positive, "
        "it is that one. It has no value if there are several otherwise, or none above −99%. The "
        "report then says why.",
        roles=Role.HEADLINE,
        rank=6,
        explained=True,
        lacking_is_low=True,
    ),
    Metric(
        "payback_years",
        "Payback",
        "years",
        1,
        _appraised("payback_years"),
        "The payback time is the time from which the summed cash flow stays above zero. It is not "
        "discounted, and it leaves out the plant’s value at the end of the period. Beyond the "
        "period, the last year’s saving is taken to continue.",
        roles=Role.HEADLINE,
        rank=7,
        explained=True,
    ),
    Metric(
        "discounted_payback_years",
        "Discounted payback",
        "years",
        1,
        _appraised("discounted_payback_years"),
        "The discounted payback time is the time from which the summed, discounted cash flow "
        "stays above zero. It leaves out the plant’s value at the end of the period, and it has "
        "no value if the plan is not paid back by then.",
    ),
    Metric(
        "investment",
        "Investment",
        "¤",
        -3,
        _appraised("investment"),
        "The investment is what the plan pays at the start, before subsidy. It covers the new "
        "parts, the land, a cooler and the extra costs that are paid once.",
        roles=Role.HEADLINE | Role.COMPARED,
        rank=4,
    ),
    Metric(
        "investment_subsidy",
        "Subsidy on the investment",
        "¤",
        -3,
        _appraised("investment_subsidy"),
        "This is the part of the investment that is paid as a subsidy at the start.",
    ),
    Metric(
        "annual_saving",
        "First year’s saving",
        "¤/year",
        -3,
        _appraised("annual_saving"),
        "The first year’s saving is the fuel, CO₂ and other running costs that the plan avoids, "
        "less the upkeep, electricity and extra costs that it adds. It is before subsidy and tax.",
    ),
    Metric(
        "running_cost",
        "Running cost of all heat",
        "¤/year",
        -3,
        lambda batch: batch.books.running_cost,
        "The running cost is what all the heat costs in the first year in fuel, electricity, CO₂ "
        "and the upkeep that depends on the heat produced, less the sales of electricity. It "
        "leaves out the fixed yearly upkeep.",
    ),
    Metric(
        "electricity_revenue",
        "Electricity revenue",
        "¤/year",
        -3,
        lambda batch: batch.books.electricity_revenue,
        "This is the first year’s income from the electricity of the organic Rankine cycle (ORC). "
        "It leaves out what engines sell.",
    ),
)

COSTS_OF_HEAT: tuple[Metric[[Batch]], ...] = (
    Metric(
        "net_lcoh",
        "Cost of solar heat",
        "¤/kWh",
        3,
        _appraised("net_lcoh"),
        "The net levelised cost of heat (LCOH) is the cost of the solar heat that the plan adds, "
        "before subsidy and tax. It is the discounted investment, renewals and running costs, "
        "divided by the discounted heat. That heat includes the electricity of the store’s heat "
        "pump and any gain from the air and the ground. It has no value if the plan adds no solar "
        "heat, or also changes the producers.",
        roles=EVERYWHERE,
        rank=1,
        term="net LCOH",
        adjusted="general_lcoh",
        explained=True,
    ),
    Metric(
        "system_lcoh",
        "Cost of all heat",
        "¤/kWh",
        3,
        _appraised("system_lcoh"),
        "The system’s levelised cost of heat (LCOH) is the cost of all heat with the plan, before "
        "subsidy and tax. It is the discounted costs, with those of the producers and the backup, "
        "divided by the discounted demand.",
        roles=EVERYWHERE,
        rank=3,
        term="system LCOH",
        adjusted="general_system_lcoh",
        explained=True,
    ),
    Metric(
        "backup_lcoh",
        "Cost of all heat if nothing is built",
        "¤/kWh",
        3,
        _appraised("backup_lcoh"),
        "This is the levelised cost of heat (LCOH) for the whole demand if nothing is built. It "
        "is the existing plant’s discounted costs divided by the discounted demand.",
    ),
    Metric(
        "general_lcoh",
        "Cost of solar heat after subsidy and tax",
        "¤/kWh",
        3,
        _appraised("general_lcoh"),
        "This is the levelised cost of the solar heat that the plan adds, like `net_lcoh`, but "
        "after subsidy, tax and the residual value. Tax lowers it, so the verdict divides it by 1 "
        "− `tax_rate` before comparing it with a price.",
    ),
    Metric(
        "general_system_lcoh",
        "Cost of all heat after subsidy and tax",
        "¤/kWh",
        3,
        _appraised("general_system_lcoh"),
        "This is the price for all heat at which the plan earns exactly the discount rate, after "
        "subsidy, tax and the residual value. It is below `backup_lcoh` exactly when the net "
        "present value is positive.",
    ),
)
