# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: "Chapter 6: chamber against hall"
description: Figures 6.1 to 6.4 of the dissertation, for the near end. Only the size of the far end's reflection counts.

parameters:
  far: [1 Zc, 2 Zc, 4 Zc, 10 Zc, open]
  load: [1 Zc, 2 Zc, 4 Zc, 10 Zc]
  length: {from: 0.05 lambda, to: 5 lambda, points: 900, scale: log}

frequency: 300 MHz

lines:
  any_end: &pair {type: two_wire, length: $length, spacing: 2 mm, impedance: 300 ohm, near: matched, far: $far}
  pair: {<<: *pair, far: $load}

environments:
  worst: {type: worst_case, field: 1 V/m}
  hall: {type: turntable, field: 1 V/m, orientations: 10000}
  chamber: {type: reverberation, field: 1 V/m, stirrer_positions: 36}

outputs:
  fig_6_1_a: &directivity {type: directivity, title: "Fig. 6.1a: the directivity", line: any_end, at: near, values: [value]}
  fig_6_1_b: {<<: *directivity, title: "Fig. 6.1b: the same in dB", unit: dB}
  fig_6_2: &comparison
    type: comparison
    title: "Fig. 6.2: the conversion factor against a turntable test, by load"
    line: pair
    at: near
    deterministic: hall
    chamber: chamber
    reference: ideal
    values: [p5, p25, p50, p75, p95]
    unit: dB
  fig_6_3: {<<: *comparison, title: "Fig. 6.3: the same, by percentile", chart: {panels: values}}
  fig_6_4: {<<: *comparison, title: "Fig. 6.4: against the supremum", line: any_end, deterministic: worst, values: [p50]}
