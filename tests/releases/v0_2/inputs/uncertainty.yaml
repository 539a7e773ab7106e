scenario: town.yaml
uncertainty:
  weather: {generated: 2}
  inputs:
    fuel: {path: economics.fuel_price_scale, distribution: uniform, range: [0.7, 1.4]}
  samples: 8
  sobol_samples: 64
