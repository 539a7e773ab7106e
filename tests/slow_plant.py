"""The plant of docs/model.md written the slow, obvious way, as the kernel's reference.

It shares no code with the kernel. Geometry comes from pvlib, the collector equation is integrated
numerically, and the flow is found by a bracketing root finder.
"""

import math
from collections import Counter

import numpy as np
import pvlib
from pvlib.bifacial import utils as view
from scipy.optimize import brentq

WATER = 4.11e6


def absorbed_w_m2(field, modifier, steps):
    """`modifier` is a function of the incidence angle in degrees."""
    rows, collector = field.rows, field.collector
    zenith = np.degrees(np.arccos(steps["up"]))
    azimuth = np.degrees(np.arctan2(steps["east"], steps["north"])) % 360
    cover, day = rows.width_m / rows.pitch_m, steps["up"] > 0
    if rows.tracks:
        axis = rows.azimuth_deg
        turned = pvlib.tracking.singleaxis(zenith, azimuth, 0, axis, 90, backtrack=False)
        free = np.nan_to_num(turned["tracker_theta"], nan=90)
        stop = rows.max_rotation_deg * (steps["dni_w_m2"] >= rows.least_dni_w_m2)
        rotation = np.clip(free, -stop, stop)
        works = (rotation == free) | (not collector.concentrates)
        tilt, facing = np.abs(rotation), axis + np.where(rotation > 0, 90, -90)
    else:
        axis, tilt, facing = rows.azimuth_deg - 90, rows.tilt_deg, rows.azimuth_deg
        rotation, works = np.full(len(steps), tilt), True
    incidence = pvlib.irradiance.aoi(tilt, facing, zenith, azimuth)
    cosine = np.cos(np.radians(incidence))
    front = np.maximum(cosine, 0) * day
    shaded = pvlib.shading.shaded_fraction1d(
        zenith, azimuth, axis, rotation, collector_width=rows.width_m, pitch=rows.pitch_m
    )
    lit = front * (1 - shaded)

    cos_tilt, sin_tilt = np.cos(np.radians(tilt)), np.sin(np.radians(tilt))
    sky = steps["circumsolar_w_m2"] * front + steps["isotropic_w_m2"] * (1 + cos_tilt) / 2
    sky = np.maximum(sky + steps["horizon_w_m2"] * sin_tilt, 0)
    first_row = sky + rows.albedo * steps["ghi_w_m2"] * (1 - cos_tilt) / 2
    to_sky = view.vf_row_sky_2d_integ(tilt, cover, 0, 1)
    to_ground = view.vf_row_ground_2d_integ(tilt, cover, 0, 1)
    # By reciprocity, the ground sees whatever of the sky the rows' fronts and backs do not hide.
    ground_to_sky = 1 - cover * (to_ground + view.vf_row_ground_2d_integ(180 - tilt, cover, 0, 1))
    ground = steps["dni_w_m2"] * np.maximum(steps["up"] - cover * np.abs(cosine), 0)
    ground = ground + steps["dhi_w_m2"] * ground_to_sky
    inner_row = steps["circumsolar_w_m2"] * lit + steps["isotropic_w_m2"] * to_sky
    inner_row = inner_row + rows.albedo * ground * to_ground

    first = 1 / rows.count
    beam = steps["dni_w_m2"] * (first * front + (1 - first) * lit)
    diffuse = first * first_row + (1 - first) * inner_row
    optical = modifier(incidence) * beam + collector.kd * diffuse
    return works * field.performance_factor * collector.eta0_b * optical


