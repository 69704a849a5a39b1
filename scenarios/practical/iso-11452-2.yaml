# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: What does a radiated test in the manner of ISO 11452-2 put on a sensor's pin?
description: |
  A harness lies on a grounded bench in an absorber-lined room, and an antenna lights it from the side. The device is at
  the near end. At the far end the supply has an artificial network, and the sensor's wire a load.

  This idealises the test. The antenna's near field becomes a plane wave, the bench an endless ground, and the device a
  few lumped loads. The wave comes down at 5°, since a ground cancels a horizontal wave that grazes it. Sizes, steps and
  levels are typical of such tests and were not taken from the standard. Nothing here shows conformity with it.

parameters:
  polarization: [vertical, horizontal]

# Each band has its own step.
frequency:
  - {from: 80 MHz, to: 200 MHz, step: 1 MHz}
  - {from: 200 MHz, to: 600 MHz, step: 2 MHz}

lines:
  harness:
    type: bundle
    length: 1.5 m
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
  # A laboratory sets the level with a probe over the bench, which also sees the reflection. This is the wave alone.
  antenna: {type: plane_wave, field: 50 V/m, elevation: 5 deg, azimuth: 90 deg, polarization: $polarization, modulation: 80 %}

outputs:
  at_pin:
    type: coupling
    title: The voltage at the sensor's pin
    line: harness
    environment: antenna
    quantity: voltage
    wire: signal
    at: near
    values: [value]
    unit: dBuV
    limit: {upper: 10 V}
