"""The kernel's memory: records that hold each quantity for a block of designs side by side.

`plant.inlet_c[i]` is design `i`'s value. Every such lane lies at a constant offset in its record,
which lets LLVM prove that lanes do not overlap and turn `for i in range(LANES)` into vector
instructions. Heat is the mean power over the step, in W, and a heat capacity is divided by the
step's length, in W/K, so the kernel never sees the step's length. A flow is its heat capacity
rate, also in W/K.
"""

from enum import IntEnum
from typing import Any

import numpy as np

LANES = 32
LAYERS = 10
"""In one section of the store. A tank is one section, and a pit several, one below the other."""
LEVELS = 16
"""The prices of heat for which the store plans ahead."""
PERIODS = 24
"""The year is run in this many equal periods, and checked for being cyclic after each."""

TINY = 1e-9

Real = type[np.float32] | type[np.float64]

# numba's records have no Python type.
Step = Any
PlantBlock = Any
FieldBlock = Any
FieldBlocks = Any
ProducerBlocks = Any
Section = Any
StoreBlocks = Any


class Total(IntEnum):
    """What is summed over the steps for a plant."""

    DEMAND = 0
    MUST_RUN = 1
    DIRECT = 2
    CHARGED = 3
    DISCHARGED = 4
    LIFTED = 5
    HEAT_PUMP_ELECTRICITY = 6
    BACKUP = 7
    UNMET = 8
    STORE_LOSS = 9
    DEFOCUSED = 10
    DUMPED = 11
    DUMPING_STEPS = 12
    ELECTRICITY = 13
    PRICED_LOAD = 14
    PRICED_SPARED = 15
    EMITTING_SPARED = 16
    PRICED_HEAT_PUMP = 17
    PRICED_ELECTRICITY = 18
    EMITTING_LOAD = 19
    LAYERS_CHARGED = 20
    FROZEN_STEPS = 21
    STOCKED = 22
    """Put into the store by producers."""
    RETURNED = 23
    """The producers' part of what the store gave."""
    DRIVE = 24
    """The heat that drives an absorption heat pump."""
    NIGHT_COOLED = 25
    PRICED_NIGHT_COOLED = 26
    SPARED = 27
    """The load that the backup need not give. As a difference of two sums it would lose digits."""
    PEAK_DUMP = 28
    """The one maximum among the sums."""


class FieldTotal(IntEnum):
    """What is summed over the steps for a field."""

    OUTPUT = 0
    EXCESS_K = 1
    IRRADIANCE = 2
    PRICED_HEAT = 3


class ProducerTotal(IntEnum):
    """What is summed over the steps for a producer. Electricity that is sold is negative."""

    HEAT = 0
    PRICED_HEAT = 1
    BOUGHT = 2
    PRICED_BOUGHT = 3


class ProducerSeries(IntEnum):
    """A producer's series, which all designs share."""

    FUEL_PRICE = 0
    FUEL_CO2 = 1
    AVAILABILITY = 2
    SOURCE_C = 3


def _record(
    flags: str, lanes: str, indices: str = "", **tables: tuple[int, ...]
) -> dict[Real, np.dtype[np.void]]:
    """In each precision. All but the flags, which come last, is rows of `LANES` equal cells."""

    def of(real: Real) -> np.dtype[np.void]:
        index = f"u{np.dtype(real).itemsize}"
        entries: list[Any] = [(name, index, LANES) for name in indices.split()]
        entries += [(name, real, LANES) for name in lanes.split()]
        entries += [(name, real, (*shape, LANES)) for name, shape in tables.items()]
        entries += [(name, np.int64) for name in flags.split()]
        # A whole number of cache lines keeps every lane of every record on a vector boundary.
        entries += [("padding", np.int64, 8 - len(flags.split()) % 8)]
        return np.dtype(entries, align=True)

    return {real: of(real) for real in (np.float32, np.float64)}


STEP = np.dtype(
    [
        (name, np.float64)
        for name in """
            east north up dni_w_m2 dhi_w_m2 ghi_w_m2 circumsolar_w_m2 isotropic_w_m2 horizon_w_m2
            air_c load_w must_run_w supply_c return_c
            backup_price_factor backup_co2_factor electricity_price_factor dark_steps_left
        """.split()  # noqa: SIM905
    ],
    align=True,
)
"""One step of the site's year, shared by all designs."""

_ROWS_FLAGS = "tracks biaxial concentrates is_limited "
_ROWS_GIVEN = """
    normal_east normal_north normal_up side_east side_north side_up spacing cover albedo
    cos_stop sin_stop least_dni_w_m2
"""
ROWS = (_ROWS_FLAGS + _ROWS_GIVEN).split()
"""All that the light on a field's first and inner rows depends on."""

