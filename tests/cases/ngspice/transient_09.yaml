version: 1
lines:
  line: {type: wire_over_ground, length: 0.555 m, height: 0.0259 m, radius: 0.00025 m, near: {series: [17.8 ohm, 8.84e-11 F]}, far: {parallel: [529.0 ohm, {curve: transient_09_0.csv}, 1.13e-11 F]}}
environments:
  drive: {type: plane_wave, field: 230.0 V/m, theta: 105 deg, phi: 153 deg, alpha: 52 deg}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: near, waveform: {burst: {frequency: 35800000.0, duration: 8.379888268156424e-08}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
