# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: How far does a carrier shift a sensor's input?
description: |
  A sensor puts 1.65 V on 1.5 m of wire. The input at the other end has a diode to each of its rails, 0 V and 3.3 V, and
  the one to the ground is a Schottky diode. They rectify the carrier unevenly, so the DC level moves, and a shift of
  50 mV counts as a failure. The values are typical, not those of any product.

  The report gives the shift in a chamber and in a hall at the same field, and how likely each test is to fail the
  input. Then it asks which current of a clamp would shift it as much as the chamber does.

frequency: {from: 80 MHz, to: 400 MHz, step: 8 MHz}

terminations:
  sensor: {series: [470 ohm, {bias: 1.65 V}]}
  input:
    parallel:
      - 100 kohm
      - 5 pF
      - diode: {saturation_current: 100 nA, emission: 1.05, resistance: 8 ohm, capacitance: 1 pF, reversed: true}
      - series:
          - diode: {saturation_current: 1 pA, emission: 1.2, resistance: 8 ohm, capacitance: 1 pF}
          - bias: 3.3 V

lines:
  cable: {type: wire_over_ground, length: 1.5 m, height: 30 mm, awg: 22, near: sensor, far: input}

environments:
  chamber: {type: reverberation, field: 30 V/m, stirrer_positions: 12, modulation: 80 %}
  hall: {type: turntable, field: 30 V/m, directions: 4, orientations: 2000, modulation: 80 %}
  clamp: {type: clamp, at: 150 mm, current: 30 mA, modulation: 80 %}

outputs:
  in_chamber:
    title: DC shift in the chamber
    <<: &shift {type: rectification, line: cable, at: far, quantity: voltage, part: dc}
    environment: chamber
    threshold: 50 mV
    values: [max_p50, max_p5, max_p95, failure_probability]
    chart: {y_scale: linear}

  in_hall:
    title: DC shift in the hall
    <<: *shift
    environment: hall
    threshold: 50 mV
    values: [p50, p5, p95, failure_probability]
    chart: {y_scale: linear}

  clamp_current:
    title: The clamp's current that shifts the input as the chamber does
    <<: *shift
    type: equivalence
    environment: clamp
    reference: chamber
    values: [level]
    unit: mA
