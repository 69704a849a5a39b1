# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Does the receiver survive a test plan in bands?
description: The field steps down with frequency and is modulated. The limit is a mask, and the height has a tolerance.

parameters:
  height: {from: 10 mm, to: 15 mm, points: 21}

frequency: {from: 80 MHz, to: 1.8 GHz, step: 0.5 %}

lines:
  cable: {type: wire_over_ground, length: 60 cm, height: $height, awg: 22, conductivity: copper, near: 100 ohm, far: 470 ohm}

environments:
  plan:
    type: worst_case
    field: {table: [[80 MHz, 10 V/m], [1 GHz, 3 V/m], [2 GHz, 3 V/m]], interpolation: bands}
    modulation: 80 %
  fed:
    type: reverberation
    power: 30 dBm
    quality_factor: {table: [[80 MHz, 400], [400 MHz, 3000], [2 GHz, 12000]], interpolation: log}
    volume: 400 m^3
    stirrer_positions: 18

outputs:
  in_hall:
    type: coupling
    title: Worst case in the hall
    line: cable
    environment: plan
    quantity: voltage
    at: near
    values: [value]
    limit: {upper: [[80 MHz, 0.8 V], [1 GHz, 0.8 V], [1 GHz, 0.3 V], [2 GHz, 0.25 V]]}
    envelope: {over: height}
  chamber_field:
    type: field
    title: The field that 1 W gives in a large chamber
    environment: fed
    quantity: component
    values: [mean, max]
