version: 1
lines:
  line: {type: bundle, length: 2.51 m, height: 0.0208 m, wires: {w0: {radius: 0.00025 m, offset: [0.0 m, 0 m], near: {parallel: [699.0 ohm, 3.63e-11 F]}, far: {parallel: [471.0 ohm, {diode: {saturation_current: 1.62e-09, emission: 1.3, resistance: 0.4, capacitance: 5.3e-12, breakdown: 5.09, breakdown_emission: 3.33, reversed: False}}]}}, w1: {radius: 0.00025 m, offset: [0.02 m, 0 m], near: 13.0 ohm, far: {series: [15.4 ohm, 1e-11 F]}}, w2: {radius: 0.00025 m, offset: [0.04 m, 0 m], near: {parallel: [1020.0 ohm, 4.4e-11 F]}, far: {parallel: [1360.0 ohm, 5.08e-12 F]}}}, circuit: [{between: [w0.far, w1.far], load: {parallel: [845.0 ohm, {curve: transient_05_0.csv}, 9.3e-11 F]}}]}
environments:
  drive: {type: source, voltage: 25.1 V, at: near, wire: w0}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: near, wire: w2, waveform: {trapezoid: {rise: 1.25e-08, hold: 3.55e-08, fall: 1.1e-08}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