class Field:
    def __init__(self, field, step_s):
        collector, factor = field.collector, field.performance_factor
        self.area, self.approach = field.area_m2, field.heat_exchanger_k
        self.a1 = factor * collector.a1 + field.pipe_loss_w_m2k
        self.a2, self.a8 = factor * collector.a2, factor * collector.a8
        self.capacity = (collector.a5 + field.pipe_capacity_j_m2k) / step_s
        self.concentrates, self.pipe_loss = collector.concentrates, field.pipe_loss_w_m2k
        self.mean_c, self.gain, self.air_c = 10.0, 0.0, 10.0

    def net(self, fluid_c):
        excess = fluid_c - self.air_c
        warm = max(excess, 0)
        return self.gain - self.a1 * excess - self.a2 * warm**2 - self.a8 * warm**4

    def after(self, fluid_c, exposure):
        """Runge-Kutta steps of dT/dx = net(T)."""
        count = min(2 + int(exposure * (self.a1 + 300 * self.a2) * 2), 400)
        h = exposure / count
        for _ in range(count):
            k1 = self.net(fluid_c)
            k2 = self.net(fluid_c + h * k1 / 2)
            k3 = self.net(fluid_c + h * k2 / 2)
            fluid_c += h * (k1 + 2 * k2 + 2 * k3 + self.net(fluid_c + h * k3)) / 6
        return fluid_c

    def idle_c(self, outlet_c):
        free_c = self.after(self.mean_c, 1 / self.capacity)
        return min(free_c, max(self.mean_c, outlet_c + self.approach))

    def guess_w(self, water_c):
        return self.area * max(self.net(water_c + self.approach), 0)


class Tank:
    def __init__(self, store, step_s, start_c):
        count = self.count = store.layers
        self.capacity = store.volume_m3 * WATER / count / step_s
        self.layers, self.offered_w = [start_c] * count, 0.0
        diameter = (4 * store.volume_m3 / math.pi) ** (1 / 3)
        end_m2, side_m2 = math.pi * diameter**2 / 4, math.pi * diameter**2 / count
        self.loss_w_k = [side_m2 * store.wall_loss_w_m2k] * count
        self.loss_w_k[0] += end_m2 * store.top_loss_w_m2k
        self.loss_w_k[-1] += end_m2 * store.wall_loss_w_m2k

    def push(self, places, entering_c, leaving_c, wanted_w, flow=math.inf):
        """Shift water through these layers, in this order. Returns the heat moved."""
        moved_w = 0.0
        for _ in range(self.count):
            if not places or not self.capacity:
                break
            span = abs(leaving_c(self.layers[places[-1]]) - entering_c)
            if span == 0:
                break
            share = min(1, flow / self.capacity, (wanted_w - moved_w) / (span * self.capacity))
            upstream = [entering_c] + [leaving_c(self.layers[k]) for k in places]
            for k, before_c in zip(places, upstream, strict=False):
                self.layers[k] += share * (before_c - leaving_c(self.layers[k]))
            moved_w += share * span * self.capacity
            flow -= share * self.capacity
        return moved_w

    def room_w(self, water_c):
        return self.capacity * sum(max(water_c - c, 0) for c in self.layers)

    def charge(self, wanted_w, water_c):
        colder = [k for k in range(self.count) if self.layers[k] < water_c]
        return self.push(colder, water_c, lambda c: c, wanted_w)

    def draw(self, wanted_w, return_c, flow=math.inf, up_to_c=math.inf):
        warmer = [k for k in range(self.count - 1, -1, -1) if self.layers[k] > return_c]
        return self.push(warmer, return_c, lambda c: min(c, up_to_c), wanted_w, flow)

    def cool(self, air_c):
        before, upper = sum(self.layers), range(self.count - 1)
        for k in range(self.count if self.capacity else 0):
            kept = math.exp(-self.loss_w_k[k] / self.capacity)
            self.layers[k] = air_c + (self.layers[k] - air_c) * kept
        while any(self.layers[k] < self.layers[k + 1] - 1e-4 for k in upper):
            for k in upper:
                if self.layers[k] < self.layers[k + 1]:
                    self.layers[k] = self.layers[k + 1] = sum(self.layers[k : k + 2]) / 2
        return (before - sum(self.layers)) * self.capacity


