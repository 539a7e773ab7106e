"""The kinds of value that the schema's keys take.

A key that takes several forms is a union whose members are tagged, as `<number>` or `<list>`. A
`…_shape` function, or `shape_of`, tells pydantic which member to check a value against. A `Series`
is a column of a file, and a *block* is any other group of keys.
"""

import re
from typing import Annotated, Any

from pydantic import Discriminator, Field, Tag

from solvarme.base.config.key_block import KeyBlock
from solvarme.readers.settings import Series

# The limits are far beyond any plant. They stop a slip of the unit, and keep every sum finite.
Size = Annotated[float, Field(ge=0, le=1e8)]
Length = Annotated[float, Field(ge=0.01, le=1e4)]
Money = Annotated[float, Field(ge=0, le=1e15)]
Factor = Annotated[float, Field(ge=0, le=1e4)]
Share = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(gt=-0.5, lt=0.5)]
Years = Annotated[float, Field(ge=1, le=200)]
WaterTemperature = Annotated[float, Field(ge=0, le=250)]
Azimuth = Annotated[float, Field(ge=-360, le=360)]
Tilt = Annotated[float, Field(ge=0, le=90)]
LossRate = Annotated[float, Field(ge=0, le=50)]
LoopTemperature = Annotated[float, Field(ge=30, le=600)]
Currency = Annotated[str, Field(min_length=1, max_length=12)]
Signed = Annotated[float, Field(ge=-1e9, le=1e9)]

TWELVE = Field(min_length=12, max_length=12)


def shape_of(value: Any) -> str:
    """Return the tag of the union's member that fits a value, so that a fault is reported once."""
    if isinstance(value, list):
        return "<list>"
    if isinstance(value, Series) or (isinstance(value, dict) and {"column", "file"} & set(value)):
        return "<column>"
    return "<number>" if value is None or isinstance(value, str | int | float) else "<block>"


def timed_shape(value: Any) -> str:
    """Return the tag for a key whose only kind of block is a column of a file."""
    return shape_of(value).replace("block", "column")


Timed = Annotated[
    Annotated[Signed, Field(ge=0), Tag("<number>")]
    | Annotated[list[Signed], TWELVE, Tag("<list>")]
    | Annotated[Series, Tag("<column>")],
    Discriminator(timed_shape),
]
"""One number, twelve monthly values, or a column of a file."""


class GeneratedPrices(KeyBlock):
    """This block generates made-up hourly prices, with peaks in the day, cheap weekends and spells
    of wind."""

    mean: Signed
    """The year's mean price of electricity, per kWh."""
    deviation: Annotated[float, Field(ge=0, le=1e9)]
    """The standard deviation of the hourly prices, per kWh."""
    seed: Annotated[int, Field(ge=0, le=2**32)] = 1
    """The seed of the random numbers. Another seed gives other spells of wind."""


def _price_shape(value: Any) -> str:
    generated = isinstance(value, dict) and {"mean", "deviation"} & set(value)
    return "<block>" if generated or isinstance(value, GeneratedPrices) else timed_shape(value)


ElectricityPrice = Annotated[
    Annotated[Signed, Tag("<number>")]
    | Annotated[list[Signed], TWELVE, Tag("<list>")]
    | Annotated[GeneratedPrices, Tag("<block>")]
    | Annotated[Series, Tag("<column>")],
    Discriminator(_price_shape),
]


def usable_names(blocks: dict[str, Any]) -> dict[str, Any]:
    """Refuse a name of the user's that cannot stand in a dotted path or in `KEY=VALUE`.

    `blocks` holds fields, producers or costs under the user's names, and is returned as it is.
    """
    for name in blocks:
        if not re.fullmatch(r"[^.=\x00-\x1f]{1,80}", name) or name.isdigit():
            raise ValueError(
                f"has the name {name[:80]!r}; give a name of at most 80 characters, with a letter "
                "and without . or ="
            )
    return blocks
