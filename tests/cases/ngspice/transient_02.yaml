version: 1
lines:
  line: {type: bundle, length: 1.93 m, height: 0.0653 m, wires: {w0: {radius: 0.00025 m, offset: [0.0 m, 0 m], near: 277.0 ohm, far: {parallel: [2000.0 ohm, {diode: {saturation_current: 6.77e-11, emission: 1.75, resistance: 3.37, capacitance: 1.47e-11, reversed: True}}]}}, w1: {radius: 0.00025 m, offset: [0.02 m, 0 m], near: 2050.0 ohm, far: {series: [48.6 ohm, 4.33e-08 H]}}}, circuit: [{between: [w0.far, w1.far], load: {parallel: [292.0 ohm, {varistor: {voltage: 3.71 V, current: 1 mA, exponent: 10.9}}, 1.5e-11 F]}}]}
environments:
  drive: {type: source, voltage: 17.6 V, at: near, wire: w0}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: far, wire: w1, waveform: {double_exponential: {alpha: 19100000.0, beta: 253000000.0}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
