# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: "Chapter 4: coupling over direction"
description: Figures 4.4 to 4.7 of the dissertation. The squared current at the near end, for α = −φ.

parameters:
  length: {from: 0.25 lambda, to: 2 lambda, step: 0.25 lambda}

frequency: 300 MHz

lines:
  matched: &pair {type: two_wire, length: $length, spacing: 2 mm, impedance: 300 ohm, near: 1 Zc, far: 1 Zc}
  high: {<<: *pair, far: 2 Zc}
  low: {<<: *pair, far: 0.5 Zc}
  opposite: {<<: *pair, near: 4 Zc, far: 0.25 Zc}

outputs:
  fig_4_4: &pattern
    type: pattern
    title: "Fig. 4.4: R₁ = Zc, R₂ = Zc"
    line: matched
    quantity: current_squared
    at: near
    polarization: minus_phi
    values: [value]
    unit: normalized
    chart: {views: [lobes, cuts]}
  fig_4_5: {<<: *pattern, title: "Fig. 4.5: R₁ = Zc, R₂ = 2 Zc", line: high}
  fig_4_6: {<<: *pattern, title: "Fig. 4.6: R₁ = Zc, R₂ = Zc/2", line: low}
  fig_4_7: {<<: *pattern, title: "Fig. 4.7: R₁ = 4 Zc, R₂ = Zc/4", line: opposite, chart: {views: [lobes, map]}}