def temperatures(fields, inlet_c, flow):
    """The water before each field, and after the last."""
    water = [inlet_c]
    for f in fields:
        water.append(f.after(water[-1] + f.approach, f.area / flow) - f.approach)
    return water


def run_fields(fields, inlet_c, outlet_c, set_c, most_flow):
    """Each field's output and end temperature, and the share of the step after the warm-up."""
    area = sum(f.area for f in fields)

    def miss(flow):
        return temperatures(fields, inlet_c, flow)[-1] - outlet_c

    flow = 1000.0 * area
    while flow > 0.05 * area and miss(flow) < 0:
        flow /= 2
    flow = max(flow, 0.05 * area)
    if miss(flow) < 0:
        return [0.0] * len(fields), [f.idle_c(set_c) for f in fields], 0.0
    flow = brentq(miss, flow, 2 * flow, rtol=1e-6) if miss(2 * flow) < 0 else flow
    flow = min(flow, most_flow)
    water = np.array(temperatures(fields, inlet_c, flow))
    steady = flow * np.diff(water)
    now_c = np.array([f.mean_c for f in fields])
    working_c = water[:-1] + [f.approach for f in fields] + np.maximum(np.diff(water), 0) / 2
    needed = np.array([f.area * f.capacity for f in fields]) * (working_c - now_c)
    warming = (steady + [f.area * f.net(f.mean_c) for f in fields]) / 2
    if warming.sum() < steady.sum():
        warming = steady
    if needed.sum() < 0:
        losing = sum(f.area * f.a1 for f in fields) / 2
        done = min((flow + losing) / sum(f.area * f.capacity for f in fields), 1)
        return (
            steady - done * needed * flow / (flow + losing),
            now_c + done * (working_c - now_c),
            1,
        )
    time = needed.sum() / warming.sum()
    if time > 1:
        return warming - needed / time, now_c + (working_c - now_c) / time, 0.0
    return time * warming + (1 - time) * steady - needed, working_c, 1 - time


def highest_c(plant):
    control = plant.control
    if control.min_outlet_c >= control.outlet_c:
        return control.outlet_c
    return max(control.max_outlet_c or plant.store.max_c, control.outlet_c)


def set_point_c(plant, tank, return_c):
    usual_c, area = plant.control.outlet_c, sum(f.area_m2 for f in plant.fields)
    if not (tank.capacity and area):
        return usual_c
    full = 1 - tank.room_w(usual_c) / (tank.count * tank.capacity * (usual_c - return_c))
    span_k = max(min(highest_c(plant), plant.store.max_c) - usual_c, 0)
    span_k *= min(plant.store.volume_m3 / (0.01 * area), 1)
    return usual_c + np.interp(full, [0.7, 0.95], [0, span_k])


def cool_at_night(plant, fields, tank, load_w, steps_left, most_flow):
    room_w = tank.room_w(min(highest_c(plant), plant.store.max_c) - 5)
    lack_w = max(tank.offered_w - room_w - steps_left * load_w, 0)
    tank.offered_w *= steps_left > 1
    flow = min(sum(f.area * f.a1 for f in fields), most_flow)
    return tank.draw(lack_w, temperatures(fields, tank.layers[0], flow)[-1], flow)


