"""JSON Schemas of the scenario and study files, with which editors complete and explain keys.

They start from the schemas that pydantic makes of the classes of keys, where `$defs` holds each
block of keys under its class's name. They are then loosened to allow what a file may also hold.
"""

from typing import Any

from pydantic import BaseModel

from solvarme.base.config.key_block import KeyBlock
from solvarme.scenarios.loading.typed_money import takes_a_unit
from solvarme.scenarios.schema.collectors import catalogue
from solvarme.scenarios.schema.scenario import Scenario
from solvarme.studies.file.schema import StudyKeys

Schema = dict[str, Any]

_DRAFT = "https://json-schema.org/draft/2020-12/schema"
# This is an amount that is typed with its unit or currency, such as "45 EUR/MWh".
_WITH_UNIT = {"type": "string", "pattern": r"^[€£$]? ?[-+]?\d"}


def _as_layer(node: Any) -> Any:
    """Copy a schema so that no key is required, and every key may be `null`.

    A file may give only what it changes of another, and `null` removes what it inherits.
    """
    if isinstance(node, list):
        return [_as_layer(item) for item in node]
    if not isinstance(node, dict):
        return node
    schema = {
        "anyOf" if key == "oneOf" else key: _as_layer(value)
        for key, value in node.items()
        if not (key == "required" and isinstance(value, list))
    }

    def or_null(value: Schema) -> Schema:
        notes = {key: value.pop(key) for key in ("description", "default") if key in value}
        return notes | {"anyOf": [value, {"type": "null"}]}

    if schema.get("type") == "object":
        schema["properties"] = {
            key: or_null(value) for key, value in schema.get("properties", {}).items()
        }
        if isinstance(schema.get("additionalProperties"), dict):
            schema["additionalProperties"] = or_null(schema["additionalProperties"])
    return schema


def _build_classes(block: type[BaseModel]) -> None:
    """Build a class and all its subclasses.

    Older versions of pydantic cannot write a default whose class has not been built yet.
    """
    block.model_rebuild()
    for subclass in block.__subclasses__():
        _build_classes(subclass)


def _schema_of(model: type[BaseModel]) -> Schema:
    _build_classes(KeyBlock)
    return {"$schema": _DRAFT} | model.model_json_schema()


def scenario_schema() -> Schema:
    schema: Schema = _as_layer(_schema_of(Scenario))
    schema["properties"]["extends"] = {
        "description": "The scenario that this file starts from and changes: the name of a bundled "
        "scenario, or a path relative to this file.",
        "type": "string",
    }
    # These blocks have short forms, which are expanded before the model's own schema applies.
    blocks = schema["$defs"]
    yaml_file = {"type": "string", "pattern": r"\.ya?ml$"}
    name_or_file = {"anyOf": [{"enum": sorted(catalogue())}, yaml_file]}
    blocks["Collector"]["properties"]["extends"] = name_or_file
    blocks["Collector"] = {"anyOf": [name_or_file, blocks["Collector"]]}
    blocks["Price"] = {"anyOf": [{"type": "number", "minimum": 0}, _WITH_UNIT, blocks["Price"]]}
    blocks["Economics"]["properties"]["prices"]["anyOf"].append(yaml_file)
    for name in ("WeatherEntry", "DemandEntry", "SeriesEntry"):
        blocks[name] = {"anyOf": [{"type": "string"}, blocks[name]]}
    # Let amounts of money be typed with a unit.
    for block in blocks.values():
        for key, key_schema in block.get("properties", {}).items():
            if takes_a_unit(f"economics.{key}") or (
                block is blocks["GeneratedPrices"] and key != "seed"
            ):
                key_schema["anyOf"].append(_WITH_UNIT)
    return schema


def study_schema() -> Schema:
    schema = _schema_of(StudyKeys)
    # Each algorithm has keys of its own.
    schema["$defs"]["AlgorithmKeys"]["additionalProperties"] = True
    # A simulator's variables need no path.
    del schema["$defs"]["VariableKeys"]["required"]
    return schema
