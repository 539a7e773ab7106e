# What each warning means for the result, and what to do about it, by topic and code.
# docs/write_warnings.py joins this with the texts in base/wording/notice_texts.py.

Any input file:
  gaps_interpolated:
    - The file lacks some values, but no gap is longer than three hours. The gaps were filled with a straight line, which changes the yearly results very little.
    - You need to do nothing, unless the gaps are many. In that case, use a more complete file.
  gaps_filled:
    - The file has a gap of more than three hours. It was filled with the values of the neighbouring days at the same time of day, so the results for that period are estimates.
    - Look at the date of the longest gap. If it hides something that matters, such as the coldest week, complete the file, or choose another year with the file's key `year`.
  stamps_repeat:
    - Several rows have the same time but different values, and their mean is used. One repeated hour in autumn usually comes from the end of daylight saving.
    - Set the file's `time_zone` to a zone with daylight saving, such as `Europe/Copenhagen`. If the rows come from different meters, keep those of one meter.
  utc_with_summer_time:
    - The time stamps claim to be UTC, but they skip or repeat an hour when daylight saving changes. They were read as local time. If that is wrong, the values are shifted by one or two hours.
    - Ask which clock the file uses, and set its `time_zone` accordingly.
  missing_codes:
    - The column holds numbers such as -999, which loggers write when they have no reading. They were treated as gaps and filled.
    - You need to do nothing if these are such codes. If they are many, use a more complete file.
  unit_overruled:
    - The unit that you gave differs from the unit in the column's header. Yours was used, so the values may be wrong by a large factor.
    - If the header is right, remove your `unit`. If your unit is right, you need to do nothing.
  out_of_range:
    - Some values are impossible for this quantity. They were treated as gaps and filled.
    - Look at those rows in the file. If the values are real, check the column and its unit.
  sensor_zeros:
    - A temperature of the network is below 1 °C, which is what a sensor logs when it has failed. These values were treated as gaps and filled.
    - Look at those rows in the file. If you have better values for that time, put them in.
  sudden_change:
    - The numbers change at once, as they do where a download in another unit or with other columns begins. A real price or plant can do the same, so nothing was changed.
    - Look at the file near that row. If two downloads meet there, save each as a file of its own with its header, and list them.
  file_jumps:
    - Where this file takes over from the one before it, the values jump as they would with another unit or currency. Nothing was changed.
    - Check the file's header. If its unit is another, give that file its own `unit` or `column` in the list.
  files_disagree:
    - Two files in a list cover the same hours, and differ there by more than about 1%.
    - Check that both are read in the right unit and time zone. If one of them is a corrected download, remove those hours from the other.
  column_unlike:
    - You chose a column whose name suggests another quantity, such as electricity in place of heat. The column was used as you asked.
    - Check that it is the right column. If only its name misleads, you need to do nothing.
  unit_unknown:
    - The file seems to name a unit that solvarme does not know, so the values were read without conversion. They may be wrong by a large factor.
    - Give the `unit` of the column, beside its name in the scenario.
  converted_by_hand:
    - The scale that you gave for this price is close to the factor that converts the column's unit. The column was left as it is, so that the price is not converted twice.
    - If the scale was meant as that conversion, you need to do nothing. If it was meant as a change of the price, give the column's `unit`.

