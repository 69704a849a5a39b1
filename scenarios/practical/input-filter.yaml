# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Does the input filter help?
description: >
  One cable feeds four inputs: a bare one, one with a capacitor, a filter from a Touchstone file, and a ferrite from a
  table of impedances. Both files are simulated, from the networks that their headers state.

parameters:
  input: [bare, capacitor, filter, ferrite]

frequency: {from: 20 MHz, to: 1 GHz, step: 0.5 %}

terminations:
  bare: {parallel: [10 kohm, 3 pF]}
  capacitor: {parallel: [bare, {series: [100 pF, 2 nH, 0.2 ohm]}]}
  filter: {touchstone: data/simulated-filter.s1p}
  ferrite: {table: data/simulated-ferrite.csv}

lines:
  cable: {type: wire_over_ground, length: 1.2 m, height: 3 cm, awg: 22, conductivity: copper, near: $input, far: 50+25j ohm}

environments:
  chamber: {type: reverberation, field: 30 V/m, stirrer_positions: 36}

outputs:
  at_input:
    type: coupling
    title: The voltage at the input
    line: cable
    environment: chamber
    quantity: voltage
    at: near
    values: [max]
    unit: dBuV
    # Below 0 dB an input gets less than the bare one.
    difference: {against: {input: bare}}
