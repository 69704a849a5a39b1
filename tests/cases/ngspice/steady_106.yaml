frequency: 83700000.0
version: 1
lines:
  line: {type: bundle, length: 2.39 m, height: 0.0205 m, wires: {w0: {radius: 0.00025 m, offset: [0.0 m, 0 m], near: {series: [154.0 ohm, 2.37e-08 H]}, far: {parallel: [462.0 ohm, {series: [5.65e-09 H, {diode: {saturation_current: 8.37e-11, emission: 1.61, resistance: 2.45, capacitance: 5.94e-12, breakdown: 5.75, breakdown_emission: 1.97, reversed: True}}]}]}}, w1: {radius: 0.00025 m, offset: [0.02 m, 0 m], near: {series: [30.8 ohm, 5.37e-07 H]}, far: {parallel: [543.0 ohm, {diode: {saturation_current: 1.68e-14, emission: 1.67, resistance: 0.398, capacitance: 4.07e-12, breakdown: 8.31, breakdown_emission: 2.33, reversed: True}}]}}, w2: {radius: 0.00025 m, offset: [0.04 m, 0 m], near: {series: [22.6 ohm, 7.79e-11 F]}, far: {series: [20.0 ohm, 1.76e-11 F]}}}, circuit: [{between: [w0.far, w1.far], load: {parallel: [327.0 ohm, {varistor: {voltage: 3.51 V, current: 1 mA, exponent: 11.4}}, 1.35e-11 F]}}]}
environments:
  drive: {type: source, voltage: 5.63 V, at: near, wire: w0}
outputs:
  dc: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, wire: w2, part: dc, values: [value]}
  peak: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, wire: w2, part: peak, values: [value]}
  fundamental: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, wire: w2, part: fundamental, values: [value]}
  harmonic_3: {type: rectification, line: line, environment: drive, quantity: voltage, at: far, wire: w2, part: harmonic_3, values: [value]}
