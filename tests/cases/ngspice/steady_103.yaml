frequency: 144000000.0
version: 1
lines:
  line: {type: wire_over_ground, length: 0.858 m, height: 0.0542 m, radius: 0.00025 m, near: 459.0 ohm, far: {parallel: [1550.0 ohm, {series: [1.49e-08 H, {diode: {saturation_current: 5.15e-14, emission: 1.06, resistance: 0.561, capacitance: 5.1e-11, transit_time: 2.15e-10, breakdown: 4.74, breakdown_emission: 2.07, reversed: True}}]}]}}
environments:
  drive: {type: source, voltage: 33.3 V, at: near}
outputs:
  dc: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: dc, values: [value]}
  peak: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: peak, values: [value]}
  fundamental: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: fundamental, values: [value]}
  harmonic_3: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: harmonic_3, values: [value]}
