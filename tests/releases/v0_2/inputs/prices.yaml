# A made-up price set.
name: Søby's offers
extends: dea-2025
currency: EUR
year: 2025
flat_plates: {price: 200, area_basis: gross, upkeep_per_mwh: 0.3, pump_share: 0.01, lifetime_years: 25}
pit:
  price: {fixed: 400000, per_unit: 40, valid_from: 10000, valid_to: 200000}
  upkeep_per_unit: 0.1
  upkeep_fixed: 3000
  price_year: 2022
  index: 1.1
  upkeep_index: 1.05
  source: A made-up offer
  basis: assumed
electric_boiler: {price: 90000, upkeep_share: 0.01}
