"""Runs designs through the kernel, and names what comes back.

A design is one variant of the plant: each number in a `Plant` is one for all `designs`, or an array
over them. The `Site` holds the year's weather and load. The kernel repeats that year until it is
cyclic, which means that the store ends it as it began. It returns sums of W over the steps, with
rows that `Total`, `FieldTotal` and `ProducerTotal` name; times the step's hours, they are Wh.
Producers are boilers, engines and heat pumps, and the backup comes last among them.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solvarme.model.kernel.block import LAYERS, TINY, FieldTotal, ProducerTotal, Total
from solvarme.model.kernel.log import (
    FIELD_ABSORBED_AT,
    FIELD_MEAN_AT,
    FIELD_WIDTH,
    FIELDS_AT,
    LAYERS_AT,
    OUTLET_AT,
)
from solvarme.model.kernel.scheduling import run_designs
from solvarme.model.kernel.site import Site
from solvarme.model.kernel.store.packing import cooling_steps
from solvarme.model.plant import WATER_J_M3K, Plant
from solvarme.model.year import Array

_NO_LOG = np.zeros((0, 0))


@dataclass(frozen=True, eq=False)
class Balance:
    """Heat flows: in Wh for each design's year, or in W for each step of one design.

    Solar heat goes `direct` to the network, is `charged` into the store, or is `dumped`. The
    network draws `discharged` from the store. `must_run` is heat that it has to take first, and
    `unmet` is load that nothing serves. `defocused` is the light that concentrators turn away from,
    and `electricity` is what the organic Rankine cycle makes.
    """

    demand: Array
    must_run: Array
    direct: Array
    charged: Array
    discharged: Array
    lifted: Array
    """The heat that the heat pump draws from the store."""
    heat_pump_electricity: Array
    backup: Array
    """The backup's heat, without the must-run heat."""
    unmet: Array
    drive: Array
    """The part of the backup's or a producer's heat that drives an absorption heat pump."""
    store_loss: Array
    night_cooled: Array
    pipe_loss: Array
    defocused: Array
    dumped: Array
    electricity: Array
    collected_by_field: list[Array]
    irradiation_by_field: list[Array]
    """The unshaded light on each m² of a field."""
    loss: Array
    """The loss of the pipes and the store, with the cooling at night. A year's is not negative."""
    ambient: Array
    """The part of what the store gave that came from the air and the ground."""
    stocked: Array
    """The heat that producers put into the store."""
    returned: Array
    """The producers' part of what the store gave."""
    producer_loss: Array
    """The producers' part of the store's loss, which `loss` leaves out."""
    heat_by_producer: list[Array]

    @property
    def from_others(self) -> Array:
        """The heat that reaches the network from the producers, the backup and as must-run heat."""
        return (
            self.backup
            + self.must_run
            + (sum(self.heat_by_producer) - self.stocked + self.returned)
        )

    @property
    def solar(self) -> Array:
        return self.direct + self.discharged + self.lifted - self.ambient - self.returned

    @property
    def collected(self) -> Array:
        return sum(self.collected_by_field, np.zeros_like(self.demand))


@dataclass(frozen=True, eq=False)
class Weighted:
    """Yearly sums in Wh, in which each step is weighted by its price or emission factor."""

    priced_load: Array
    priced_backup: Array
    emitting_load: Array
    emitting_backup: Array
    priced_heat_pump: Array
    priced_electricity: Array
    priced_night_cooled: Array
    priced_heat_by_field: list[Array]
    """The collected heat, weighted by the price of the electricity that pumps it."""


@dataclass(frozen=True, eq=False)
class CyclicYears:
    """The cyclic year of each design."""

    wh: Balance
    weighted: Weighted
    by_producer_wh: Array
    """The producers' sums, by producer, `ProducerTotal` and design. The backup is left out."""
    stored_change_wh: Array
    dumped_hours: Array
    peak_dump_w: Array
    frozen_hours: Array
    """The hours in which the store's coldest layer is below 0 °C."""
    cyclic: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Steps:
    """One design's year, step by step. Temperatures are those at the step's end."""

    w: Balance
    layer_c: Array
    """The temperature of each tenth of the store's volume, from the top."""
    outlet_c: Array
    """The fields' outlet temperature; NaN while nothing is delivered."""
    mean_c_by_field: list[Array]
    absorbed_w_m2_by_field: list[Array]
    content_wh: Array
    """The store's heat above the return temperature."""


