version: 1
title: The DC shift at a diode in a chamber
frequency: {from: 10 MHz, to: 1 GHz, points: 100, scale: log}
lines:
  wire:
    type: wire_over_ground
    length: 1.5 m
    height: 32 mm
    radius: 1 mm
    near: 50 ohm
    far: {parallel: [10 kohm, 10 pF, {diode: {resistance: 2 ohm, capacitance: 2 pF}}]}
environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}
outputs:
  result: {type: rectification, line: wire, environment: chamber, quantity: voltage, at: far, part: dc, values: [max]}
