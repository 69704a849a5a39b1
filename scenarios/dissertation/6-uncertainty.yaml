# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: "Chapter 6: the chamber's own scatter"
description: >
  Figures 6.5 to 6.10 and Tables 6.1 and 6.2 of the dissertation. The printed Table 6.2 repeats its row for 120
  positions at 360 and 1000; the values here are the right ones.

parameters:
  positions: [1, 12, 36, 120, 360, 1000]
  samples: {from: 1, to: 1000, points: 40, scale: log, round: true}
  variable: [T, Z]
  reference: [{label: T̂, variable: T_hat}, {label: W, variable: W}]

outputs:
  fig_6_5: &distribution
    type: distribution
    title: "Fig. 6.5: Z"
    variable: Z
    stirrer_positions: $positions
    values: [pdf, cdf]
  fig_6_6: &in_db {<<: *distribution, title: "Fig. 6.6: W", variable: W, unit: dB, from: -12 dB, to: 12 dB}
  fig_6_7:
    <<: *distribution
    title: "Fig. 6.7: Q beside its normal approximation"
    variable: Q
    from: 0
    to: 2
    points: 401
    values: [pdf, normal_pdf, cdf, normal_cdf]
    chart: {panels: positions}
  fig_6_8: {<<: *distribution, title: "Fig. 6.8: T beside Z", variable: $variable, from: 0, to: 14, chart: {panels: positions}}
  fig_6_9: {<<: *in_db, title: "Fig. 6.9: T̂", variable: T_hat}
  fig_6_10: &percentiles
    type: uncertainty
    title: "Fig. 6.10: percentiles of T̂ and W"
    variable: $reference.variable
    stirrer_positions: $samples
    values: [p95, p75, p50, p25, p5]
    unit: dB
  table_6_1: {<<: *percentiles, title: "Table 6.1: percentiles of W", variable: W, stirrer_positions: $positions}
  table_6_2: {<<: *percentiles, title: "Table 6.2: percentiles of T̂", variable: T_hat, stirrer_positions: $positions}
