# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Does the input filter help?
description: The Touchstone file and the impedance table are simulated, from the networks that their headers state.

parameters:
  input: [bare, filtered, from_touchstone, from_table]

frequency: {from: 20 MHz, to: 1 GHz, step: 0.5 %}

terminations:
  bare: {parallel: [10 kohm, 3 pF]}
  filtered: {parallel: [bare, {series: [100 pF, 2 nH, 0.2 ohm]}]}
  from_touchstone: {touchstone: data/simulated-filter.s1p}
  from_table: {table: data/simulated-ferrite.csv}

lines:
  cable: {type: wire_over_ground, length: 1.2 m, height: 3 cm, awg: 22, conductivity: copper, near: $input, far: 50+25j ohm}

environments:
  chamber: {type: reverberation, field: 30 V/m, stirrer_positions: 36}

outputs:
  at_input: {type: coupling, title: The voltage at the input, line: cable, environment: chamber, quantity: voltage, at: near, values: [max], unit: dBuV}
