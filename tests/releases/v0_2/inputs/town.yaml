# A scenario with the keys that release 0.2 added. The town and its figures are made up.
name: Søby
notes: [The prices of fuel are guessed.]
weather:
  latitude_deg: 56.2
  longitude_deg: 9.5
  monthly:
    ghi_kwh_m2: [14, 32, 74, 122, 158, 160, 163, 140, 92, 50, 19, 11]
    air_c: [1, 1, 3, 7, 11, 15, 17, 17, 14, 10, 5, 2]
network:
  demand: {annual_mwh: 32000}
  supply_c: 78
  return_c: 40
  must_run: {power_mw: 0.3, price_per_kwh: 15 EUR/MWh}
  transmission: {length_m: 900, diameter_m: 0.2, upkeep_share: 0.005, subsidy_share: 0.1, existing: {length_m: 300}}
fields:
  old:
    collector: heatboost-35-10
    area_m2: 5000
    tilt_deg: 35
    existing: {area_m2: 4000, tilt_deg: 30, azimuth_deg: default, row_pitch_m: 4.5, row_length_m: 80}
  new:
    collector: heatstore-35-10
    area_m2: 6000
    tilt_deg: 38
    price: 210 EUR/m²
    lifetime_years: 20
    subsidy_share: 0.35
  troughs:
    collector: aalborg-csp
    area_m2: 1500
    max_rotation_deg: 80
    min_dni_w_m2: 100
    loop_c: 250
    heat_to: orc
    existing: true
control:
  outlet_c: 85
  max_outlet_c: 92
  max_flow_kg_m2h: 35
  night_cooling: true
  store_for_prices: true
  existing: {outlet_c: 90, night_cooling: false, store_for_prices: false}
storage:
  kind: pit
  volume_m3: 14000
  layers: 20
  length_to_width: 1.5
  soil: {conductivity_w_mk: 1.4, heat_capacity_mj_m3k: 2.1, groundwater_depth_m: 25}
  loss_scale: 1.1
  heat_exchanger_k: 2
  upkeep_share: 0.004
  subsidy_share: 0.3
  existing: {kind: tank, volume_m3: 1200, max_c: 95, height_m: 14, lid_loss_w_m2k: 0.3}
heat_pump:
  kind: absorption
  capacity_mw: 1
  absorption_cop: 1.65
  drive_c: 150
  driven_by: chips
  subsidy_share: 0.2
  existing: {kind: electric, capacity_mw: 0.3, price: 800000, upkeep_share: 0.02}
orc: {input_mw: 0.6, carnot_share: 0.6, price: 300000, subsidy_share: 0, existing: {input_mw: 0.4}}
producers:
  chips:
    kind: boiler
    fuel: wood_chips
    capacity_mw: 3
    efficiency: 1.05
    fuel_price_per_kwh: 32 EUR/MWh
    fuel_escalation: 0.005
    availability: [1, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1]
    existing: {fuel: gas, capacity_mw: 4, efficiency: 0.95, fuel_price_per_kwh: 0.06, upkeep_per_mwh: 1}
  engine:
    kind: chp
    fuel: gas
    capacity_mw: 1.5
    electric_efficiency: 0.42
    fuel_price_per_kwh: [0.07, 0.07, 0.06, 0.06, 0.05, 0.05, 0.05, 0.05, 0.06, 0.06, 0.07, 0.07]
    fuel_price_scale: 0.95
    fuel_co2_kg_kwh: 0.2
    existing: true
  air:
    kind: heat_pump
    capacity_mw: 2
    source_c: air
    lorenz_share: 0.48
    price: 950 EUR/kW
    price_scale: 1.05
    upkeep_share: 0.01
    upkeep_per_mwh: 2.5
    lifetime_years: 18
    subsidy_share: 0.4
    subsidy_per_kwh: 2 ct/kWh
    subsidy_years: 10
  sewage: {kind: heat_pump, capacity_mw: 0.5, source_c: 11, cop: 3.6, existing: {capacity_mw: 0.3}}
  kettle: {kind: electric_boiler, capacity_mw: 2}
backup: {capacity_mw: 12, co2_kg_kwh: 0.21, investment: 100000}
economics:
  currency: EUR
  prices: prices.yaml
  show_per: MWh
  years: 25
  discount_rate: 0.04
  backup_price_per_kwh: 78 EUR/MWh
  fuel_price_scale: 1.02
  electricity_price_per_kwh: {mean: 85 EUR/MWh, deviation: 45 EUR/MWh, seed: 4}
  electricity_tariff_per_kwh: 0.03
  electricity_co2_kg_kwh: 0.15
  co2_price_per_t: 60 EUR/t
  backup_escalation: 0.01
  electricity_escalation: 0.005
  degradation: 0.003
  land_price_per_m2: 4
  cooler_price_per_kw: 35
  investment_scale: 1.03
  extra_costs:
    planning: {once: 50000, once_share: 0.05, once_per_land_m2: 0.5}
    lease: {yearly: 2000, yearly_share: 0.002, yearly_per_land_m2: 0.2}
  subsidy: 100000
  subsidy_share: 0.25
  subsidy_cap: 2 million EUR
  solar_subsidy_per_kwh: 10 EUR/MWh
  solar_subsidy_years: 10
  tax_rate: 0.22
  depreciation_years: 15
  residual_share: 0.1
  loan: {share: 0.8, rate: 0.02, years: 20}
precision: double