Weather files:
  column_empty:
    - A column of the weather file is empty, or holds no radiation at all. A missing component of the radiation is derived from the others.
    - If the file has the values in another column, name that under `weather.columns`.
  impossible_values:
    - The column holds codes such as 9999, or values that cannot occur in nature. They were treated as gaps.
    - You need to do nothing if they are few. If they are many, check the unit or use another file.
  dark_days:
    - On some days the radiation is zero from morning to evening, which usually means that the sensor was out. Those days were filled from the neighbouring days.
    - If the days are many, or fall in summer, use another year or another file.
  component_derived:
    - One of the global horizontal (GHI), direct normal (DNI) and diffuse horizontal (DHI) irradiances is missing at times, and was calculated from the others. A derived DNI is less certain than a measured one, which matters most for concentrators.
    - You need to do nothing if the time is short. Otherwise, prefer a file that has all three.
  air_stuck:
    - The air temperature does not change for a week or more. The values were used as they are, so the heat losses, and a load that is generated from them, may be wrong for that time.
    - If the sensor was out, empty those cells. Gaps of up to 21 days are then filled from the neighbouring days.
  components_disagree:
    - The beam on the horizontal (DNI times the cosine of the sun's zenith angle z) and the diffuse irradiance (DHI) should add up to the global irradiance (GHI). Here they miss it by more than 35 W/m² as a root mean square (RMS), or by more than 3% over the year, so the yields are uncertain.
    - Run `solvarme weather FILE` to see which columns and which clock were used. Correct `weather.columns` or `weather.time_zone`, or use another file.
  component_exceeds:
    - The beam or the diffuse irradiance is often larger than the global irradiance, of which it is a part. Two columns may be swapped, or the clock may be wrong.
    - Run `solvarme weather FILE` to see what was read, and correct `weather.columns` or `weather.time_zone`.
  dni_implausible:
    - The split between direct and diffuse light is far from what is usual for a site with this much sun. The values were used as they are. Concentrators use only the direct light, so their yield is affected most.
    - Compare the yearly direct normal irradiation (DNI) with another source, such as PVGIS. Check also that the column does not hold the beam on the horizontal, which belongs in `weather.columns.bhi`.
  longitude_mirrored:
    - The time of noon in the file fits only if the longitude has the opposite sign, so the sign was reversed.
    - Set `weather.longitude_deg` to the right value. East of Greenwich is positive, as in Denmark and Germany.
  site_at_sea:
    - The coordinates lie in the open sea, but would lie on land with the opposite sign of the longitude. They were used as they are.
    - Check `weather.longitude_deg`. East of Greenwich is positive.
  summer_time_kept:
    - The file seems to follow daylight saving, but the time zone that you set was kept. The radiation in summer may be an hour late against the sun, which distorts the yield.
    - Set `weather.time_zone` to a zone with daylight saving, such as `Europe/Berlin`.
  summer_time_moved:
    - The file seems to follow daylight saving without saying so. The summer's values were moved an hour back to fit the sun.
    - You need to do nothing if the file is in local clock time. Otherwise, set `weather.time_zone`.
  no_clock_fits:
    - The two tests of the file's clock disagree, so no shift of the times makes the radiation fit the sun. The times were kept, and the yields are uncertain.
    - Check `weather.time_zone` and the site's coordinates. If they are right, use another file.
  clock_kept:
    - The radiation does not peak at solar noon. Because both the time zone and `weather.stamp` are stated, the times were kept. The sun's position may then not match the radiation, which distorts the yield.
    - Check the three keys that the warning names. Remove `weather.stamp` to have the times fitted to the sun.
  clock_moved:
    - The radiation did not peak at solar noon, so the times were moved until it did. This mends a wrong time zone, but it also hides a wrong longitude.
    - Check the longitude. To keep the file's own times, give both `weather.time_zone` and `weather.stamp`.

Heat demand files:
  load_negative:
    - The heat demand is below zero at times, and zero was used there. The yearly demand is therefore a little higher than the sum of the file.
    - If the meter was at fault, empty those cells, so that they are filled as gaps.
  load_idle:
    - The demand is zero on whole days, and was used as it is. If the town did use heat on those days, the yearly demand is too low.
    - If the meter was out, empty those cells, so that they are filled from the neighbouring days.
  load_spikes:
    - A few values are far above the rest, and were used as they are. They raise the peak load, and may show up as backup heat or unmet demand.
    - Look at the date in the file. If the meter was at fault, empty those cells.
  temperatures_unused:
    - The demand file also holds temperatures, but the scenario uses a constant return temperature. The collectors' yield depends strongly on the return temperature.
    - "To use the measured values, write `return_c: {column: NAME}` under `network`, with the name of the column. Do the same for `supply_c`."

Generated weather, load and prices:
  weather_generated:
    - The hours of the year were generated from monthly means. They follow those means, but they are not a real year.
    - This is enough for a first estimate. Before you decide on an investment, give an hourly file as `weather.file`.
  load_generated:
    - The yearly or monthly demand was spread over the hours by the air temperature. The real peaks and the real summer load may differ, and the summer load limits how much solar heat can be used.
    - If you have a measured load, give it as `network.demand.file`. Otherwise, check `network.demand.constant_share` against your summer load.
  prices_generated:
    - The hourly electricity prices were generated from a mean and a spread. The earnings of engines, electric boilers and heat pumps depend on the real pattern of the prices.
    - For a business case, give a file of spot prices as `economics.electricity_price_per_kwh`.
  beam_estimated:
    - Only the global radiation is given, so its split into direct and diffuse light is estimated.
    - Add the monthly `dni_kwh_m2` or `dhi_kwh_m2` under `weather.monthly`, or use an hourly weather file.
  monthly_dni_unusual:
    - The direct normal irradiation (DNI) differs by more than a factor of 1.5 from what usually goes with this global irradiation (GHI). The yield of concentrators is affected most.
    - Check that both come from the same site and are in kWh/m² for each month. If you remove the DNI, it is estimated.
  monthly_ghi_low:
    - The global irradiation is less than 12% of what arrives above the atmosphere, so the yield is far too low. The values are probably means for one day.
    - Multiply each value by the number of days in its month.
  monthly_sum_missed:
    - The monthly sums contradict each other, so the generated year misses this one by more than 3%.
    - Take all the sums from the same source, or remove the one that you trust least.

Collector fields and their control:
  faces_the_pole:
    - The collectors face away from the midday sun, so they yield little. Some other programs count the azimuth from south, but solvarme counts it from north.
    - For a field that faces south, set `azimuth_deg` to 180.
  unused_on_an_axis:
    - The field is oriented by its axis, so a fixed tilt or azimuth has no effect.
    - Remove the key, and use `axis_azimuth_deg` and `axis_tilt_deg` to orient the field.
  unused_when_fixed:
    - The key applies only to fields that follow the sun, so it has no effect here.
    - "Remove the key, or set `tracking: true` if the field does follow the sun."
  unused_for_fresnel:
    - A Fresnel collector lies level and turns only its mirrors, so a tilted axis or a limit of rotation has no effect.
    - Remove the key.
  axis_tilted:
    - Trackers with a tilted axis can shade those behind them. The model leaves this out, so the yield may be too high and the land too small.
    - If trackers stand behind each other, allow for the extra shade and land yourself.
  field_without_area:
    - The command `solvarme yield` found a field without an area. Its yield is that of a single row, which is higher than that of a field whose rows shade each other.
    - Give the field an `area_m2` to include the shade and the cost.
  modifier_high:
    - The incidence angle modifier says that the collector works better in slanting light than in perpendicular light. That is unusual for this kind of collector, so the yield is probably too high.
    - Compare the coefficients under `iam` with the datasheet, and check their signs.
  modifier_low:
    - The incidence angle modifier is unusually low for this kind of collector, so the yield is probably too low. A common cause is that the datasheet's value at 50° (K50) was given as the coefficient `b0`.
    - "Give the datasheet's table under `iam`, as in `angles_deg: [50]` and `values: [0.94]`."
  field_idle:
    - The field delivers at most 5% of the sunlight that falls on it, but its whole cost is counted.
    - Check that the collector can reach the temperature that is asked of it, and that the demand or the store can take its heat. Otherwise, make the field smaller.
  outlet_below_supply:
    - The fields aim at a temperature below the network's supply temperature. Another source must then raise the temperature, also in summer.
    - Raise `control.outlet_c` to the supply temperature or above, unless the field is meant only to preheat.
  below_another:
    - An upper limit is lower than the value that it should limit, so it has no effect.
    - Raise `control.max_outlet_c` above `control.outlet_c`, or remove it.
  outlet_is_strict:
    - When `control.min_outlet_c` is at least `control.outlet_c`, the outlet temperature is constant. A highest outlet temperature then has no effect.
    - Remove `control.max_outlet_c`, or lower `control.min_outlet_c`.
  flow_below_low:
    - The highest flow is lower than the flow in weak sun, so the field always runs at the highest flow.
    - Check both flows. They are in kg per hour for each m² of collector.
  flow_too_small:
    - The pumps cannot carry away all the heat in full sun, so some of it is dumped or defocused.
    - Raise `control.max_flow_kg_m2h`, unless it is the real limit of your pumps.
  heat_dumped:
    - More than 1% of the collected heat can be neither used nor stored. It earns nothing, and a real plant must get rid of it. The cooler for this costs nothing in the result unless you give its price.
    - Give `economics.cooler_price_per_kw`, and compare with a larger store or a smaller field.
  heat_cooled_away:
    - Night cooling empties part of the store through the collectors, to make room for the next day. More than 1% of the collected heat is lost in this way.
    - "Compare the result with a larger store, and with `control.night_cooling: false`."
  pipe_not_built:
    - The transmission pipe belongs to the collector fields. Without collectors, neither its cost nor its heat loss is counted.
    - Add collectors, or remove `network.transmission`.
  loop_too_hot:
    - The field's own loop is hotter than thermal oil can stand. The result is calculated, but the price is that of a field with oil.
    - Lower the field's `loop_c`. For another fluid, give the field its own `price`.

The store:
  store_unsettled:
    - The year is repeated until the store ends it as it began. This store had not reached that state, so the year's heat balance includes a change of the stored heat.
    - Compare that change with the yearly solar heat. If it is not small, check whether the store is far too large for the field.
  store_idle:
    - The store gives off next to no heat, but its cost is counted.
    - Make the store smaller or remove it, or add collectors that can fill it.
  store_too_cool:
    - The store may not become usefully warmer than the network's return, so it can deliver no heat.
    - Raise `storage.max_c`, or set `storage.volume_m3` to 0.
  store_below_supply:
    - The store may not reach the supply temperature, so another source must raise the temperature of its heat.
    - Raise `storage.max_c` if the store can stand it. If the limit is real, you need to do nothing.
  tank_under_pressure:
    - Water this hot needs a pressure vessel, which costs more than the open tank that is priced. The investment is therefore too low.
    - Lower `storage.max_c`, or give the price of a pressure vessel as `storage.price`.
  pit_too_hot:
    - The pit's water becomes hotter than its liner can stand. The result counts no damage, so it is too favourable.
    - Lower `storage.max_c` to what the supplier of the liner allows.
  store_frozen:
    - The store cools below 0 °C. The model treats the water as liquid, and counts no heat for keeping it free of ice.
    - Check that the store's size suits the field, and that `storage.wall_loss_w_m2k` is right.
  soil_for_tank:
    - A tank loses its heat to the air, so the description of the soil has no effect.
    - "Remove `storage.soil`, or set `storage.kind: pit` if the store is a pit."
  soil_overruled:
    - Both the soil and a fixed heat loss through the walls are given. The fixed loss was used.
    - Remove `storage.wall_loss_w_m2k` to use the soil, or remove `storage.soil`.
  groundwater_near:
    - Flowing groundwater carries heat away from a pit. When it is this close, the calculated loss is very uncertain, and the cost of insulation or pumping is not counted.
    - Check `storage.soil.groundwater_depth_m` against a survey of the site. Consider a shallower pit or a tank.

The store's heat pump, and the ORC:
  heat_pump_without_store:
    - This heat pump takes its heat from the store. Without a store it delivers nothing.
    - Add a store, or set `heat_pump.capacity_mw` to 0. A heat pump that uses the air belongs under `producers`.
  heat_pump_too_warm:
    - The heat pump may not cool the store below the network's return temperature, so it has no heat to take. Its cost is still counted.
    - Lower `heat_pump.cold_c` to well below the return temperature.
  heat_pump_freezes:
    - The heat pump cools the water to less than 2 °C. The result counts heat that a real heat pump could not take without freezing.
    - Raise `heat_pump.cold_c` to what its supplier allows.
  heat_pump_without_drive:
    - An absorption heat pump is driven by hot water from a boiler. Here that heat is too cool or not available, so the heat pump delivers nothing.
    - Raise `heat_pump.drive_c`, and check the capacity of the boiler that `heat_pump.driven_by` names. By default it is the backup.
  heat_pump_never_cheaper:
    - The heat pump runs only when its heat is cheaper than the heat that it replaces, and that almost never happens. Its cost is still counted.
    - Check the prices of electricity and fuel. If they are right, set `heat_pump.capacity_mw` to 0.
  heat_pump_idle:
    - The heat pump runs for less than one full-load hour a year, but its cost is counted.
    - Check that the store holds heat at times when the network needs it. Otherwise, set `heat_pump.capacity_mw` to 0.
  heat_pump_loses:
    - The heat pump's electricity costs more than the backup heat that it saves, so running it loses money.
    - "Check the electricity price, or set `heat_pump.runs: when_cheaper`."
  heat_pump_ignores_producers:
    - The heat pump runs whenever the store has heat for it. It may then replace cheaper heat from a producer, which raises the cost.
    - "Compare the result with `heat_pump.runs: when_cheaper`."
  unused_when_electric:
    - The key applies only to an absorption heat pump, so it has no effect.
    - "Remove the key, or set `heat_pump.kind: absorption`."
  orc_idle:
    - The ORC (organic Rankine cycle, which makes electricity from heat) produces next to nothing. Either no field drives it, or the field's heat stays below its lowest load.
    - "Give a field `heat_to: orc`, or lower `orc.input_mw` or `orc.part_load`."
  orc_loop_cool:
    - The loop is too cool for the ORC's rated efficiency, so the lower efficiency was used.
    - Raise the field's `loop_c`. If the supplier confirms the rated efficiency at this temperature, raise `orc.carnot_share`.

Producers and the existing plant:
  demand_unmet:
    - At times the plant and its backup cannot deliver all the heat. The missing heat is priced as if the backup had made it, so the cost does not show the shortfall.
    - Raise `backup.capacity_mw`, or add a producer or a store. A search accepts no design that leaves more demand unmet than the existing plant does.
  producer_idle:
    - The new producer runs for less than one full-load hour a year, because other heat is cheaper. Its investment is still counted.
    - Check its prices and its efficiency. Make it smaller, unless you want it as a reserve.
  fuel_without_co2:
    - The producer's fuel is not named, so it counts as free of CO₂. The emissions, and any cost of CO₂, are too low for a fossil fuel.
    - Give the producer's `fuel`, or its `fuel_co2_kg_kwh`.
  priced_as_gas_boiler:
    - A new boiler without a named fuel gets the price of a gas boiler. For a boiler that burns wood chips, the investment is then far too low.
    - Set the producer's `fuel` to `gas` or `wood_chips`, or give its `price`.
  engine_burns_gas:
    - The default efficiency and price of a combined heat and power unit are those of a gas engine. They are too favourable for a unit that burns wood chips.
    - Give the producer's `electric_efficiency`, and its `price` if it is new.
  smaller_than_built:
    - The plan has less of this part than what is built. Only the smaller size is simulated.
    - The size in the plan is the total, including what is built. Raise it, unless you mean to take some out of use.
  layout_is_built:
    - The rows of a field that is built cannot be moved or turned, so the built value was used.
    - To lay out new rows differently, add them as another field. If the built value is wrong, correct it under the field's `existing`.
  pipe_is_built:
    - A pipe that is built keeps its diameter, so the built value was used.
    - If the built value is wrong, correct it under `network.transmission.existing`.
  override_changes_existing:
    - A built part and the control share their keys with the plan, unless `existing` states them. The override has therefore changed both sides of the comparison. That is right if you meant to correct the description of your plant.
    - If the change is something that the plan would do, state today's value under the key that the warning names. A study's variables and alternatives do this by themselves.
  collector_changed_for_free:
    - The field's `existing` block names the collector that is built, so the existing plant keeps that collector's figures. The plan has other figures for the same field, and the net present value counts the difference as a gain or loss of the plan.
    - If you meant to correct the figures of the built field, remove `collector` from its `existing` block.
  unused_when_built:
    - The key stands under `existing`, but a built part has been paid for, and is taken to last for the whole period. The key has no effect.
    - Remove the key. The same key beside `existing` applies to what the plan adds.
  more_demand_unmet:
    - The plan shuts down or limits a producer that the town needs. The missing heat is priced as backup heat, so the plan can even seem to save money. A search treats such a design as infeasible.
    - Keep enough capacity, or give the backup more with `backup.capacity_mw`.
  backup_undescribed:
    - The scenario has producers, but mentions no backup. The heat that the producers cannot give then comes from an assumed gas boiler, which runs after all of them. Its price affects the result.
    - "Give its price as `economics.backup_price_per_kwh`. If there is no such boiler, write `backup: {capacity_mw: 0}`."
  condensing_at_hot_return:
    - An efficiency above 100% comes from cooling the flue gas until its water condenses, and that needs a cool return. The default efficiencies assume this. With a hot return, a gas boiler reaches about 0.95 and a wood chip boiler about 0.9.
    - Give the producer's `efficiency`, as measured or as offered for your temperatures.
  efficiency_beyond_fuel:
    - Natural gas holds about 1.11 times its lower heating value, and oil holds less. Only a wet fuel holds more. The figure was used as it is, so the heat seems too cheap.
    - "Check `efficiency`, and an engine's `electric_efficiency`. For a wet fuel, write `fuel: wood_chips`."
  cop_beyond_ideal:
    - The fixed coefficient of performance (COP) is above that of the ideal Lorenz cycle, at the year's mean temperatures. It was used as it is, so the heat seems too cheap.
    - Check `cop`. If the source is warmer than the air, give its temperature as `source_c`.
  new_pipe_for_built_fields:
    - The model has one pipe for all fields, and cannot replace a built pipe with another. The plan is charged with the loss of all their heat in the pipe, and the existing plant with none.
    - If the built fields have a pipe today, mark it as built with `existing`. To try a wider one, give the same diameter there too, and add its price under `economics.extra_costs`. The result then leaves out what the wider pipe gains for the built fields.
  pipe_limits_heat:
    - The water in the pipe may flow at 2 m/s at most. Heat that this flow cannot carry is defocused or dumped.
    - Raise `network.transmission.diameter_m`, or leave it out, so that it follows the fields.
  built_pipe_assumed_wide:
    - The plan adds collectors behind a pipe that is built, and whose diameter is not given. If the pipe is too thin, the plan needs a new one, whose cost is not counted.
    - Give `network.transmission.diameter_m`.

Prices and subsidies:
  prices_dated:
    - A scenario that names no price set has that of the Taars study, with the prices of 2018. Parts cost more today, so a new plan looks better than it is.
    - "Write `economics.prices: dea-2025`, or give each part its `price`. To confirm the old prices, write `economics.prices: tian-2018`."
  defaults_decide:
    - The scenario leaves out inputs on which the net present value depends strongly, so usual Danish values were used.
    - Give each key that the warning names, even if you keep its default.
  backup_price_assumed:
    - The scenario has no price for the backup's heat, so a default was used. What a plan saves depends directly on the price of the heat that it replaces.
    - Give your own price as `economics.backup_price_per_kwh`.
  price_for_any_collector:
    - You changed the field's collector, but the field's own price stayed the same. A better collector then seems to cost nothing extra.
    - Change the field's `price` together with the collector, or remove it and give each collector a `price`.
  priced_as_another:
    - The price set has no price for this kind of collector, so that of another kind was used. The investment may be far off.
    - Give the field a `price`, for example from an offer.
  tracker_unpriced:
    - The field follows the sun, but has the price of a fixed field. It gets the higher yield without paying for the tracker.
    - Give the field a `price` that includes the tracker, or raise its `price_scale`.
  price_extrapolated:
    - The part is larger or smaller than the sizes that its cost curve is based on, so its price is uncertain.
    - Give the part a `price` of your own, or keep its size within the range in the warning. [Prices](prices.md) has the sources of the curves.
  tank_price_extrapolated:
    - The tank's size is outside the range that its cost curve is based on, so its price is uncertain. A very large store is usually cheaper as a pit.
    - "Give `storage.price`, or compare with `storage.kind: pit`."
  price_second_hand:
    - The default price was not taken from a catalogue or an offer, but from another source, such as a press report. It is less certain than the other prices.
    - Get an offer, and give it as the part's `price`.
  part_price_unlikely:
    - The part's price per unit is far outside the usual range. It was used as it is.
    - Check that the price is in the scenario's currency, and for the unit that the warning names.
  energy_price_unlikely:
    - The price or subsidy is far outside the usual range for one kWh. It was used as it is.
    - Divide a price per MWh by 1,000, and a price in øre or cents by 100. Check `economics.currency` too.
  emission_unlikely:
    - The emission is above 2 kg of CO₂ per kWh. It was used as it is, so the emissions and their cost are far too high.
    - Divide a value in g/kWh or kg/MWh by 1,000.
  subsidy_is_a_sum:
    - The subsidy is so small that it was probably meant as a share. It was counted as a sum of money, so it has next to no effect.
    - "For a subsidy of 30%, write `economics.subsidy_share: 0.3`, and remove `economics.subsidy`."
  subsidy_pays_all:
    - The subsidy is at least as large as the investment, so the plant costs the owner nothing to build. In a search, this favours plants that just use up the subsidy.
    - If the grant is a share of the investment up to a limit, give `economics.subsidy_share` and `economics.subsidy_cap` in its place.
  cap_without_share:
    - The cap limits only subsidies that are a share of the investment, and none is given.
    - Give `economics.subsidy_share`, or remove the cap. For a fixed sum, use `economics.subsidy`.
  pays_for_nothing:
    - With a discount rate below 0, money counts for more the later it comes. A part that keeps its value then gains just by standing there, and a search builds as much of it as it may.
    - Use a discount rate of 0 or more, or lengthen the period to the part's lifetime.
  residual_twice:
    - Parts that last longer than the period are already credited for their remaining life. Your residual value is added to that, up to what the owner paid, so the same value may be counted twice.
    - Remove your residual value, unless it stands for something else, such as the land.

Studies:
  at_bound:
    - The best design lies at an end of the range that you gave for this variable. A better design may lie beyond it.
    - Widen the variable's `range` (or the alternative's `ranges`), and run the study again. If the bound is a real limit, such as the available land, you need to do nothing.
  adds_nothing:
    - The best design keeps this part at the size that is built, so a larger one does not improve the objective under these assumptions.
    - This is a result, and not a fault. If it surprises you, check the part's price.
  does_without:
    - The best design has none of this part, so the part does not improve the objective under these assumptions.
    - This is a result, and not a fault. If it surprises you, check the part's price and the price of the heat that it would replace.
  constraint_active:
    - The design only just meets this constraint, or the constraint alone rules out a better design.
    - Check that the limit is really required. To see what it costs, run the study again with a looser limit.
  limits_broken:
    - The study has no variables to search, and this case does not meet the constraint. Its figures are still valid.
    - Change the design, or give the study variables, so that it can look for a design that meets the constraint.
  none_feasible:
    - None of the designs that were tried meets all the constraints. The result shows the one that comes nearest, which is not a solution.
    - Loosen the constraint, or widen the ranges of the variables. If few designs can meet it, raise `algorithm.evaluations`.
  not_the_optimum:
    - A check after the search found a better design nearby, so the search ended too early.
    - Raise `algorithm.evaluations`, or set `algorithm.name` to `auto`.
  no_value:
    - The objective could not be calculated for any design. For example, a plant without solar heat has no cost of solar heat.
    - Read the other warnings for the cause. Check the ranges of the variables, or choose another objective.
  designs_without_value:
    - The objective does not exist for some designs, such as a payback time for a plant that never pays back. The search passed over them.
    - You need to do nothing if they are few. If they are many, narrow the ranges, or choose an objective that always has a value, such as `npv`.
  designs_failed:
    - Some combinations of the variables describe an impossible plant, such as rows that overlap. The search passed over them.
    - You need to do nothing if they are few. Otherwise, narrow the ranges, so that the evaluations are not wasted.
  runs_failed:
    - The external simulation program failed for some designs, so they have no result. The best design may be among them.
    - Open the folder that the warning names, and read the program's output there. Mend the cause, and run the study again.
  baseline_varies:
    - The variables also change the existing plant, with which each design is compared. A design can then seem to save money only because the comparison has become more expensive.
    - This happens for variables such as the demand, a price or the backup. Make them `cases`, or minimise `system_lcoh`, which is the levelised cost of all heat.
  own_baseline:
    - This alternative changes something, such as a fuel price, that also changes the cost of building nothing. Its savings cannot be compared with those of the other alternatives.
    - Move such changes from the alternative's `set` to the study's `cases`. Each case then gets its own ranking.
  override_varied:
    - You set a key that the study also varies. The study's values replace yours in every design, so yours affects only the design that is shown "as given".
    - To change what is tried, change the variable's range or the list of cases in the study.
  published_for_another:
    - The study compares its results with published figures, but you have changed its scenario. Differences from those figures are therefore to be expected.
    - Ignore the comparison, or remove `published` from your study.
  resumed_anew:
    - The run was begun by another version of solvarme, whose results differ. All earlier designs were calculated again, so the result does not mix two versions.
    - You need to do nothing.
  row_differs:
    - The plant was simulated again from a row of a study, and its figures differ from those in the row. The new figures hold for the files as they are now.
    - Run the study again, since the best design may have changed too.

