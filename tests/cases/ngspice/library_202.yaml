version: 1
lines:
  line: {type: wire_over_ground, length: 0.3 m, height: 0.02 m, radius: 0.00025 m, near: 1950.0 ohm, far: {diode: {spice: library_202.lib}}}
environments:
  drive: {type: source, voltage: 10 V, at: near}
outputs:
  out:
    {type: transient, line: line, environment: drive, quantity: voltage, at: far, values: [value],
     waveform: {burst: {frequency: 5000000.0, duration: 4e-07}}, time: {to: 2.4e-07, step: 4e-09}}
