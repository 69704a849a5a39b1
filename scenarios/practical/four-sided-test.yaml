# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Will my four-sided test miss the worst case?
include: laboratory.yaml

parameters:
  test: [{label: four sides, directions: 4, planes: 1}, {label: three planes of eight, directions: 8, planes: 3}]

frequency: {from: 150 MHz, to: 1 GHz, step: 1 %}

lines:
  cable: {type: two_wire, length: 80 cm, spacing: 5 mm, awg: 22, near: 120 ohm, far: 1 kohm}

environments:
  tested: {type: turntable, field: 10 V/m, directions: $test.directions, planes: $test.planes, orientations: 4000}

outputs:
  missed:
    type: comparison
    title: How far the test stays below the worst case
    line: cable
    at: near
    deterministic: tested
    chamber: chamber
    reference: maximum
    values: [loss_p5, loss_p50, loss_p95]
    unit: dB
  field_needed:
    type: comparison
    title: The field at which a device with a threshold of 10 mV fails in nine tests of ten
    line: cable
    at: near
    deterministic: hall
    chamber: chamber
    reference: maximum
    threshold: 10 mV
    values: [chamber_field_p90, deterministic_field_p90, chamber_harsher]
