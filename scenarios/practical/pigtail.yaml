# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: What does a pigtail cost against a bond all round?
description: >
  The field drives a current along the shield. Bonded all round, the shield passes on only what its transfer impedance
  lets through. A pigtail carries that current too, and the voltage across it lies directly in the signal's loop.

parameters:
  # How the shield is connected at the sensor. A pigtail has about 1 nH for each millimetre.
  bond:
    - {label: all round, load: short}
    - {label: 1 cm pigtail, load: 10 nH}
    - {label: 5 cm pigtail, load: 50 nH}

frequency: {from: 100 kHz, to: 6 GHz, step: 2 %}

lines:
  cable:
    type: bundle
    model: full_wave
    length: 1.5 m
    height: 50 mm
    conductivity: copper
    wires:
      coax:
        # A braid by its make. A measured `transfer_impedance` is better, where the data sheet has one.
        shield:
          radius: 1.5 mm
          permittivity: 2.25
          braid: {carriers: 16, ends: 7, diameter: 0.12 mm, angle: 27 deg}
        insulation: {thickness: 0.6 mm, permittivity: 3, loss_tangent: 0.02}
        near: short
        far: $bond.load
        wires:
          # These loads go to the ground, not to the shield.
          core: {radius: 0.45 mm, near: 50 ohm, far: 50 ohm}

environments:
  chamber: {type: reverberation, field: 100 V/m, stirrer_positions: 36}

outputs:
  at_receiver:
    type: coupling
    title: The voltage at the receiver
    line: cable
    environment: chamber
    quantity: voltage
    wire: core
    at: near
    values: [max]
    unit: dBuV
    chart: {x_scale: log}
    # A second chart shows by how many dB each pigtail is worse.
    difference: {against: {bond: all round}}
