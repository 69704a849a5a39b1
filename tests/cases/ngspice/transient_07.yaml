version: 1
lines:
  line: {type: wire_over_ground, length: 0.373 m, height: 0.0449 m, radius: 0.00025 m, near: 3480.0 ohm, far: {parallel: [848.0 ohm, {curve: transient_07_0.csv}, 3.78e-11 F]}}
environments:
  drive: {type: plane_wave, field: 217.0 V/m, theta: 30 deg, phi: 115 deg, alpha: -9 deg}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: far, waveform: {trapezoid: {rise: 4.96e-09, hold: 5.53e-09, fall: 1.33e-08}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