def _balance(plant: Plant, totals: Array, field_totals: Array, producers_heat: Array) -> Balance:
    """Name the kernel's sums. What a field has collected includes what its own pipes lose.

    `totals` is by `Total`, `field_totals` by field and `FieldTotal`, and `producers_heat` by
    producer. The last axis of each is the design or the step. A pipeline's two pipes are the first
    and the last field.
    """
    pipe_loss = np.zeros_like(totals[0])
    if plant.pipeline:
        pipe_loss -= field_totals[0, FieldTotal.OUTPUT] + field_totals[-1, FieldTotal.OUTPUT]
        field_totals = field_totals[1:-1]
    collected = []
    for field, sums in zip(plant.fields, field_totals, strict=True):
        lost = field.area_m2 * field.pipe_loss_w_m2k * sums[FieldTotal.EXCESS_K]
        collected.append(sums[FieldTotal.OUTPUT] + lost)
        pipe_loss += lost
    named = {total.name.lower(): totals[total] for total in Total}
    return Balance(
        **{name: values for name, values in named.items() if name in Balance.__annotations__},
        pipe_loss=pipe_loss,
        loss=totals[Total.STORE_LOSS] + totals[Total.NIGHT_COOLED] + pipe_loss,
        ambient=np.zeros_like(pipe_loss),
        producer_loss=np.zeros_like(pipe_loss),
        heat_by_producer=list(producers_heat[:-1]),
        collected_by_field=collected,
        irradiation_by_field=list(field_totals[:, FieldTotal.IRRADIANCE]),
    )


def _producers_apart(wh: Balance, change_wh: Array) -> tuple[Balance, Array]:
    """Book what producers put into the store and did not get back as their loss, not the sun's.

    `change_wh` is the year's change in stored heat. Return the balance, and the sun's part of
    that change.
    """
    producers_change = change_wh * wh.stocked / np.maximum(wh.stocked + wh.charged, TINY)
    spent = np.maximum(wh.stocked - producers_change, 0.0)
    lost = np.clip(spent - wh.returned, 0.0, np.maximum(wh.store_loss, 0.0))
    drawn = wh.discharged + wh.lifted
    holds_no_solar = (wh.charged == 0) & (wh.stocked > 0) & (wh.store_loss >= 0)
    returned = np.where(holds_no_solar, drawn, np.clip(spent - lost, 0.0, drawn))
    lost = spent - returned
    apart = replace(wh, returned=returned, producer_loss=lost, loss=wh.loss - lost)
    return apart, change_wh - (wh.stocked - spent)


def _with_ambient(wh: Balance, change_wh: Array) -> tuple[Balance, Array]:
    """Book a year's net gain from the surroundings as ambient heat, not as solar or negative loss.

    What such a store lacks at the year's end is not solar heat either. Return the balance, and the
    change in stored heat that closes it.
    """
    gain, drawn = np.maximum(-wh.loss, 0.0), wh.discharged + wh.lifted - wh.returned
    # The second is the larger only by rounding, which must not pass for solar heat.
    taken = np.maximum(gain - np.minimum(change_wh, 0.0), wh.solar - np.maximum(wh.collected, 0.0))
    ambient = np.where(gain > 0, np.minimum(taken, drawn), 0.0)
    return replace(wh, loss=wh.loss + gain, ambient=ambient), change_wh + (ambient - gain)


def _spread(w: Balance, year: Balance, step_h: float) -> Balance:
    """Share out over the steps the amounts that are known only for the whole year.

    `w` is the balance by step, in W, and `year` that of the year, in Wh. `step_h` is a step's
    length. The producers' loss follows the store's loss, and the ambient heat follows what the
    store gave. Return `w` with those, and with `returned` and `loss` adding up to the year's.
    """

    def per_h(like: Array) -> Array:
        """Return the W in each step that add up to 1 Wh, in proportion to the flow `like`."""
        weights = like if like.sum() > 0 else np.ones_like(like)
        return np.asarray(weights / (weights.sum() * step_h))

    drawn = w.discharged + w.lifted
    # The traced heat is scaled down, or else filled up from the rest of what the store gave.
    short_wh = year.returned - w.returned.sum() * step_h
    returned = w.returned + short_wh * per_h(w.returned if short_wh[0] < 0 else drawn - w.returned)
    lost = year.producer_loss * per_h(np.maximum(w.store_loss, 0.0))
    gain_wh = (
        year.loss + year.producer_loss - (year.store_loss + year.night_cooled + year.pipe_loss)
    )
    share = per_h(drawn - returned)
    loss = w.loss + gain_wh * share - lost
    return replace(
        w, loss=loss, ambient=year.ambient * share, returned=returned, producer_loss=lost
    )


