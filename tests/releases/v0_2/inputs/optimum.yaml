scenario: utility
variables:
  flat: {path: fields.new.area_m2, range: [100, 15000]}
  pump: {path: producers.heat pump.capacity_mw, range: [0, 6]}
objectives: {npv: max}
cases:
  economics.fuel_price_scale: [1, 1.5]
algorithm: {name: auto, evaluations: 24, stop_when_converged: false}
