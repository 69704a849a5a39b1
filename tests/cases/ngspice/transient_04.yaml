version: 1
lines:
  line: {type: wire_over_ground, length: 0.904 m, height: 0.0227 m, radius: 0.00025 m, near: {series: [142.0 ohm, 4.51e-07 H]}, far: {parallel: [328.0 ohm, {series: [{diode: {saturation_current: 9.41e-10, emission: 1.75, resistance: 2.85, capacitance: 4.26e-12, reversed: False}}, {bias: 4.64 V}]}, {diode: {saturation_current: 2.46e-10, emission: 1.81, resistance: 3.57, capacitance: 2.81e-12, reversed: True}}]}}
environments:
  drive: {type: plane_wave, field: 518.0 V/m, theta: 132 deg, phi: 222 deg, alpha: -33 deg}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: far, waveform: {damped_sine: {frequency: 18800000.0, q: 11.8}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
