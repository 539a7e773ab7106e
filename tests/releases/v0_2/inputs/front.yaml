scenario: utility
variables:
  flat: {path: fields.new.area_m2, range: [100, 20000]}
  volume: {path: storage.volume_m3, range: [2500, 10000]}
objectives: {npv: max, co2_saved_t: max}
algorithm: {name: nsga2, evaluations: 32, population: 8}
