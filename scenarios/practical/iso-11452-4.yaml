# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: What does bulk current injection in the manner of ISO 11452-4 put on a sensor's pin?
description: |
  A clamp goes around the whole harness, at three distances from the device, which is at the near end. Its drive is the
  one that gave the test current in a 50 Ω fixture. At the far end the supply has an artificial network.

  This idealises the test. The clamp is an emf without length, capacitance or impedance of its own, the bench is an
  endless ground, and the device a few lumped loads. Sizes, steps and levels are typical of such tests and were not taken
  from the standard. Nothing here shows conformity with it.

parameters:
  position: [150 mm, 450 mm, 750 mm]

frequency:
  - {from: 1 MHz, to: 30 MHz, step: 4 %}
  - {from: 30 MHz, to: 400 MHz, step: 1 %}

lines:
  harness:
    type: bundle
    length: 1.7 m
    height: 50 mm
    conductivity: copper
    wires:
      signal: &wire
        area: 0.35 mm^2
        insulation: {thickness: 0.3 mm, permittivity: 3.2, loss_tangent: 0.02}
        near: {parallel: [10 kohm, {series: [1 nF, 2 nH, 0.3 ohm]}]}
        far: 470 ohm
      supply: {<<: *wire, near: {series: [100 nF, 5 nH, 0.3 ohm]}, far: an_5uH}
      return: {<<: *wire, near: 10 nH, far: an_5uH}

environments:
  injection: {type: clamp, at: $position, current: 100 mA, modulation: 80 %}

outputs:
  at_pin:
    type: coupling
    title: The voltage at the sensor's pin
    line: harness
    environment: injection
    quantity: voltage
    wire: signal
    at: near
    values: [value]
    unit: dBuV
    limit: {upper: 10 V}
  bulk_current:
    type: coupling
    title: The current that really flows into the device
    line: harness
    environment: injection
    quantity: current
    wires: all
    mode: common
    at: near
    values: [value]
    unit: dBuA
