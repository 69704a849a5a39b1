# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: "Chapter 5: the current along the line"
description: Figures 5.1 to 5.4 of the dissertation. The expected squared current in the chamber, over z/l.

parameters:
  load: [0.1 Zc, 0.5 Zc, 1 Zc, 2 Zc, 10 Zc]
  ends: [{near: 10 Zc, far: 0.1 Zc}, {near: 2 Zc, far: 0.5 Zc}, {near: 1 Zc, far: 1 Zc}, {near: 0.5 Zc, far: 2 Zc}]
  both: [matched, short, open]
  length: [0.25 lambda, 0.75 lambda, 2.25 lambda, 7.25 lambda]

frequency: 300 MHz

lines:
  one_sided: &pair {type: two_wire, length: 2.125 lambda, spacing: 2 mm, impedance: 300 ohm, near: matched, far: $load}
  symmetric: {<<: *pair, near: $load}
  asymmetric: {<<: *pair, near: $ends.near, far: $ends.far}
  special: {<<: *pair, length: $length, near: $both, far: $both}

environments:
  chamber: {type: reverberation, field: 1 V/m, stirrer_positions: 36}

outputs:
  fig_5_1: &along
    type: coupling
    title: "Fig. 5.1: l = 17λ/8, with the far end mismatched"
    line: one_sided
    environment: chamber
    quantity: current_squared
    at: {from: 0 %, to: 100 %, points: 401}
    values: [mean]
    unit: normalized
  fig_5_2: {<<: *along, title: "Fig. 5.2: l = 17λ/8, with both ends alike", line: symmetric}
  fig_5_3: {<<: *along, title: "Fig. 5.3: l = 17λ/8, with opposite ends", line: asymmetric}
  fig_5_4: {<<: *along, title: "Fig. 5.4: matched, shorted and open ends", line: special, chart: {panels: both}}
