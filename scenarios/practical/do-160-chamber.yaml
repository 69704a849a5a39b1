# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: What does a chamber test in the manner of DO-160 section 20 put on a shielded data line?
description: |
  A shielded wire runs 3.3 m over the bench, in a reverberation chamber with a pulsed field. `do-160-section-20` is the
  conducted test of the same line.

  This idealises the test. The shield is its transfer impedance alone, the chamber is ideal, and each pulse is taken to
  reach its steady state. A real chamber has too few modes below about 100 MHz, so the band starts there. Sizes, steps and
  levels are typical of such tests and were not taken from the standard, nor from any of its categories. Nothing here shows
  conformity with it.

# The resonances are sharpest at the low end, where the cable radiates least.
frequency:
  - {from: 100 MHz, to: 1 GHz, step: 0.5 %}
  - {from: 1 GHz, to: 8 GHz, step: 2.3 %}

lines:
  cable:
    type: bundle
    model: full_wave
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
  radiated:
    type: reverberation
    field: 50 V/m
    level: max_total
    stirrer_positions: 36
    modulation: {pulse: 40 us, period: 1 ms}

outputs:
  radiated:
    type: coupling
    title: The voltage at the receiver in the chamber
    line: cable
    environment: radiated
    quantity: voltage
    wire: core
    at: near
    values: [max_p50, max_p5, max_p95]
    unit: dBuV