Uncertainty:
  samples_impossible:
    - Some samples of the uncertain inputs describe an impossible plant. Statistics of the remaining samples would mislead, so none are given.
    - Find the rows without results in `samples.csv`, and narrow the ranges under `uncertainty.inputs`.
  years_generated:
    - The weather years are not measured, and the variation between them is an assumption. So is the part of the result's spread that comes from the weather.
    - If you have weather files for several years, give them under `uncertainty.weather`.
  years_of_other_sites:
    - The coordinates of the weather files differ by more than one degree. The spread then shows differences between places as well as between years.
    - Use files of one site, and check their coordinates with `solvarme weather FILE`.
  years_few:
    - Fewer than ten weather years may not show how much the sun varies, so the spread may be too small.
    - Add more years if you can get them.
  years_unused:
    - Each sample uses one weather year, and there are fewer samples than years. Some years therefore play no part.
    - Raise `uncertainty.samples` to at least the number of years.

A field's log:
  log_stamps_repeat:
    - Several rows of the log have the same time, and only the first of them was used.
    - You need to do nothing if they are few. If they come from daylight saving, set `log.time_zone` to a zone such as `Europe/Copenhagen`.
  log_spikes:
    - Some readings are far above all the others, and were left out as faults of the sensor.
    - Look at those rows in the log. You need to do nothing if they are faults.
  log_out_of_range:
    - Some readings are impossible for this quantity, and were left out.
    - If they are many, check the sensor, the column and its unit.
  log_rows_incomplete:
    - Rows that lack one of the needed values were left out. The comparison is still fair, but the sums of heat are lower than what the field really gave.
    - If the share is large, find the column that has the gaps, and complete it or name another under `log.columns`.
  log_light_at_night:
    - The log shows light when the sun is calculated to be below the horizon. If the clock or the site is wrong, so are the sun's angles and the fitted coefficients.
    - Check `log.time_zone`, `log.stamp` and the coordinates. A lamp, or an offset of the sensor, can also cause a few such rows.
  log_global_only:
    - The split of the light into beam and diffuse is estimated. The peak efficiency (`eta0_b`), the factor for diffuse light (`kd`) and the incidence angle modifier depend on that split.
    - If the log has a second irradiance, such as the direct normal one, name it under `log.columns`. Otherwise, treat these three values with care.
  log_horizontal_only:
    - The log has no sensor in the plane of the collectors. An error in the calculated irradiance goes straight into the fitted efficiency.
    - If there is such a sensor, name its column as `log.columns.gti`.
  fluid_out_of_range:
    - More than 1% of the heat was delivered far outside the temperatures for which the fluid's density and heat capacity are known. The heat that is calculated from the flow may be wrong.
    - Check that `fluid` names the right fluid, or give its properties as a table.

