"""One design's records, on which the kernel's stages run as plain Python."""

from types import SimpleNamespace

import numpy as np

from solvarme.model.kernel.block import LANES, LAYERS
from solvarme.model.kernel.layout import lay_out
from solvarme.model.kernel.packing import pack
from solvarme.model.kernel.store.water import note_ends


def _plain(record):
    """Give a numpy record attributes, as it has in compiled code."""
    return SimpleNamespace(**{name: record[name] for name in record.dtype.names})


def lane(value=0.0):
    """Return a new lane with this value for every design."""
    return np.full(LANES, float(value))


def records_of(plant, site, layer_c):
    """Return the plant's record, the store's record and the store's sections.

    `layer_c` is one temperature, or one for each layer from the top.
    """
    blocks = lay_out(pack(plant, site, 1), np.array([0]))
    store, sections = _plain(blocks.stores[0]), list(map(_plain, blocks.sections[0]))
    set_layers(store, sections, layer_c)
    return _plain(blocks.plants[0]), store, sections


def set_layers(store, sections, layer_c):
    by_section_c = np.broadcast_to(layer_c, LAYERS * len(sections)).reshape(-1, LAYERS, 1)
    for section, section_c in zip(sections, by_section_c, strict=True):
        section.layer_c[:] = section_c
    note_ends(store, sections)


def layers_c(sections):
    """Return the first design's temperatures, from the top."""
    return np.concatenate([section.layer_c[:, 0] for section in sections])
