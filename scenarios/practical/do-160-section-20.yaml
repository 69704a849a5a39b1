# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Does a shielded data line keep its margin in a conducted test in the manner of DO-160 section 20?
description: |
  A shielded wire runs 3.3 m over the bench. A clamp drives it, and a monitor near the equipment holds the current.
  `do-160-chamber` is the radiated test of the same line.

  This idealises the test. The clamp is an emf without length, and the shield is its transfer impedance alone. Sizes, steps
  and levels are typical of such tests and were not taken from the standard, nor from any of its categories. Nothing here
  shows conformity with it.

frequency:
  - {from: 10 kHz, to: 10 MHz, step: 10 %}
  - {from: 10 MHz, to: 100 MHz, step: 1 %}
  - {from: 100 MHz, to: 400 MHz, step: 0.2 %}

lines:
  cable:
    type: bundle
    length: 3.3 m
    height: 50 mm
    conductivity: copper
    wires:
      coax:
        shield: {radius: 1.5 mm, permittivity: 2.25, braid: {carriers: 16, ends: 7, diameter: 0.12 mm, angle: 27 deg}}
        insulation: {thickness: 0.6 mm, permittivity: 3, loss_tangent: 0.02}
        # A backshell bonds the shield at each end.
        near: {series: [2 mohm, 0.5 nH]}
        far: {series: [2 mohm, 0.5 nH]}
        wires:
          core: {radius: 0.45 mm, near: 50 ohm, far: 50 ohm}

environments:
  conducted:
    type: clamp
    at: 10 cm
    monitor: 5 cm
    method: closed_loop
    current: {table: [[10 kHz, 1.5 mA], [500 kHz, 75 mA], [400 MHz, 75 mA]], interpolation: log}
    modulation: 90 %

outputs:
  conducted:
    type: coupling
    title: The voltage at the receiver under the clamp
    line: cable
    environment: conducted
    quantity: voltage
    wire: core
    at: near
    values: [value]
    unit: dBuV
    limit: {upper: 5 V}
