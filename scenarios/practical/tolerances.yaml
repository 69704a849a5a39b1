# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Will 95 of 100 units keep the limit?
description: The cable's length and height, the filter's capacitor and the sensor differ from unit to unit.

# Each trial is one unit. A larger count keeps these units and adds more.
trials: {count: 300, seed: 1}

parameters:
  length: 80 cm ± 5 cm
  height: {random: normal, mean: 20 mm, std: 2 mm}
  capacitor: 1 nF ± 20 %
  # Two units in three have the first sensor.
  sensor: {random: choice, of: [100 ohm, 100 ohm, 150 ohm]}

frequency: {from: 10 MHz, to: 200 MHz, step: 5 %}

terminations:
  input: {parallel: [10 kohm, {series: [$capacitor, 1 nH, 0.2 ohm]}]}

lines:
  cable: {type: wire_over_ground, length: $length, height: $height, awg: 22, conductivity: copper, near: input, far: $sensor}

environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}

outputs:
  at_input:
    type: coupling
    title: The voltage behind the filter
    line: cable
    environment: chamber
    quantity: voltage
    at: near
    values: [max_p95]
    unit: mV
    # Only the statistics over the units are written, not a row for each unit.
    spread: [mean, p5, p50, p95, max]
    full_table: false
    # A unit passes if it keeps the limit at every frequency.
    limit: {upper: 100 mV, yield: 95 %}