_FIELD_GIVEN = """
    inner_share iam_table beam_efficiency diffuse_efficiency a1 a2 a8 area_m2 capacity
    idle_exposure approach_k hottest_c pipe_loss_w_k
"""
_FIELD_OPTICS = """
    cos_incidence cos_tilt row_up open_sky horizon inner_sky inner_ground ground_sky
    cos_along cos_across in_focus open_beam inner_beam open_diffuse inner_diffuse plane_w_m2
    modifier modifier_across diffuse_w_m2 absorbed_w_m2
"""
_FIELD_HEAT = """
    mean_c dark_grown gain_w_m2 root grown entering_c rise_k slope_w running_c bonus_w warming_w
    idle_c next_c output_w loop_w sliced_c sliced_slope_w focused_c focused_w
"""
FIELD = _record(
    _ROWS_FLAGS + "lit_like modified_like own_loop drives_orc is_curved all_alike radiates hdkr",
    _ROWS_GIVEN + _FIELD_GIVEN + _FIELD_OPTICS + _FIELD_HEAT,
    "iam_line",
    total=(len(FieldTotal),),
    year=(len(FieldTotal),),
    periods=(PERIODS, len(FieldTotal)),
)

_PRODUCER_GIVEN = """
    capacity_w fuel_cost fuel_co2_cost upkeep_cost electricity_cost electricity_extra
    lorenz_share source_offset_c
"""
PRODUCER = _record(
    "follows_source derates",
    _PRODUCER_GIVEN + "bought most_w cost before_w level goal_w",
    total=(len(ProducerTotal),),
    year=(len(ProducerTotal),),
    periods=(PERIODS, len(ProducerTotal)),
)

SECTION = _record(
    "",
    "first_in_air",
    layer_c=(LAYERS,),
    cooling=(LAYERS,),
    soil_c=(LAYERS,),
    to_soil=(LAYERS,),
    soil_follows=(LAYERS,),
    past_layer_c=(PERIODS, LAYERS),
    last_drift_k=(LAYERS,),
    last_end_c=(LAYERS,),
)

_PLANT_GIVEN = """
    load_scale must_run_scale supply_offset_c return_offset_c backup_max_w
    outlet_base_c outlet_span_k outlet_max_c most_flow per_most_flow per_least_flow
    outlet_set_c outlet_min_c low_flow least_flow reserve_w fields_capacity fields_loss_rate
    layer_capacity store_capacity store_max_c store_approach_k ground_c wall_in_air
    heat_pump_w heat_pump_cold_c heat_pump_carnot_share absorption_cop drive_c most_drive_w
    fuel_cost fuel_co2_cost electricity_cost electricity_extra weighs_costs
    orc_input_w orc_full_efficiency orc_part_efficiency orc_part_load orc_carnot_share
"""
_PLANT_CIRCUIT = """
    load_w supply_c return_c network_flow at_return_w at_middle_w at_bottom_w best_w least_w
    inlet_c lowest_rise_k set_rise_k rise_k direct_share flow per_flow per_low_flow
    next_per_flow last_change water_c slope_w runs
    steady_w loop_w warming_w bonus_w bonus_share progress delivering flushed_share
    heat_w orc_w orc_hot_w_c electricity_w
"""
_PLANT_NETWORK = """
    direct_rise_k most_direct_w direct_flow surplus_w held_k
    focused_w focused_electricity_w defocus_share backup_w
    lift_electricity_w cop left_w left_flow moved_w low_c high_c shift
    top_c bottom_c passing_c own_shift is_moving mixed_k mixed_layers layers_passed
    sum_k room_w per_whole_w uncarried_w offered_w drive_w
"""
_PLANT_DISPATCH = """
    marginal_cost lowest_cost highest_cost levels_per_cost cost_sum cost_squares
    drive_cost content_w held_w stocked_w lost_w producers_w producers_share
"""
_PLANT_CYCLE = "whole_from periods_run stored_change_w"
PLANT = _record(
    """has_concentrators has_heat_pump has_orc has_prices has_producers follows_prices
    has_soil has_wide_lid cooling_steps outlet_rises cools_at_night absorbs driver
    first_period periods_done is_finished""",
    _PLANT_GIVEN + _PLANT_CIRCUIT + _PLANT_NETWORK + _PLANT_DISPATCH + _PLANT_CYCLE,
    total=(len(Total),),
    year=(len(Total),),
    periods=(PERIODS, len(Total)),
    wanted_w=(LEVELS,),
)