def working_temperatures(plant, fields, tank, load_w, supply_c, return_c, set_c):
    """The inlet, the outlet, and whether the fields may serve the network."""
    control, bottom_c = plant.control, tank.layers[-1]
    area = sum(f.area for f in fields)
    low_flow = area * control.low_flow_kg_m2h * 4185 / 3600
    from_bottom, from_return = (sum(f.guess_w(c) for f in fields) for c in (bottom_c, return_c))
    usable_w = min(24 * plant.heat_pump.heat_w, tank.count * tank.capacity * (set_c - bottom_c))
    chilled = 2 * from_return < from_bottom < usable_w
    if chilled:
        inlet_c, lowest_c = bottom_c, bottom_c + 5
    else:
        expected_w = sum(f.guess_w((return_c + set_c) / 2) for f in fields)
        direct_flow = min(expected_w, load_w) / (set_c - return_c)
        spare_flow = max(expected_w - load_w, 0) / max(set_c - bottom_c, 5)
        store_flow = min(spare_flow, tank.count * tank.capacity)
        inlet_c = return_c + (bottom_c - return_c) * store_flow / (spare_flow + direct_flow + 1e-9)
        inlet_c = min(inlet_c, set_c - 5)
        stored_c = min(tank.layers[0], supply_c) if tank.capacity else 0
        lowest_c = max(inlet_c + 5, return_c + 5, stored_c)
        low_flow = min(low_flow, load_w / (supply_c - return_c))
    reached_c = temperatures(fields, inlet_c, max(low_flow, 0.05 * area))[-1]
    return inlet_c, min(max(reached_c, lowest_c, control.min_outlet_c), set_c), not chilled


def run_step(plant, fields, tank, step, sums, offers=None):
    """`offers` are the producers' and the backup's: cost, capacity, and the content wanted."""
    network = plant.network
    load_w = step["load_w"] * network.load_scale
    supply_c = step["supply_c"] + network.supply_offset_c
    return_c = step["return_c"] + network.return_offset_c
    network_flow = load_w / (supply_c - return_c)
    set_c = set_point_c(plant, tank, return_c)
    most_flow = sum(f.area for f in fields) * plant.control.max_flow_kg_m2h * 4185 / 3600
    output, end_c = np.zeros(len(fields)), [f.idle_c(set_c) for f in fields]
    direct_w = 0.0
    if any(f.guess_w(min(return_c, tank.layers[-1])) for f in fields):
        inlet_c, outlet_c, serves = working_temperatures(
            plant, fields, tank, load_w, supply_c, return_c, set_c
        )
        running = (fields, inlet_c, outlet_c, set_c, most_flow)
        output, end_c, warm = map(np.array, run_fields(*running))
        outlet_c = max(
            outlet_c, min(temperatures(fields, inlet_c, most_flow)[-1], highest_c(plant))
        )
        carried_w = most_flow * (highest_c(plant) - inlet_c)
        most_w = min(load_w, network_flow * max(outlet_c - return_c, 0)) * serves * warm
        hot_c = min(outlet_c, plant.store.max_c)
        plates_m2 = sum(f.area for f in fields if not f.concentrates)
        room_w = max(tank.room_w(hot_c) - plates_m2 * plant.control.reserve_kwh_m2 * 1000, 0)
        if (surplus_w := output.sum() - min(most_w + room_w, carried_w)) > 0:
            forgone_w = sum(f.area * f.gain for f in fields if f.concentrates)
            for f in fields:
                f.gain *= not f.concentrates
            off, off_c, _ = map(np.array, run_fields(*running))
            share = min(surplus_w / max(output.sum() - off.sum(), 1e-9), 1) * (forgone_w > 0)
            output, end_c = output + share * (off - output), end_c + share * (off_c - end_c)
            sums["defocused"] += share * forgone_w
        heat_w = min(output.sum(), carried_w)
        direct_w = min(heat_w, most_w)
        tank.offered_w += output.sum() - direct_w
        sums["dumped"] += output.sum() - heat_w
        left_w = heat_w - direct_w - tank.charge(heat_w - direct_w, hot_c)
        if hot_c < (limit_c := min(set_c, plant.store.max_c)):
            held_w = min(left_w, tank.room_w(limit_c))
            capacities = np.array([f.area * f.capacity for f in fields])
            output, left_w = output - held_w * capacities / capacities.sum(), left_w - held_w
            top_c = np.maximum(end_c, [set_c + f.approach for f in fields])
            end_c = np.minimum(end_c + held_w / capacities.sum(), top_c)
        sums["dumped"] += left_w
        network_flow -= direct_w / max(outlet_c - return_c, 1e-9)
    for position, f in enumerate(fields):
        f.mean_c = end_c[position]
        sums[position] += output[position] + f.area * f.pipe_loss * (f.mean_c - f.air_c)
    if plant.control.night_cooling and (left := step["dark_steps_left"]):
        sums["night_cooled"] += cool_at_night(plant, fields, tank, load_w, left, most_flow)
    return_c += plant.store.heat_exchanger_k
    need_w, made_w = load_w - direct_w, 0.0
    in_store_w = tank.capacity * sum(max(c - return_c, 0) for c in tank.layers)
    cheapest_first = sorted(enumerate(offers or ()), key=lambda it: it[1][0])
    for _, (_, most_w, wanted_w) in cheapest_first:
        made_w += min(max(wanted_w + need_w - in_store_w - made_w, 0), most_w)
    solar_w = direct_w + tank.draw(max(need_w - made_w, 0), return_c, max(network_flow, 0))
    left_w = load_w - solar_w + tank.charge(max(made_w - need_w, 0), supply_c)
    for position, (cost, most_w, _) in cheapest_first:
        sums["producer", position] += min(left_w, most_w)
        sums["cost"] += cost * min(left_w, most_w) / 1000
        left_w -= min(left_w, most_w)
    pump = plant.heat_pump
    source_c = (min(tank.layers[0], return_c) + pump.cold_c) / 2
    cop = pump.carnot_share * (supply_c + 273.15) / (supply_c - source_c)
    cop = pump.absorption.cop if pump.absorption else cop
    wanted_w = min(load_w - solar_w, pump.heat_w) * (1 - 1 / cop)
    lifted_w = tank.draw(wanted_w, pump.cold_c, up_to_c=return_c)
    sums["solar"] += solar_w + lifted_w
    sums["drive" if pump.absorption else "heat_pump_electricity"] += lifted_w / (cop - 1)
    sums["store_loss"] += tank.cool(step["air_c"])


