"""The `--set` keys of the commands that read a file without a scenario."""

from typing import Any

from solvarme.base.config.checking import validate
from solvarme.base.config.documents import Origins
from solvarme.base.config.key_block import KeyBlock
from solvarme.base.errors import InputError
from solvarme.scenarios.loading.merging import apply_overrides
from solvarme.scenarios.schema.names import spelt_paths
from solvarme.scenarios.schema.town_keys import Network, Weather


class FileSettings(KeyBlock):
    weather: Weather = Weather()
    network: Network = Network()


def file_settings(overrides: dict[str, Any], block: str) -> FileSettings:
    """Check `--set` keys, which are the same dotted keys as in a scenario.

    `block` is where the command's own keys are, such as `weather`, for the advice on a path that
    lacks it.
    """
    # The user may type a key in any letter case, so put the paths into lower case.
    overrides = spelt_paths(overrides)
    for key in overrides:
        if key.partition(".")[0] not in FileSettings.model_fields:
            whole = f"{block}.{key.removeprefix('demand.')}"
            raise InputError(f"--set {key}: give a key under {block} by its whole path: {whole}")
    # Nest the dotted keys and check them. `Origins` makes each fault name --set as its place.
    return validate(FileSettings, apply_overrides({}, overrides), Origins("--set"))
