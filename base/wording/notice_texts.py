"""The words of every warning, by its code.

`{name}` is one of the notice's values, and `{key}` the key that it is about. After a colon stands
a format of Python's, or a method of `notices.Voice`. Backticks mark a key that a report says in
words; `a|b` inside them gives the report's words.
"""

_MISSING = "{what} is missing for {duration} (the longest gap is {longest}, from {date})"
_SUMMER = (
    "by the file's clock the sun peaks {minutes:.0f} minutes later in summer than in winter, as "
    "with daylight saving"
)
_LATE = (
    "the clock disagrees with the sun: {timing}, the radiation peaks {minutes:.0f} minutes {side} "
    "solar noon, and "
)
_CLOCK_KEYS = (
    "; check {key}.time_zone (such as UTC, UTC+1 or solar), {key}.stamp and {key}.longitude_deg"
)
_EXTRAPOLATED = (
    "The price of {parts:part} is extrapolated, to {price:,.0f} {currency}/{unit}: its cost curve "
    "holds {valid} {curve_unit}, and is read at {size} {curve_unit}. Give your own as `{key}`"
)
_AT_BOUND = "{variable:variable} is at its {side} bound of {bound:amount}: "

TEXTS = {
    "text": "{text}",
    # Any file
    "gaps_interpolated": _MISSING + "; the gaps were filled by interpolation",
    "gaps_filled": _MISSING
    + "; gaps of up to {short_h} hours were interpolated and longer ones filled from "
    "neighbouring days",
    "stamps_repeat": "{count:,} time stamps are repeated with other values, first {first}; the "
    "mean of those values is used. If the cause is daylight saving, set {key}",
    "utc_with_summer_time": "the time stamps are marked as UTC, but change with daylight saving, "
    "so they are read as local clock time; set {key} to confirm or change this",
    "missing_codes": "{column} has {count:,} missing-value codes, such as {example:g}; they count "
    "as missing",
    "unit_overruled": "{key} is {unit}, though the header is {column!r}",
    "out_of_range": "{column} is outside {limits} in {count:,} rows, such as with {example:g}; "
    "they count as missing",
    "sensor_zeros": "{column} is about 0 °C in {count:,} rows, as from a dead sensor; they count "
    "as missing",
    "sudden_change": "{change} near row {row:,} of the data, as if two downloads were pasted "
    "together; it is read as it stands",
    "file_jumps": "its values are about {change} than those of the file before it; check that "
    "its column and its unit are right",
    "files_disagree": "{names} give other values for {what} in {duration}, first on {date}; the "
    "file with the shorter steps is used there, or else their mean",
    "column_unlike": "{key} is {column!r}, whose name suggests that it holds something else; check "
    "it",
    "unit_unknown": "{column} is read in {unit}, though its header or a comment may name another "
    "unit; give {key}.unit",
    "converted_by_hand": "{column} is in {unit}, but is not converted, because the scenario's "
    "scale for this price looks like that conversion. To have it converted, set the scale to 1, or "
    "give {key}.unit",
    # Weather files
    "column_empty": "its column of {what} holds no values and is not used",
    "impossible_values": "{what} has {count:,} missing-value codes or impossible values, such as "
    "{example:g}; they count as missing",
    "dark_days": "the radiation is 0 all day on {days} days, which count as missing",
    "component_derived": "{what} is missing for {duration} of daylight, and was derived from the "
    "other components",
    "air_stuck": "the air temperature stays at {air_c:g} °C for {duration}, first on {date}; if "
    "the sensor was out, leave those cells empty",
    "components_disagree": "the components disagree: DNI cos z + DHI differs from GHI by "
    "{rms_w_m2:.0f} W/m² (RMS) and by {bias:+.1%} over the year; check the columns and the clock",
    "component_exceeds": "the components disagree: the beam or the diffuse part exceeds the "
    "global irradiance for {duration}; check the columns and the clock",
    "dni_implausible": "the DNI of {dni_kwh_m2:,.0f} kWh/m² is implausibly {side}: {share:.0%} of "
    "the light is diffuse, where about {usual:.0%} is usual for this much sun; compare with "
    "another source",
    "longitude_mirrored": "by the sun, the longitude {given:g} has the wrong sign (east is "
    "positive), so {used:g} is used; set {key} to that to confirm",
    "site_at_sea": "the site is in the open sea; check the sign of {key} (east is positive)",
    "summer_time_kept": _SUMMER + "; check {key}, which may be {zone}",
    "summer_time_moved": _SUMMER + ", so the summer's times were moved an hour back; set {key} to "
    "overrule this",
    "no_clock_fits": "no clock fits the sun: the day's peak is {noon_min:+.0f} minutes from solar "
    "noon but the components agree best at {best_min:+.0f}, so the file's own time is kept and "
    "yields are uncertain; check {key}, or use another file",
    "clock_kept": _LATE + "the settings were kept" + _CLOCK_KEYS,
    "clock_moved": _LATE + "the times were moved to fit the sun" + _CLOCK_KEYS,
    # Demand files
    "load_negative": "the load is negative for {duration}, first on {date}; 0 is used there",
    "load_idle": "the load is 0 all day on {days} days, first on {date}; if the meter was out, "
    "leave those cells empty",
    "load_spikes": "the load peaks at {peak_mw:,.4g} MW on {date}, and for {duration} is over "
    "four times its usual peak; if the meter is at fault, leave those cells empty",
    "temperatures_unused": "The demand file's temperatures ({columns}) are not used; name them, as "
    "in {key}: {{column: NAME}}.",
    # Generated years
    "weather_generated": "The weather is generated from monthly means, not measured.",
    "load_generated": "The hourly load is generated by degree-days, not measured.",
    "beam_estimated": "{key} has neither dni_kwh_m2 nor dhi_kwh_m2, so the share of direct sun is "
    "estimated. The yield may be off by a tenth or more, above all for concentrators.",
    "monthly_dni_unusual": "{key} sums to {given:.0f}, where this GHI usually goes with about "
    "{usual:.0f}. Check that both are the site's, or remove the DNI.",
    "monthly_ghi_low": "{key} is very low: give monthly sums, not daily means.",
    "monthly_sum_missed": "{key} sums to {given:.0f}, which does not fit the other radiation "
    "given; the generated year has {generated:.0f}.",
    # The plant
    "faces_the_pole": "`{key}` is {azimuth_deg:g}, so the field faces the pole. Azimuths run "
    "clockwise from north: {equator_deg:g} faces the equator here.",
    "unused_on_an_axis": "`{key}` is not used, because this field follows an axis.",
    "unused_when_fixed": "`{key}` is not used, because this field is fixed (see tracking).",
    "unused_for_fresnel": "`{key}` is not used, because a Fresnel collector lies level.",
    "axis_tilted": "{key:part} has a tilted axis. Only shade from the rows beside it is counted, "
    "not from collectors in front of it; the land is counted as for level rows.",
    "field_without_area": "{key:part} has no area, so it is calculated as one unshaded row, with "
    "no cost.",
    "heat_dumped": "{share:.1%} of the collected heat is dumped, at up to {peak_mw:.1f} MW: it "
    "takes a cooler, or the field boils.` See {key}.|`",
    "demand_unmet": "{unmet_mwh:,.1f} MWh of the demand is unmet, because it exceeds `{key}`. It "
    "is priced as backup heat.",
    "modifier_high": "`{key}|The incidence angle modifier` comes to {k50:.2f} at 50°, which is "
    "more than at normal incidence. Check its signs: here a loss is a positive coefficient.",
    "modifier_low": "`{key}|The incidence angle modifier` comes to only {k50:.2f} at 50°. If the "
    "datasheet gives K50, do not give that as b0: give angles_deg: [50] and values: [K50].",
    "store_unsettled": "The store had not settled after {years} years; its heat changed by "
    "{change_mwh:,.1f} MWh in the last year.",
    "below_another": "`{key}` is not used, because it is below `{other}`.",
    "outlet_is_strict": "`{key}` is not used, because the outlet temperature is held constant. "
    "Lower `control.min_outlet_c|the lowest useful outlet` to let it vary.",
    "flow_below_low": "`{key}` is below `control.low_flow_kg_m2h|the flow in weak sun`, so it is "
    "used as both the lowest and the highest flow.",
    "flow_too_small": "The highest flow carries only {carried_w_m2:.0f} W/m² out of the fields, "
    "so heat is lost in full sun. Raise `{key}|that flow`.",
    "heat_cooled_away": "{share:.1%} of the collected heat is cooled away at night. That is often "
    "more than would be dumped, so compare with a larger store, or without `{key}|that cooling`.",
    "unused_when_electric": "`{key}` is not used, because the heat pump is electric. Set "
    "`heat_pump.kind|its kind` to absorption.",
    "heat_pump_without_drive": "The absorption heat pump never runs. `{key}|Its driving heat` must "
    "be hotter than the supply, and its boiler must have capacity.",
    "soil_for_tank": "`{key}|The soil` is not used, because a tank stands in the air.",
    "soil_overruled": "The soil is not used, because `{key}|the loss through the walls` is given. "
    "Remove that, to have the loss calculated from the soil.",
    "groundwater_near": "The groundwater is within 1 m of the floor of the pit, which is "
    "{depth_m:.1f} m deep, or above it. Such a pit needs insulation or pumping, and its loss is "
    "very uncertain. Check `{key}|its depth`, or make the pit shallower.",
    # Producers, and what is built
    "prices_generated": "The hourly electricity prices are generated, and are not a market's.",
    "producer_idle": "The producer {producer} is paid for, but is never among the cheapest. Check "
    "its prices, or lower `{key}`.",
    "fuel_without_co2": "No CO₂ is counted for the fuel of {producer}. Give `{key}|its emissions`, "
    "or name its fuel if that is gas or wood chips.",
    "priced_as_gas_boiler": "The producer {producer} is priced as a gas boiler; one for wood chips "
    "costs ten times as much. Give `{key}|its fuel`, or its price.",
    "engine_burns_gas": "The engine {producer} has the default figures of a gas engine, although "
    "it burns wood chips. Give `{key}|its electric efficiency`, and its price.",
    "heat_pump_ignores_producers": "The store's heat pump runs before all producers, even where "
    "their heat is cheaper. You may want to `set {key} to when_cheaper|let it run only when it is "
    "cheaper`.",
    "baseline_varies": "the variables change the existing plant too, so a design may gain by "
    "making that plant worse; vary prices, demand and the backup under `cases|the cases`, or "
    "minimise `system_lcoh|the cost of all heat`",
    "own_baseline": "this alternative changes what heat costs if nothing is built, so it is not "
    "ranked on the same terms as the others; vary prices and demand under `cases|the cases`",
    "smaller_than_built": "`{key}` is below what is built, so the plan leaves the rest unused.",
    "layout_is_built": "`{key}` has no effect, since the field is built with {built}. Add a new "
    "field to choose it.",
    "pipe_is_built": "`{key}` has no effect, since the pipe is built with {built}.",
    "override_changes_existing": "`{key}` was changed for this run, and the existing plant was "
    "changed with it. To change only the plan, give today's value as `{today}|part of what is "
    "built`.",
    "collector_changed_for_free": "`{key}` was changed for this run, but only in the plan, so the "
    "built field changes at no cost. To change it in the existing plant too, remove "
    "`{today}|the built collector`.",
    "unused_when_built": "`{key}` is not used, because what is built is neither bought again nor "
    "subsidised.",
    "more_demand_unmet": "The plan leaves {added_mwh:,.1f} MWh more of the demand unmet than the "
    "existing plant does. Its net present value counts no harm from that, so do not rely on it.",
    "backup_undescribed": "No backup is described, so one of unlimited size was assumed. It gives "
    "{planned_mwh:,.0f} MWh a year with the plan and {today_mwh:,.0f} MWh without it, at an "
    "assumed {price_dkk} DKK/kWh. Give `{key}|its price`, or list all of your boilers.",
    "condensing_at_hot_return": "The efficiency of {producer} is {efficiency:.0%}, which needs a "
    "flue gas that condenses. At the network's return of {return_c:.0f} °C, little of it does. "
    "Give the real figure as `{key}`.",
    "efficiency_beyond_fuel": "The producer {producer} gets {total:.0%} of its fuel's lower "
    "heating value, but gas and oil hold at most {most:.0%}. Check `{key}`.",
    "cop_beyond_ideal": "`{key}` is {cop:.3g}, but even an ideal heat pump reaches only "
    "{ideal:.1f} from a source of {source_c:.0f} °C. Check it, or give the source's temperature.",
    "new_pipe_for_built_fields": "The new transmission pipe also carries the heat of the built "
    "fields, but the existing plant has no pipe and so no loss in one. The plan is undervalued if "
    "those fields have a pipe today, or will not use the new one.",
    "pipe_limits_heat": "The transmission pipe carries about {carried_mw:.2g} MW, and the fields "
    "give up to about {peak_mw:.2g} MW, so heat is lost in full sun. Raise `{key}`.",
    "built_pipe_assumed_wide": "The built transmission pipe is taken to be wide enough for the "
    "added collectors, which need a diameter of {diameter_m:.2f} m. Give the real one as `{key}`.",
    # Parts that cannot work
    "outlet_below_supply": "`{key}` is {outlet_c:g} °C, below the network's supply of "
    "{supply_c:.0f} °C, so solar heat can only preheat and the backup runs all year. Raise it.",
    "field_idle": "{field:part} is paid for, but collects next to nothing. Lower `{key}`, or check "
    "`{hot}` and that there is a use for its heat.",
    "pipe_not_built": "There are no collectors, so the transmission pipe is not built, and "
    "`{key}` has no effect.",
    "store_idle": "The store is paid for, but never used. Lower `{key}`, or add collectors.",
    "store_too_cool": "The store is never used: `{key}` is {max_c:g} °C, and the network's return "
    "is {return_c:.0f} °C. Raise it, or set `storage.volume_m3` to 0.",
    "store_below_supply": "`{key}` is {max_c:g} °C, below the network's supply of {supply_c:.0f} "
    "°C, so stored heat can only preheat.",
    "tank_under_pressure": "The tank takes water of {water_c:g} °C. Above {limit_c:g} °C that "
    "needs a pressure vessel, but it is priced as an open tank. Lower `{key}`, or give "
    "`storage.price`.",
    "pit_too_hot": "The pit takes water of {water_c:g} °C, but no liner lasts above {limit_c:g} "
    "°C. Lower `{key}`.",
    "store_frozen": "The store's water is below 0 °C for {hours:,.0f} hours, and frost protection "
    "is not counted. Change `{key}`, or lower `storage.wall_loss_w_m2k`.",
    "heat_pump_without_store": "The heat pump has no store to draw from, and never runs. Raise "
    "`{key}`, or set `heat_pump.capacity_mw` to 0.",
    "heat_pump_too_warm": "The heat pump is paid for, but never runs: `{key}` is {cold_c:g} °C, "
    "which is not below the network's return. Lower it.",
    "heat_pump_never_cheaper": "The heat pump is paid for, but its heat is never cheaper than the "
    "heat that it would replace. Check `economics.electricity_price_per_kwh`, or set `{key}` to 0.",
    "heat_pump_idle": "The heat pump is paid for, but never runs. Set `{key}` to 0.",
    "heat_pump_freezes": "`{key}` is {cold_c:g} °C, so water would freeze in the heat pump. "
    "Raise it.",
    "loop_too_hot": "`{key}` is {loop_c:g} °C, but thermal oil decomposes above {limit_c:g} °C, "
    "and no other fluid is priced. Lower it.",
    "orc_idle": "The ORC never runs. Lower `{key}` or `orc.part_load`, or give it a field with "
    "heat_to: orc.",
    "orc_loop_cool": "`{key}` is {loop_c:g} °C, from which the ORC reaches an efficiency of "
    "{most:.1%}, and not its rated {rated:.1%}. Raise it, or give `orc.carnot_share`.",
    # Prices
    "price_for_any_collector": "{field:part} has its own price, which stays the same whichever "
    "collector is chosen. Change `{key}` with the collector, or give each collector its price.",
    "priced_as_another": "{field:part} has no price of its own and is priced as {usual}; give "
    "`{key}`.",
    "tracker_unpriced": "{field:part} is priced without its tracker; give `{key}` or price_scale.",
    "price_extrapolated": _EXTRAPOLATED + ".",
    "tank_price_extrapolated": _EXTRAPOLATED + ", or try `storage.kind: pit|a pit`.",
    "price_second_hand": "The price of {parts:part} is known only at second hand. Get an offer, "
    "and give it as `{key}`.",
    "subsidy_is_a_sum": "`{key}` is a sum of money, {subsidy:g}, and not a share.` For a share, "
    "give economics.subsidy_share.|`",
    "subsidy_pays_all": "`{key}` is a lump sum that pays for the whole plant. If it is really a "
    "share with a cap, give `economics.subsidy_share|that share` and `economics.subsidy_cap|that "
    "cap`.",
    "cap_without_share": "`{key}` has no effect, because no share of the investment is subsidised.",
    "residual_twice": "The unused life of the parts is credited at the end already, and `{key}` "
    "comes on top of it, up to what the owner paid.",
    "pays_for_nothing": "At this negative discount rate, a part's value at the end of the period "
    "outweighs its price, so a part can pay without doing anything. Set `{key}` to 0 or more.",
    "prices_dated": "The price of {parts:part} is a built-in one from {year}, and is not adjusted "
    "for inflation. For today's prices, set `{key}|the price set` to {current}, or give your own.",
    "defaults_decide": "The result rests on defaults that were not given: {defaults}. Give your "
    "own as {paths:key}.",
    "part_price_unlikely": "`{key}` comes to {price:,.6g} {currency} for each {unit}, which is "
    "unlikely. Check its unit and currency.",
    "energy_price_unlikely": "`{key}` comes to {price:,.4g} {currency} for each kWh, which is "
    "unlikely. Check that it is not for a MWh, or in another currency.",
    "emission_unlikely": "`{key}` comes to {kg_kwh:,.4g} kg for each kWh, which is more than any "
    "fuel gives. Check that it is not in grams.",
    "backup_price_assumed": "`{key}` is not given; {price_dkk} DKK/kWh is assumed.",
    "heat_pump_loses": "The heat pump's electricity costs {own:.3g} {currency} for a kWh of heat, "
    "and the backup's heat costs {backup:.3g}. Check `{key}`, or `set heat_pump.runs to "
    "when_cheaper|let it run only when it is cheaper`.",
    # Studies
    "no_value": "no design has a value for {wanted}",
    "limits_broken": "{subject} breaks {constraints:constraint}",
    "none_feasible": "no feasible design; the nearest one is shown, and breaks "
    "{constraints:constraint}",
    "at_bound": _AT_BOUND + "a wider range may give a better design",
    "adds_nothing": _AT_BOUND + "this design adds nothing to what is built",
    "does_without": _AT_BOUND + "this design does without it",
    "constraint_active": "the constraint {constraint:constraint} is active: it limits the choice "
    "of design",
    "not_the_optimum": "changing {variable:variable} alone gives a better design, so this is not "
    "the optimum; raise {key}, or use the auto algorithm",
    "designs_without_value": "{failed:,} of {count:,} designs have no value for an objective",
    "designs_failed": "{failed:,} of {count:,} designs failed, the first because `{key}` {reason}",
    "runs_failed": "{failed:,} of {count:,} runs failed and keep their folders ({first})",
    "override_varied": "the study varies `{key}`, so its override changes only the scenario as "
    "given",
    "published_for_another": "the published figures do not allow for the change to {paths:key}",
    "resumed_anew": "the model's answers have changed since solvarme {version} began this run "
    "({changed:,} of {count:,} designs), so all were evaluated again, and no old figure is kept",
    "row_differs": "These figures differ from the study’s: {cause} has changed since it ran.",
    # Uncertainty
    "samples_impossible": "the plant is impossible in {impossible} of {count} samples, so it has "
    "no statistics; see samples.csv, and narrow the inputs' ranges",
    "years_generated": "The {count} weather years are generated, with an assumed spread between "
    "them.",
    "years_of_other_sites": "The weather years are of different sites; each is calculated with "
    "the sun's position at its own site.",
    "years_few": "Only {count} weather years are used, so they may miss a dull or a bright one.",
    "years_unused": "{samples} samples cannot use all {count} weather years.",
    # A field's log
    "log_stamps_repeat": "{count:,} time stamps are repeated; the first row with each of them is "
    "used",
    "log_spikes": "{column} is over {times} times its usual peak in {count:,} rows, which are left "
    "out",
    "log_out_of_range": "{column} is outside {low} to {high} {unit} in {count:,} rows, which are "
    "left out",
    "log_rows_incomplete": "{count:,} rows ({share:.1%}) lack a value, and count in neither the "
    "measured nor modelled heat",
    "log_light_at_night": "{count:,} rows have light while the sun is down, which points to a "
    "wrong clock or place; check {key}.time_zone, {key}.stamp, latitude_deg and longitude_deg",
    "log_global_only": "The log has global irradiance only, so beam and diffuse come from "
    "Reindl's model. The split between eta0_b, kd and the modifier is less certain than its "
    "standard errors show.",
    "log_horizontal_only": "The irradiance on the aperture is modelled from the horizontal "
    "irradiance, and may be a few percent off.",
    "fluid_out_of_range": "The fluid is known from {low_c:g} to {high_c:g} °C, but ran far outside "
    "that; check {key}, or give its own table.",
    # Fits
    "fit_keys_unused": "months and hold are not used, because a collector is given and nothing is "
    "fitted.",
    "fit_terms_entangled": "The log cannot separate {term} from {other}, which then stands for "
    "both and holds only for these conditions ({conditions}); {advice}.",
    "fit_without_capacity": "The log does not determine a5, so the fitted collector has no heat "
    "capacity; {advice}.",
    "fit_without_loss": "The log shows no heat loss, so the fitted collector has none; {advice}.",
    "fit_steps_coarse": "Rows {step_min:g} min apart hide how fast the field warms, so a5 is less "
    "certain than its standard error shows; {advice}.",
    "fit_strays": "{strays:,} of {count:,} intervals lie far from the rest (defocusing, snow or a "
    "faulty sensor) and are left out of the fit, but not of the comparison.",
    "fit_few_days": "The fit rests on {days} days only, so its standard errors are uncertain too.",
    "fit_no_heat": "The model gives no heat; unless it was defocused or faulty, {advice}.",
    "fit_heat_differs": "The field gave {ratio:.0%} of the modelled heat; unless it was defocused "
    "or faulty, {advice}.",
    "fit_poor": "The fit is poor: it misses by {rmse_w_m2:.0f} W/m² (RMS). Check the clock, the "
    "field's orientation and the sensors, or lengthen {key}.",
    # Tracking
    "angles_unread": "{columns}: not read as angles, because of the column's name or because it "
    "holds text; set {key} to choose the columns",
    "rows_unjudged": "{rows}: too few readings follow the sun (a row needs {least}), so there is "
    "no result. Set {key} to choose the columns.",
    "rows_parked": "{rows}: parked or defocused for up to {share:.0%} of the {light}. That is not "
    "counted as tracking loss.",
    "rows_lag": "The rows run {lag_s:.0f} s {side} the sun. If that is the logger's clock and not "
    "the tracker's, the errors are not real; see {key}.",
    "width_assumed": "{key} is not given; the {width_m:g} m of the Taars trough is assumed.",
    "absorber_assumed": "{key} is not given; the {diameter_m:g} m of a {width_m:g} m trough is "
    "assumed.",
}
