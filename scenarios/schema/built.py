"""Derives the block under `existing`, which says what is built, from the keys of the plan.

The *plan* is the plant that a scenario describes, and the *existing plant* is what stands today. A
*block* is a group of keys, declared as a pydantic class. The functions here make such classes, and
`plan` is the class of a block in the plan, such as the store's.
"""

import re
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar

from pydantic import Discriminator, Field, Tag, create_model

from solvarme.base.config.key_block import KeyBlock

UNSET = "default"
"""In an `existing` block, this word says that the built part leaves a key without a value."""
_UNSET_FORM: Any = Annotated[Literal["default"], Tag("<unset>")]

AS_IN_PLAN = (
    f"A key that is left out is as in the plan. Use the word `{UNSET}` to leave a key without a "
    "value here, although the plan gives it one."
)


def _is_unset(value: Any) -> bool:
    return isinstance(value, str) and value.strip().lower() == UNSET


def _unset_or_value(value: Any) -> str:
    # This tells pydantic which form to check a value against, so that a fault is reported once.
    return "<unset>" if _is_unset(value) else "<value>"


class PlannedBlock(KeyBlock):
    """A block of the plan whose key `existing` says how the existing plant differs from it."""

    if TYPE_CHECKING:
        existing: Any = False

    @property
    def built_values(self) -> dict[str, Any]:
        """The values that `existing` states, by key. The word `default` becomes None."""
        stated = () if isinstance(self.existing, bool) else self.existing
        return {
            key: None if _is_unset(value) else value for key, value in stated if value is not None
        }


Block = TypeVar("Block", bound=PlannedBlock)


def built_block(
    plan: type[KeyBlock],
    notes: Mapping[str, str],
    about: str,
    shown_defaults: Collection[str] = (),
    types: Mapping[str, Any] | None = None,
) -> type[KeyBlock]:
    """Make a block with the keys in `notes`, which have the types and limits of the plan's keys.

    Each key is optional, and is described by the start of the plan's description and its note.
    `about` describes the block. A key also takes the word `default` if the plan's has no default,
    or only shows one, as those in `shown_defaults` do. The keys in `types` have that type in place
    of the plan's.
    """
    keys: dict[str, Any] = {}
    for key, note in notes.items():
        planned = plan.model_fields[key]
        form: Any = (types or {}).get(key) or planned.rebuild_annotation()
        if planned.default is None or key in shown_defaults:
            form = Annotated[form, Tag("<value>")] | _UNSET_FORM
            form = Annotated[form, Discriminator(_unset_or_value)]
        first_clause = re.split(r"[.:](?:\s|$)", planned.description or "")[0]
        keys[key] = (form | None, Field(None, description=f"{first_clause}. {note}"))
    name = f"Built{plan.__name__}"
    return create_model(name, __base__=KeyBlock, __module__=plan.__module__, __doc__=about, **keys)


def with_keys(plan: type[Block], keys: Mapping[str, Any]) -> type[Block]:
    """Make a class to stand in for `plan`, with further keys, each as a type and a `Field`.

    Keys from a base class would come before the block's own, in the manual and in the forms.
    """
    return create_model(
        plan.__name__, __base__=plan, __module__=plan.__module__, __doc__=plan.__doc__, **keys
    )


def with_existing(plan: type[Block], built: type[KeyBlock], form: Any, field: Any) -> type[Block]:
    """Make a class to stand in for `plan`, with the further key `existing`.

    `form` is that key's type, and `field` its pydantic `Field`. `built` is the class of the block
    that the key takes.
    """
    whole = with_keys(plan, {"existing": (form, field)})
    # pickle finds a class by its module and its qualified name.
    built.__qualname__ = f"{plan.__name__}.{built.__name__}"
    setattr(whole, built.__name__, built)
    return whole


def with_settings_of_today(plan: type[Block]) -> type[Block]:
    """Give a block of settings the key `existing`, under which each can differ from the plan."""
    built = built_block(
        plan,
        dict.fromkeys(plan.model_fields, "Here it holds for the existing plant."),
        "This block describes how the existing plant is run.\n\n" + AS_IN_PLAN,
    )
    about = "The settings with which the existing plant is run, where they differ from the plan."
    return with_existing(plan, built, built, Field(built(), description=about))