Fitting a collector:
  fit_keys_unused:
    - When a collector is given, the log is only compared with it. The keys `months` and `hold` steer a fit, so they have no effect.
    - Remove those keys, or leave out the collector to make a fit.
  fit_terms_entangled:
    - Two coefficients have nearly the same effect in this log, so one of them stands for both. The fitted collector may be wrong under other conditions.
    - Use a log with more varied conditions, or fix the coefficient at the datasheet's value with the key that the warning names.
  fit_without_capacity:
    - The log does not show the heat capacity (`a5`) clearly, so it was set to zero. A simulation with this collector leaves out the heat that it takes to warm it each morning.
    - Use a log with short steps and changing clouds, or set `hold.a5` to the datasheet's value.
  fit_without_loss:
    - The log does not show a heat loss clearly, so the fitted collector has none. It will yield too much at higher temperatures.
    - Use a log with a wider range of fluid temperatures, or set `hold.a1` to the datasheet's value.
  fit_steps_coarse:
    - The rows of the log are more than 15 minutes apart, so the fitted heat capacity (`a5`) is only a rough value.
    - Export the log with shorter steps, or set `hold.a5` to the datasheet's value.
  fit_strays:
    - More than 2% of the intervals do not follow the collector equation, and were left out of the fit. The coefficients describe the field when it works normally.
    - Look in `intervals.csv` to see when the field behaved differently, and find the cause.
  fit_few_days:
    - The fit uses fewer than seven days, so the coefficients may be less certain than their standard errors suggest.
    - Use a longer log, if possible from several seasons.
  fit_no_heat:
    - The collector gives no heat in the logged conditions, so it cannot be compared with the measured heat.
    - Check the field's description, the columns and their units, above all those of the irradiance and the temperatures.
  fit_heat_differs:
    - The measured heat is less than 60% or more than 125% of the modelled heat. So large a difference often comes from a wrong input.
    - Check `field.area_m2`, the fluid, `log.columns` and the units. If they are right, look for times when the field was defocused or faulty.
  fit_poor:
    - The fitted power misses the measured power by more than 10% of its mean, as a root mean square (RMS). The coefficients are not reliable.
    - Check the clock, the field's orientation and the sensors. Make `interval_min` longer than the time that the fluid takes to pass through the field.

