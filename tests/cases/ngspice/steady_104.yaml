frequency: 138000000.0
version: 1
lines:
  line: {type: wire_over_ground, length: 2.23 m, height: 0.0552 m, radius: 0.00025 m, near: {parallel: [263.0 ohm, {diode: {saturation_current: 8.55e-11, emission: 1.26, resistance: 1.84, capacitance: 5.83e-11, breakdown: 6.12, breakdown_emission: 2.37, reversed: True}}]}, far: {parallel: [398.0 ohm, {curve: steady_104_0.csv}, 2.79e-11 F]}}
environments:
  drive: {type: plane_wave, field: 101.0 V/m, theta: 38 deg, phi: 231 deg, alpha: 49 deg}
outputs:
  dc: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: dc, values: [value]}
  peak: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: peak, values: [value]}
  fundamental: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: fundamental, values: [value]}
  harmonic_3: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: harmonic_3, values: [value]}
