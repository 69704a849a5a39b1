version: 1
title: All pins of a bench harness in a chamber, to which run.py adds the other wires
frequency: {from: 200 MHz, to: 3.2 GHz, step: 1 %}
lines:
  loom:
    type: bundle
    model: full_wave
    length: 1.7 m
    height: 50 mm
    conductivity: copper
    wires:
      w0: &wire {area: 0.5 mm^2, insulation: {thickness: 0.3 mm, permittivity: 3.2, loss_tangent: 0.02}, near: {series: [1 nF, 2 nH, 0.2 ohm]}, far: 150 ohm}
environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}
outputs:
  result: {type: coupling, line: loom, environment: chamber, quantity: voltage, wire: all, at: near, values: [max]}
