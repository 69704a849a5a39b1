# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: What do losses and insulation do to the resonances?
description: >
  One wire between two low loads is computed three times: as a perfect conductor, in copper, and in copper with a PVC
  coat. Losses lower the peaks, and the coat also moves them to lower frequencies.

parameters:
  cable: [ideal, copper, insulated]

frequency: {from: 10 MHz, to: 400 MHz, points: 2000}

lines:
  ideal: &wire {type: wire_over_ground, length: 2 m, height: 5 cm, awg: 24, near: 1 ohm, far: 1 ohm}
  copper: {<<: *wire, conductivity: copper}
  insulated: {<<: *wire, conductivity: copper, insulation: {thickness: 0.5 mm, permittivity: 3.2}, loss_tangent: 0.03}

environments:
  worst: {type: worst_case, field: 10 V/m}

outputs:
  current:
    type: coupling
    title: The current in the worst case
    line: $cable
    environment: worst
    quantity: current
    at: near
    values: [value]
    unit: dBuA