def plan_ahead(need_w, producers, backup_cost, full_w, prices, backup_is_last=False):
    """Each hour's offers, from pairs of capacity and hourly cost, for a store of `full_w`.

    A backup that is last asks no less than any producer that can run.
    """
    wanted, offers = np.zeros(len(prices)), [None] * len(need_w)
    for t in 2 * list(reversed(range(len(need_w)))):
        now = [(cost[t], most_w) for most_w, cost in producers]
        goals = [*wanted, 0.0]
        offers[t] = [(*it, goals[np.searchsorted(prices, it[0])]) for it in now]
        rivals = [cost for cost, most_w in now if most_w and backup_is_last]
        offers[t].append((max([backup_cost, *rivals]), math.inf, 0.0))
        cheap_w = sum(most_w * (cost <= prices) for cost, most_w in now)
        wanted = np.clip(wanted + need_w[t] - cheap_w, 0, full_w)
    return offers


def run_year(plant, modifiers, steps, offers=None):
    """Wh by name, and by each field's position, for hourly steps repeated until they are cyclic."""
    fields = [Field(field, 3600) for field in plant.fields]
    tank = Tank(plant.store, 3600, 40.0)
    gains = [absorbed_w_m2(*pair, steps) for pair in zip(plant.fields, modifiers, strict=True)]
    for _ in range(30):
        sums, start = Counter(), list(tank.layers)
        for t, step in enumerate(steps.tolist()):
            named = dict(zip(steps.dtype.names, step, strict=True))
            for field, gain in zip(fields, gains, strict=True):
                field.gain, field.air_c = float(gain[t]), named["air_c"]
            run_step(plant, fields, tank, named, sums, offers and offers[t])
        if np.abs(np.subtract(tank.layers, start)).sum() * tank.capacity <= 2e-4 * sums["solar"]:
            return sums
    raise AssertionError("the reference did not become cyclic")
