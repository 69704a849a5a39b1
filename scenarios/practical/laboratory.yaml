# Test sites that several scenarios share through `include`.
environments:
  hall: {type: turntable, field: 10 V/m, orientations: 4000}
  chamber: {type: reverberation, field: 10 V/m, level: max_component, stirrer_positions: 36, volume: 180 m^3}
