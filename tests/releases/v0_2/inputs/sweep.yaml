scenario: utility
cases:
  producers.heat pump.capacity_mw: [0, 3]
  storage.volume_m3: [2500, 5000]
