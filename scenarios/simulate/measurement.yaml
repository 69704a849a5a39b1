# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Simulated chamber readings
description: >
  Writes each stirrer position's reading in the form that a `measurement` output reads. Its tables are the simulated
  data of scenarios/practical/chamber-measurement.yaml.

frequency: {from: 200 MHz, to: 1 GHz, step: 20 MHz}

lines:
  wire: {type: wire_over_ground, length: 51.55 cm, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 50 ohm}

environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 18, monte_carlo: {waves: 200, redraw: true}}

outputs:
  simulated-readings:
    type: coupling
    title: The simulated voltage at each stirrer position
    line: wire
    environment: chamber
    quantity: voltage
    at: near
    values: [sample]
  simulated-probes:
    type: field
    title: The simulated field at four probes
    environment: chamber
    quantity: component
    at: [2 m, 3 m, 4 m, 5 m]
    values: [sample_x, sample_y, sample_z]
