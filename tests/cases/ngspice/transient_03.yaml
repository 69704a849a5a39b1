version: 1
lines:
  line: {type: wire_over_ground, length: 2.47 m, height: 0.0386 m, radius: 0.00025 m, near: {series: [24.2 ohm, 1.72e-11 F]}, far: {parallel: [591.0 ohm, {curve: transient_03_0.csv}, 2.99e-11 F]}}
environments:
  drive: {type: source, voltage: 33.1 V, at: near}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: far, waveform: {damped_sine: {frequency: 34300000.0, q: 3.84}}, time: {from: -1.2e-08, to: 1.08e-07, step: 2e-09}, values: [value]}
