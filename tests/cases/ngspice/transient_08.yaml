version: 1
lines:
  line: {type: wire_over_ground, length: 0.468 m, height: 0.0213 m, radius: 0.00025 m, near: {series: [70.2 ohm, 7.89e-11 F]}, far: {parallel: [246.0 ohm, {series: [3.43e-09 H, {diode: {saturation_current: 1.32e-14, emission: 1.2, resistance: 0.945, capacitance: 6.82e-11, breakdown: 5.63, breakdown_emission: 3.95, reversed: True}}]}]}}
environments:
  drive: {type: plane_wave, field: 599.0 V/m, theta: 49 deg, phi: 203 deg, alpha: -5 deg}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: near, waveform: {damped_sine: {frequency: 21600000.0, q: 6.11}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
