# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: "Chapter 4: four directions in one plane"
description: >
  Figures 4.10 to 4.17 of the dissertation: what a turntable test finds of the supremum of the squared current at the
  near end. R₂ = 2 Zc and R₂ = Zc/2 have the same supremum, so in the first chart one hides the other.

parameters:
  ends:
    - {label: "R₁ = Zc, R₂ = Zc", near: 1 Zc, far: 1 Zc}
    - {label: "R₁ = Zc, R₂ = 2 Zc", near: 1 Zc, far: 2 Zc}
    - {label: "R₁ = Zc, R₂ = Zc/2", near: 1 Zc, far: 0.5 Zc}
    - {label: "R₁ = 4 Zc, R₂ = Zc/4", near: 4 Zc, far: 0.25 Zc}
  orientation: [1, 2, 3, 4]
  length: {from: 0.05 lambda, to: 5 lambda, points: 700, scale: log}

frequency: 300 MHz

lines:
  pair: {type: two_wire, length: $length, spacing: 2 mm, impedance: 300 ohm, near: $ends.near, far: $ends.far}

environments:
  worst: {type: worst_case, field: 1 V/m}
  one_orientation: {type: turntable, field: 1 V/m, orientations: 1, seed: $orientation}
  hall: {type: turntable, field: 1 V/m, orientations: 10000}
  chamber: {type: reverberation, field: 1 V/m, stirrer_positions: 36}

outputs:
  supremum: &current
    type: coupling
    title: The supremum over all directions
    line: pair
    environment: worst
    quantity: current_squared
    at: near
    values: [value]
    unit: normalized
    chart: {y_scale: log}
  figs_4_10_to_4_13:
    <<: *current
    title: "Figs. 4.10 to 4.13: four random orientations of each line"
    environment: one_orientation
    values: [max]
    chart: {with: supremum, panels: [ends, orientation], y_scale: log, y_from: 0.01}
  figs_4_14_to_4_17_a:
    <<: *current
    title: "Figs. 4.14a to 4.17a: percentiles of 10 000 orientations"
    environment: hall
    values: [p5, p25, p50, p75, p95]
    chart: {with: supremum, y_scale: log}
  figs_4_14_to_4_17_b:
    type: comparison
    title: "Figs. 4.14b to 4.17b: the same percentiles over the supremum"
    line: pair
    at: near
    deterministic: hall
    chamber: chamber
    reference: ideal
    values: [loss_p5, loss_p25, loss_p50, loss_p75, loss_p95]
    unit: dB
