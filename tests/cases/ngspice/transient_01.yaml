version: 1
lines:
  line: {type: bundle, length: 0.347 m, height: 0.0236 m, wires: {w0: {radius: 0.00025 m, offset: [0.0 m, 0 m], near: {series: [146.0 ohm, 1.24e-11 F]}, far: {parallel: [1560.0 ohm, {diode: {saturation_current: 2.18e-12, emission: 1.52, resistance: 2.6, capacitance: 3.04e-11, transit_time: 1.53e-09, reversed: False}}]}}, w1: {radius: 0.00025 m, offset: [0.02 m, 0 m], near: {series: [11.1 ohm, 1.12e-08 H]}, far: {parallel: [204.0 ohm, {varistor: {voltage: 8.67 V, current: 1 mA, exponent: 19.8}}, 9.31e-11 F]}}, w2: {radius: 0.00025 m, offset: [0.04 m, 0 m], near: {parallel: [985.0 ohm, 4.11e-11 F]}, far: {parallel: [282.0 ohm, 1.77e-11 F]}}}, circuit: [{between: [w0.far, w1.far], load: {parallel: [521.0 ohm, {diode: {saturation_current: 3.14e-09, emission: 1.89, resistance: 0.397, capacitance: 2.35e-11, breakdown: 10.7, breakdown_emission: 3.46, reversed: False}}]}}]}
environments:
  drive: {type: source, voltage: 13.3 V, at: near, wire: w0}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: far, wire: w1, waveform: {damped_sine: {frequency: 32700000.0, q: 13.7}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
