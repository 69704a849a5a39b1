# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Does bulk current injection stress the pin as the chamber does?
description: >
  A clamp drives the harness at one place, and a field all along it. Where the clamp sits in a node of the standing
  wave, it hardly reaches the pin at all, which is why a test moves it to several places. The lower edge of the last chart
  is the current that a test at all three places needs.

parameters:
  position: [150 mm, 450 mm, 750 mm]

# The band that both tests cover.
frequency: {from: 100 MHz, to: 400 MHz, step: 1 %}

lines:
  loom:
    type: bundle
    model: full_wave
    length: 1.7 m
    height: 50 mm
    conductivity: copper
    wires:
      # The device under test is at the near end.
      signal: &wire
        area: 0.35 mm^2
        insulation: {thickness: 0.3 mm, permittivity: 3.2, loss_tangent: 0.02}
        near: {parallel: [10 kohm, 20 pF]}
        far: 100 ohm
      supply: {<<: *wire, near: {series: [1 ohm, 10 nH]}, far: 50 ohm}
      return: {<<: *wire, near: 10 ohm, far: 50 ohm}

environments:
  # Substitution: the clamp gets the drive that gave 100 mA in the calibration fixture.
  injection: {type: clamp, at: $position, current: 100 mA}
  chamber: {type: reverberation, field: 100 V/m, stirrer_positions: 36}

outputs:
  injected:
    type: coupling
    title: The voltage at the pin for 100 mA
    line: loom
    environment: injection
    quantity: voltage
    wire: signal
    at: near
    values: [value]
  radiated:
    type: coupling
    title: The voltage at the pin in the chamber
    line: loom
    environment: chamber
    quantity: voltage
    wire: signal
    at: near
    values: [max]
  equivalent:
    type: equivalence
    title: The clamp current that does as much as the chamber
    line: loom
    environment: injection
    reference: chamber
    quantity: voltage
    wire: signal
    at: near
    values: [level]
    unit: mA
    chart: {y_scale: log}
    envelope: {over: position}
