version: 1
lines:
  line: {type: wire_over_ground, length: 1.95 m, height: 0.0626 m, radius: 0.00025 m, near: {parallel: [1450.0 ohm, {series: [8.02e-09 H, {diode: {saturation_current: 1.95e-12, emission: 1.22, resistance: 2.0, capacitance: 1.19e-11, reversed: True}}]}]}, far: {parallel: [573.0 ohm, {diode: {saturation_current: 1.45e-09, emission: 1.18, resistance: 1.03, capacitance: 8.68e-12, breakdown: 5.18, breakdown_emission: 3.53, reversed: True}}]}}
environments:
  drive: {type: plane_wave, field: 241.0 V/m, theta: 31 deg, phi: 252 deg, alpha: 29 deg}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: far, waveform: {double_exponential: {alpha: 28200000.0, beta: 266000000.0}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
