"""The keys under `economics`."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from solvarme.base.config.key_block import KeyBlock
from solvarme.scenarios.schema.keys import (
    Currency,
    ElectricityPrice,
    Factor,
    Money,
    Rate,
    Share,
    Timed,
    Years,
    usable_names,
)
from solvarme.scenarios.schema.price_sets import RELEASED, Prices

MAX_EXTRA_COSTS = 50


class ExtraCost(KeyBlock):
    """An extra cost is one beside the parts, such as planning, a lease or insurance.

    Its amounts are added up, and none of them is paid if nothing is built.
    """

    once: Money = 0.0
    """A sum that is paid at the start, as part of the investment."""
    once_share: Share = 0.0
    """A cost that is paid at the start, as a share of what the parts and the land cost."""
    once_per_land_m2: Money = 0.0
    """A cost that is paid at the start, per m² of new land."""
    yearly: Money = 0.0
    """A sum that is paid each year."""
    yearly_share: Share = 0.0
    """A cost that is paid each year, as a share of the investment."""
    yearly_per_land_m2: Money = 0.0
    """A cost that is paid each year, per m² of new land."""


class Loan(KeyBlock):
    """The loan is an annuity.

    It changes the owner's cash flow, but not the project's net present value or internal rate of
    return.
    """

    share: Share = 1.0
    """The size of the loan, as a share of the investment less its subsidy."""
    rate: Rate
    """The loan's yearly interest rate, above inflation."""
    years: Years | None = None
    """The time in which the loan is repaid, in years. By default it is the whole period."""


class Economics(KeyBlock):
    """This block holds the prices and the financial terms.

    Money is in fixed prices, so every rate is above inflation.
    """

    currency: Currency = "DKK"
    """The currency of every price that you give, and of the results."""
    dkk_per_unit: Annotated[float, Field(ge=1e-6, le=1e6)] | None = None
    """The value of one unit of your currency, in DKK. It converts the built-in prices. You need not
    give it for DKK (1) or EUR (7.44)."""
    prices: Prices = RELEASED
    """The price set for parts that have no price of their own. It is a built-in set, or a YAML file
    with your own."""
    show_per: Literal["kWh", "MWh"] = "kWh"
    """The unit of energy for prices in reports and in the terminal. Result files always give prices
    per kWh."""
    years: Years = 30.0
    """The period over which the plant is judged, in years."""
    discount_rate: Rate = 0.03
    """The yearly rate at which future money is discounted, above inflation."""
    backup_price_per_kwh: Timed | None = None
    """The price of the backup's heat: one number, twelve monthly values, or a column of a file. By
    default it is 0.57 DKK per kWh."""
    backup_price_scale: Factor = 1.0
    """A factor on the price of the backup's heat. Vary this key in a study if the price changes
    through the year."""
    fuel_price_scale: Factor = 1.0
    """A factor on the price of the backup's heat and on the price of every producer's fuel."""
    electricity_price_per_kwh: ElectricityPrice | None = None
    """The price of all electricity that is bought or sold: one number, twelve monthly values,
    generated hourly prices, or a column of a file. It is needed if a producer buys or sells
    electricity. Otherwise it is 2.3 DKK per kWh by default."""
    electricity_price_scale: Factor = 1.0
    """A factor on the price of electricity."""
    electricity_tariff_per_kwh: Annotated[float, Field(ge=0, le=1e9)] = 0.0
    """The taxes and grid fees on electricity that is bought. They do not apply to electricity that
    is sold."""
    electricity_co2_kg_kwh: Factor = 0.1
    """The CO₂ emissions of the electricity that heat pumps and electric boilers buy and that
    engines sell, in kg/kWh (assumed)."""
    co2_price_per_t: Money = 0.0
    """The price of emitting one tonne of CO₂. It comes on top of the prices of the producers'
    fuel, of the backup's heat and of must-run heat."""
    co2_price_on_electricity: bool = False
    """Whether the price of CO₂ is also paid on the electricity that heat pumps and electric boilers
    buy. By default it is not, because the price of electricity already holds what power stations
    pay for their emissions."""
    backup_escalation: Rate = 0.0
    """The yearly growth of the price of the backup's heat, above inflation."""
    electricity_escalation: Rate = 0.0
    """The yearly growth of the price of electricity, above inflation."""
    degradation: Annotated[float, Field(ge=0, lt=0.5)] = 0.0
    """The share by which the solar heat falls each year. A field that is renewed starts again as
    new."""
    land_price_per_m2: Money = 0.0
    """The price of the land for new fields, per m². It is paid once."""
    cooler_price_per_kw: Money = 0.0
    """The price of a cooler, per kW. The cooler is as large as the peak of the dumped heat."""
    investment_scale: Factor = 1.0
    """A factor on the price of everything that is bought."""
    extra_costs: Annotated[
        dict[str, ExtraCost], Field(max_length=MAX_EXTRA_COSTS), AfterValidator(usable_names)
    ] = Field(default={})
    """Further costs, such as planning or a lease, each under a name of your choice."""
    subsidy: Money = 0.0
    """A subsidy that is paid as one sum at the start. Subsidies never come to more than the whole
    investment."""
    subsidy_share: Share = 0.0
    """The share of the investment that is paid as a subsidy at the start."""
    subsidy_cap: Money | None = None
    """The largest sum that the subsidy shares of all parts may come to. By default there is no
    limit."""
    solar_subsidy_per_kwh: Annotated[float, Field(ge=0, le=1e9)] = 0.0
    """The subsidy on the solar heat that the plan adds."""
    solar_subsidy_years: Years | None = None
    """The time for which the subsidy on solar heat is paid, in years. By default it is the whole
    period."""
    tax_rate: Annotated[float, Field(ge=0, lt=1)] = 0.0
    """The rate of tax on each year's profit."""
    depreciation_years: Years | None = None
    """The time over which the investment is written off for tax in equal parts, in years. By
    default it is the whole period. What is not written off by the end of the period is deducted
    then."""
    residual_value: Annotated[float, Field(ge=-1e15, le=1e15)] = 0.0
    """The sum that the plant is worth at the end of the period. With the unused life of the
    parts, it counts only up to what the owner paid. A negative sum, as for demolition, counts up to
    the size of the investment."""
    residual_share: Annotated[float, Field(ge=-1, le=1)] = 0.0
    """The plant's value at the end of the period, as a share of the investment less its
    subsidy. A negative share, as for demolition, is one of the whole investment. Give either this
    or `residual_value`."""
    loan: Loan | None = None
    """The loan that finances the investment. By default there is none."""