def _weighted(site: Site, wh: Balance, totals_wh: Array, by_field_wh: Array) -> Weighted:
    """Name the weighted sums. With constant prices the kernel makes none, and plain ones serve."""
    if not site.has_prices:
        load, backup = wh.demand - wh.must_run, wh.backup + wh.unmet
        bought, sold = wh.heat_pump_electricity, wh.electricity
        return Weighted(
            load, backup, load, backup, bought, sold, wh.night_cooled, wh.collected_by_field
        )
    priced, emitting = totals_wh[Total.PRICED_LOAD], totals_wh[Total.EMITTING_LOAD]
    return Weighted(
        priced,
        priced - totals_wh[Total.PRICED_SPARED],
        emitting,
        emitting - totals_wh[Total.EMITTING_SPARED],
        totals_wh[Total.PRICED_HEAT_PUMP],
        totals_wh[Total.PRICED_ELECTRICITY],
        totals_wh[Total.PRICED_NIGHT_COOLED],
        list(by_field_wh[:, FieldTotal.PRICED_HEAT]),
    )


def _restore_demand(totals: Array, demand: Array) -> None:
    """Scale the sums of the load to the known demand, as rounding leaves them a millionth off.

    `totals` is changed in place. `SPARED` is the load that the backup need not give.
    """
    totals[Total.MUST_RUN] *= demand / np.maximum(totals[Total.DEMAND], TINY)
    totals[Total.DEMAND] = demand
    parts = [Total.SPARED, Total.BACKUP, Total.UNMET]
    load = np.maximum(demand - totals[Total.MUST_RUN], 0.0)
    summed = totals[Total.SPARED] + totals[Total.BACKUP] + totals[Total.UNMET]
    totals[parts] = load * (totals[parts] / np.maximum(summed, TINY))


def run_years(
    plant: Plant,
    site: Site,
    designs: int = 1,
    jobs: int = 1,
    log: Array = _NO_LOG,
    *,
    repeats: bool = False,
) -> CyclicYears:
    """Simulate the designs. A result depends neither on the other designs nor on `jobs`.

    `jobs` is the number of threads. With `repeats`, designs that are alike run once, also from one
    call to the next. A `log` with a row for each step is filled by the kernel, for `run_steps`.
    """
    totals, field_totals, by_producer, stored_change, cyclic_after_periods = run_designs(
        plant, site, designs, jobs, log, repeats=repeats
    )
    hours = site.step_s / 3600
    scale = np.broadcast_to(plant.network.load_scale, designs)
    _restore_demand(totals, scale * site.mean_load_w * len(site.steps))
    by_producer *= hours
    wh = _balance(plant, totals * hours, field_totals * hours, by_producer[:, ProducerTotal.HEAT])
    wh, change_wh = _with_ambient(*_producers_apart(wh, stored_change * hours))
    without_pipes = field_totals[1:-1] if plant.pipeline else field_totals
    return CyclicYears(
        wh,
        _weighted(site, wh, totals * hours, without_pipes * hours),
        by_producer[:-1],
        change_wh,
        totals[Total.DUMPING_STEPS] * hours,
        totals[Total.PEAK_DUMP],
        totals[Total.FROZEN_STEPS] * hours,
        cyclic_after_periods > 0,
    )


def run_steps(plant: Plant, site: Site) -> tuple[CyclicYears, Steps]:
    """Simulate one design and keep every step."""
    # A row of the log holds the `Total`s, the store's layers and the outlet; then `FIELD_WIDTH`
    # columns for each field, and a pipeline's two pipes count as fields; last, each producer's
    # heat.
    count = len(plant.fields) + (2 if plant.pipeline else 0)
    end = FIELDS_AT + count * FIELD_WIDTH
    log = np.zeros((len(site.steps), end + len(plant.producers)))
    years = run_years(plant, site, log=log)
    # The store cools once for several steps, which share that loss evenly.
    lost = log[:, Total.STORE_LOSS].reshape(-1, cooling_steps(plant.store, site))
    log[:, Total.STORE_LOSS] = lost.mean(axis=1).repeat(lost.shape[1])
    fields = log.T[FIELDS_AT:end].reshape(count, FIELD_WIDTH, len(log))
    flows = _balance(plant, log.T[: len(Total)], fields[:, : len(FieldTotal)], log.T[end:])
    fields = fields[1:-1] if plant.pipeline else fields
    delivers = flows.direct + flows.charged + flows.dumped > 0
    layer_c = log.T[LAYERS_AT : LAYERS_AT + LAYERS]
    low_c = site.steps["return_c"] + plant.network.return_offset_c + plant.store.heat_exchanger_k
    above_k = np.maximum(layer_c - low_c, 0.0)
    return years, Steps(
        _spread(flows, years.wh, site.step_s / 3600),
        layer_c,
        np.where(delivers, log[:, OUTLET_AT], np.nan),
        list(fields[:, FIELD_MEAN_AT]),
        list(fields[:, FIELD_ABSORBED_AT]),
        above_k.mean(axis=0) * plant.store.volume_m3 * WATER_J_M3K / 3600,
    )
