version: 1
lines:
  line: {type: bundle, length: 2.16 m, height: 0.0591 m, wires: {w0: {radius: 0.00025 m, offset: [0.0 m, 0 m], near: {parallel: [174.0 ohm, 1.04e-11 F]}, far: {parallel: [822.0 ohm, {curve: transient_11_0.csv}, 2.8e-11 F]}}, w1: {radius: 0.00025 m, offset: [0.02 m, 0 m], near: 306.0 ohm, far: {parallel: [1840.0 ohm, {series: [9.01e-09 H, {diode: {saturation_current: 4.94e-11, emission: 1.12, resistance: 0.313, capacitance: 1.58e-11, transit_time: 1.91e-10, breakdown: 4.16, breakdown_emission: 1.9, reversed: True}}]}]}}, w2: {radius: 0.00025 m, offset: [0.04 m, 0 m], near: {parallel: [474.0 ohm, 1.57e-11 F]}, far: {series: [10.2 ohm, 1.22e-11 F]}}}, circuit: [{between: [w0.far, w1.far], load: {parallel: [1990.0 ohm, {series: [1.98e-08 H, {diode: {saturation_current: 1.1e-09, emission: 1.63, resistance: 0.728, capacitance: 4.91e-12, transit_time: 1.27e-10, reversed: True}}]}]}}]}
environments:
  drive: {type: source, voltage: 14.4 V, at: near, wire: w0}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: far, wire: w1, waveform: {burst: {frequency: 60500000.0, duration: 4.958677685950413e-08}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
