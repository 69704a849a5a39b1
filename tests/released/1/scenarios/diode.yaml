version: 1
title: A diode under a pulse and under a carrier
frequency: [20 MHz, 60 MHz]
lines:
  wire:
    type: wire_over_ground
    length: 1 m
    height: 30 mm
    radius: 0.5 mm
    near: 100 ohm
    far: {parallel: [1 kohm, {diode: {resistance: 5 ohm, capacitance: 10 pF}}]}
environments:
  wave: {type: plane_wave, field: 100 V/m, elevation: 30 deg, azimuth: 0, polarization: vertical}
  chamber: {type: reverberation, field: 20 V/m, stirrer_positions: 12, modulation: 80 %}
outputs:
  pulse:
    {type: transient, line: wire, environment: wave, quantity: voltage, at: far, values: [value], limit: {upper: 10 V},
     waveform: {trapezoid: {rise: 10 ns, hold: 10 ns, fall: 10 ns}}, time: {to: 60 ns, step: 2 ns}}
  shift:
    {type: rectification, line: wire, environment: chamber, quantity: voltage, at: far, part: dc, threshold: 50 mV,
     values: [max, failure_probability]}
