"""Derives the block under `existing`, which says what is built, from the keys of the plan.

The *plan* is the plant that a scenario describes, and the *existing plant* is what stands today. A
*block* is a group of keys, declared as a pydantic class. The functions here make such classes, and
`plan` is the class of a block in the plan, such as the store's.
"""

import re
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, get_args

from pydantic import Field, Tag, create_model

from solvarme.base.config.key_block import KeyBlock

UNSET = "default"
"""In an `existing` block, this word says that the built part leaves a key without a value."""


class PlannedBlock(KeyBlock):
    """A block of the plan whose key `existing` says how the existing plant differs from it."""

    if TYPE_CHECKING:
        existing: Any = False

    @property
    def built_values(self) -> dict[str, Any]:
        """The values that `existing` states, by key. The word `default` becomes None."""
        stated = () if isinstance(self.existing, bool) else self.existing
        return {
            key: None if isinstance(value, str) and value == UNSET else value
            for key, value in stated
            if value is not None
        }


Block = TypeVar("Block", bound=PlannedBlock)


def number_form(annotation: Any) -> Any:
    """Return the type of a key as one number, if the key also takes a series, and else None.

    Such a key's annotation is a union, whose member for one number is tagged `<number>`. It is
    sought at any depth.
    """
    for member in get_args(annotation):
        if isinstance(member, Tag) and member.tag == "<number>":
            return annotation
        if form := number_form(member):
            return form
    return None


def built_block(
    plan: type[KeyBlock],
    notes: Mapping[str, str],
    about: str,
    may_be_unset: Collection[str] = (),
    types: Mapping[str, Any] | None = None,
) -> type[KeyBlock]:
    """Make a block with the keys in `notes`, which have the types and limits of the plan's keys.

    Each key is optional, and is described by the start of the plan's description and its note. A
    key that takes a series in the plan takes one number here, because the existing plant runs on
    the plan's series. `about` describes the block. The keys in `may_be_unset` also take the word
    `default`, and those in `types` have that type in place of the plan's.
    """
    keys: dict[str, Any] = {}
    for key, note in notes.items():
        planned = plan.model_fields[key]
        form: Any = (types or {}).get(key) or planned.rebuild_annotation()
        form = number_form(form) or form
        if key in may_be_unset:
            form = form | Literal[UNSET]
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
        "This block describes how the existing plant is run.\n\n"
        "A key that is left out is as in the plan.",
    )
    about = "The settings with which the existing plant is run, where they differ from the plan."
    return with_existing(plan, built, built, Field(built(), description=about))
