frequency: 117000000.0
version: 1
lines:
  line: {type: wire_over_ground, length: 0.67 m, height: 0.0599 m, radius: 0.00025 m, near: {parallel: [135.0 ohm, 7.16e-12 F]}, far: {parallel: [1410.0 ohm, {diode: {saturation_current: 4.94e-11, emission: 1.78, resistance: 1.21, capacitance: 6.06e-11, reversed: True}}]}}
environments:
  drive: {type: plane_wave, field: 396.0 V/m, theta: 67 deg, phi: 126 deg, alpha: -18 deg}
outputs:
  dc: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: dc, values: [value]}
  peak: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: peak, values: [value]}
  fundamental: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: fundamental, values: [value]}
  harmonic_3: {type: rectification, line: line, environment: drive, quantity: voltage, at: near, part: harmonic_3, values: [value]}
