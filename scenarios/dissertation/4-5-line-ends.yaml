# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: "Chapters 4 and 5: the current at the ends"
description: >
  Figures 4.8, 4.9 and 5.5 to 5.7 of the dissertation: the supremum under one plane wave, and the expectation in the
  chamber. Between two shorts a lossless line has no finite response on a resonance, so its highest value only tells how
  near a row came to one.

parameters:
  load: [short, 0.1 Zc, 0.5 Zc, 1 Zc, 2 Zc, 10 Zc]
  ends:
    - {near: 100 Zc, far: 0.01 Zc}
    - {near: 4 Zc, far: 0.25 Zc}
    - {near: 1 Zc, far: 1 Zc}
    - {near: 0.25 Zc, far: 4 Zc}
  geometry: [two_wire, over_ground]
  length: {from: 0.01 lambda, to: 9.9 lambda, points: 1200, scale: log}

frequency: 300 MHz

lines:
  one_sided: &pair {type: two_wire, length: $length, spacing: 2 mm, impedance: 300 ohm, near: matched, far: $load}
  symmetric: {<<: *pair, near: $load}
  asymmetric: {<<: *pair, near: $ends.near, far: $ends.far}
  two_wire: {<<: *pair, far: matched}
  over_ground: {type: wire_over_ground, length: $length, height: 1 mm, impedance: 150 ohm, near: matched, far: matched}

environments:
  worst: {type: worst_case, field: 1 V/m}
  chamber: {type: reverberation, field: 1 V/m, stirrer_positions: 36}

outputs:
  fig_4_8: &supremum
    type: coupling
    title: "Fig. 4.8: the supremum, with the far end mismatched"
    line: one_sided
    environment: worst
    quantity: current_squared
    at: [near, far]
    values: [value]
    unit: normalized
    chart: {panels: at, y_scale: log, y_from: 0.01}
  fig_4_9_a:
    <<: *supremum
    title: "Fig. 4.9a: the supremum, with both ends alike"
    line: symmetric
    at: near
    chart: &clipped {y_scale: log, y_from: 0.001, y_to: 1000}
  fig_4_9_b: {<<: *supremum, title: "Fig. 4.9b: the supremum, with opposite ends", line: asymmetric, at: far, chart: *clipped}
  fig_5_5: &expectation
    <<: *supremum
    title: "Fig. 5.5: the expectation, with the far end mismatched"
    environment: chamber
    values: [mean]
  fig_5_6_a: {<<: *expectation, title: "Fig. 5.6a: the expectation, with both ends alike", line: symmetric, at: near, chart: *clipped}
  fig_5_6_b: {<<: *expectation, title: "Fig. 5.6b: the expectation, with opposite ends", line: asymmetric, at: far, chart: *clipped}
  fig_5_7:
    <<: *expectation
    title: "Fig. 5.7: a matched two-wire line and a matched wire over ground"
    line: $geometry
    at: near
    chart: {y_scale: log}
