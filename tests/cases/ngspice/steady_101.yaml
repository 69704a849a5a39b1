frequency: 64500000.0
version: 1
lines:
  line: {type: bundle, length: 0.47 m, height: 0.0762 m, wires: {w0: {radius: 0.00025 m, offset: [0.0 m, 0 m], near: {parallel: [607.0 ohm, 3.83e-11 F]}, far: {parallel: [985.0 ohm, {series: [3.26e-09 H, {diode: {saturation_current: 6.71e-09, emission: 1.05, resistance: 0.517, capacitance: 2.83e-12, breakdown: 7.46, breakdown_emission: 1.57, reversed: True}}]}]}}, w1: {radius: 0.00025 m, offset: [0.02 m, 0 m], near: {series: [42.1 ohm, 1.16e-11 F]}, far: {series: [28.1 ohm, 1.29e-11 F]}}}, circuit: [{between: [w0.far, w1.far], load: {parallel: [1450.0 ohm, {curve: steady_101_0.csv}, 6.06e-11 F]}}]}
environments:
  drive: {type: source, voltage: 13.2 V, at: near, wire: w0}
outputs:
  dc: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, wire: w1, part: dc, values: [value]}
  peak: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, wire: w1, part: peak, values: [value]}
  fundamental: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, wire: w1, part: fundamental, values: [value]}
  harmonic_3: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, wire: w1, part: harmonic_3, values: [value]}
