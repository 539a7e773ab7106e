# A study of the scenario with the keys that release 0.2 added.
name: Søby's choice
scenario: town.yaml
variables:
  plates: {path: fields.new.area_m2, range: [2000, 9000], start: 5000}
  air: {path: producers.air.capacity_mw, range: [0, 4], step: 1}
  volume: {path: storage.volume_m3, range: [10000, 60000], log: true}
alternatives:
  Sun: {variables: [plates, volume], set: {producers.air.capacity_mw: 0}, ranges: {volume: [10000, 30000]}}
  Air: {variables: [air]}
objectives: {npv: max}
constraints: ["co2_saved_t >= 0", "air.heat_mwh <= 0.9 * demand_mwh"]
algorithm: {name: grid, points: 2}
