version: 1
title: A hundred lays of seven wires in a chamber
trials: {count: 100, seed: 1}
parameters:
  load: {random: uniform, mean: 1 kohm, tolerance: 10 %}
frequency: {from: 5 MHz, to: 900 MHz, points: 100}
lines:
  loom:
    type: bundle
    length: 2 m
    height: 50 mm
    conductivity: copper
    lay: {mixing_length: 25 cm, wander: 5 mm}
    wires:
      w1: {<<: &wire {radius: 0.4 mm, insulation: {thickness: 0.35 mm, permittivity: 3.2}, far: $load}, near: 50 ohm}
      w2: {<<: *wire, near: 100 ohm}
      w3: {<<: *wire, near: 150 ohm}
      w4: {<<: *wire, near: 200 ohm}
      w5: {<<: *wire, near: 250 ohm}
      w6: {<<: *wire, near: 300 ohm}
      w7: {<<: *wire, near: 350 ohm}
environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}
outputs:
  result: {type: coupling, line: loom, environment: chamber, quantity: voltage, at: near, wire: w1, values: [rms], spread: [mean, p5, p95]}
