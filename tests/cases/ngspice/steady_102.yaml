frequency: 27000000.0
version: 1
lines:
  line: {type: wire_over_ground, length: 1.24 m, height: 0.0253 m, radius: 0.00025 m, near: {parallel: [905.0 ohm, 6.73e-12 F]}, far: {parallel: [647.0 ohm, {diode: {saturation_current: 3.23e-14, emission: 1.04, resistance: 0.503, capacitance: 1.9e-11, reversed: True}}]}}
environments:
  drive: {type: plane_wave, field: 302.0 V/m, theta: 99 deg, phi: 107 deg, alpha: 4 deg}
outputs:
  dc: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, part: dc, values: [value]}
  peak: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, part: peak, values: [value]}
  fundamental: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, part: fundamental, values: [value]}
  harmonic_3: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, part: harmonic_3, values: [value]}
