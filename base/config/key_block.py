"""The base of every block in a scenario or study file."""

from pydantic import BaseModel, ConfigDict


class KeyBlock(BaseModel):
    """Frozen, and strict: no unknown keys, no text for a number, no NaN.

    The docstring under each key is its description in the manual and in the JSON Schema.
    """

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        strict=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )
