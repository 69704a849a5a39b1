# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: What does imbalance do to a CAN pair?
description: >
  A field drives both wires of a twisted pair alike, and the receiver rejects that common mode. Whatever makes the two
  wires differ turns a part of it into a differential signal, which the receiver cannot tell from data. Here CAN high has
  20 pF to the ground at the sensor, and the capacitance of CAN low is swept.

parameters:
  capacitance: [20.2 pF, 22 pF, 30 pF]

frequency: {from: 1 MHz, to: 400 MHz, step: 2 %}

lines:
  bus:
    type: bundle
    length: 1.7 m
    height: 50 mm
    conductivity: copper
    wires:
      can:
        twist: 25 mm
        wires:
          # Without offsets, the two coats touch. `near` is open since the circuit below terminates that end.
          high: &wire
            area: 0.35 mm^2
            insulation: {thickness: 0.3 mm, permittivity: 2.3, loss_tangent: 0.001}
            near: open
            far: 20 pF
          low: {<<: *wire, far: $capacitance}
    circuit:
      # The control unit's split termination, whose capacitor leads the common mode to the ground.
      - {between: [high.near, split], load: 60 ohm}
      - {between: [low.near, split], load: 60 ohm}
      - {between: [split, ground], load: 4.7 nF}
      # The sensor's plain termination.
      - {between: [high.far, low.far], load: 120 ohm}

environments:
  any_direction: {type: worst_case, field: 30 V/m}

outputs:
  differential:
    type: coupling
    title: The differential voltage at the sensor grows with the imbalance
    line: bus
    environment: any_direction
    quantity: voltage
    wires: [high, low]
    mode: differential
    at: far
    values: [value]
    unit: dBuV
    chart: {x_scale: log}
  common:
    type: coupling
    title: The common-mode voltage that causes it changes far less
    line: bus
    environment: any_direction
    quantity: voltage
    wires: [high, low]
    mode: common
    at: far
    values: [value]
    unit: dBuV
    chart: {x_scale: log}
  split_capacitor:
    type: coupling
    title: The current in the capacitor of the split termination
    line: bus
    environment: any_direction
    quantity: current
    between: [split, ground]
    values: [value]
    unit: mA
    chart: {x_scale: log}
