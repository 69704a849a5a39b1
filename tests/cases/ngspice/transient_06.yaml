version: 1
lines:
  line: {type: bundle, length: 1.38 m, height: 0.0384 m, wires: {w0: {radius: 0.00025 m, offset: [0.0 m, 0 m], near: 32.9 ohm, far: {parallel: [1070.0 ohm, {diode: {saturation_current: 3.05e-12, emission: 1.45, resistance: 2.04, capacitance: 4.26e-12, reversed: True}}]}}, w1: {radius: 0.00025 m, offset: [0.02 m, 0 m], near: 1710.0 ohm, far: {parallel: [1960.0 ohm, {series: [{diode: {saturation_current: 2.88e-12, emission: 1.19, resistance: 2.15, capacitance: 3.84e-11, reversed: False}}, {bias: 2.61 V}]}, {diode: {saturation_current: 3.85e-14, emission: 1.03, resistance: 3.8, capacitance: 5.1e-11, breakdown: 12.0, breakdown_emission: 1.31, reversed: True}}]}}}, circuit: [{between: [w0.far, w1.far], load: {parallel: [460.0 ohm, {curve: transient_06_0.csv}, 2.02e-11 F]}}]}
environments:
  drive: {type: source, voltage: 9.71 V, at: near, wire: w0}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: far, wire: w0, waveform: {double_exponential: {alpha: 16000000.0, beta: 200000000.0}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
