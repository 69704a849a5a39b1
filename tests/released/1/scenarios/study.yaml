version: 1
title: Hand-laid wires with a tolerance
trials: {count: 6, seed: 1}
parameters:
  load: 1 kohm ± 10 %
frequency: [10 MHz, 30 MHz]
lines:
  loom:
    type: bundle
    length: 1 m
    height: 50 mm
    lay: {mixing_length: 50 cm, wander: 3 mm}
    wires:
      a: &wire {radius: 0.4 mm, insulation: {thickness: 0.35 mm, permittivity: 3.2}, near: 50 ohm, far: $load}
      b: {<<: *wire, near: 100 ohm}
      c: {<<: *wire, near: 200 ohm}
environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}
outputs:
  induced:
    {type: coupling, line: loom, environment: chamber, quantity: voltage, at: near, wire: a, values: [max_p99],
     spread: [mean, p95], limit: {upper: 20 V}}