Tracking errors:
  angles_unread:
    - These columns were not taken for inclinometer readings, so they have no result.
    - If they do hold angles, list all the columns of angles in `log.rows`, and remove any text from them.
  rows_unjudged:
    - These rows of troughs follow the sun too seldom for their error to be judged. They are not part of the field's tracking loss.
    - Use a longer log. If a column does not hold angles, leave it out of `log.rows`.
  rows_parked:
    - These rows were turned away from the sun for more than 5% of the time. The tracking loss covers only the time in which they followed the sun.
    - Find out whether they were parked on purpose. If it was a fault, the field loses more than the tracking loss shows.
  rows_lag:
    - The rows are ahead of or behind the sun by a steady time. A wrong clock in the logger gives the same picture as a wrong clock in the tracker, but loses no light.
    - Check the logger's clock to the second, and check `log.stamp`.
  width_assumed:
    - The width of the trough decides how large an error it tolerates, so the loss may be wrong for your trough.
    - Give `field.width_m` and `field.absorber_diameter_m`.
  absorber_assumed:
    - The absorber's diameter is that of a trough of another width, so the tolerated error and the loss may be wrong.
    - Give `field.absorber_diameter_m`.

Other warnings:
  text:
    - This code has no fixed text. It marks a note that the author of a scenario or a study wrote into its file, a note from a search algorithm, or a warning that an earlier version of solvarme stored with a result.
    - Follow the text itself. [Studies](studies.md) describes the algorithms, and [Moving from GenOpt](genopt.md) describes what differs from GenOpt.
