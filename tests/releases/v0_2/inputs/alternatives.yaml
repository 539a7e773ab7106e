scenario: german-town
variables:
  area: {path: fields.new.area_m2, range: [0, 20000]}
  pump: {path: producers.heat pump.capacity_mw, range: [0, 8]}
  volume: {path: storage.volume_m3, range: [300, 10000]}
alternatives:
  Solar: {variables: [area, volume], ranges: {volume: [300, 5000]}}
  Heat pump: {variables: [pump]}
  Warm source: {variables: [], set: {producers.heat pump.capacity_mw: 2, producers.heat pump.source_c: 12}}
objectives: {npv: max}
constraints: ["dumped_mwh <= 0.02 * collected_mwh"]
algorithm: {name: grid, points: 3}
