# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: How many stirrer positions do I need?
description: >
  A chamber test's severity scatters from one test to the next, since the largest response and the probe's reading are
  both random. Above 0 dB a test is harsher than intended, and below it is milder.

parameters:
  positions: [6, 12, 18, 24, 36, 50, 72, 120, 360]
  reference: [{label: field from the maximum, variable: W}, {label: field from the mean, variable: T_hat}]

outputs:
  scatter:
    type: uncertainty
    title: The scatter of the largest response
    variable: $reference.variable
    stirrer_positions: $positions
    values: [p5, p50, p95]
    unit: dB
    within: 3 dB
