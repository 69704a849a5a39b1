# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: What does a motor lead couple into the sensor pair beside it?
description: >
  The ripple on a motor lead reaches a sensor's pair through their mutual inductance and capacitance. In a straight pair
  one wire is nearer to the lead than the other. A twist evens that out, and leaves what the unequal loads convert.

parameters:
  twist: [none, 30 mm]

frequency: {from: 100 kHz, to: 200 MHz, step: 3 %}

lines:
  loom:
    type: bundle
    length: 2 m
    height: 50 mm
    conductivity: copper
    wires:
      # The near load is the resistance of the source below.
      motor: {area: 1.5 mm^2, insulation: &pvc {thickness: 0.3 mm, permittivity: 3.2, loss_tangent: 0.02},
              offset: [3 mm, 0], near: 1 ohm, far: {series: [4 ohm, 10 uH]}}
      sensor:
        twist: $twist
        wires:
          plus: {area: 0.35 mm^2, insulation: *pvc, offset: [0.65 mm, 0], near: 1 kohm, far: 20 pF}
          minus: {area: 0.35 mm^2, insulation: *pvc, offset: [-0.65 mm, 0], near: 1 kohm, far: 22 pF}
    circuit:
      - {between: [plus.near, minus.near], load: 100 ohm}
      - {between: [plus.far, minus.far], load: 100 ohm}

environments:
  ripple: {type: source, voltage: 1 V, wire: motor, at: near}

outputs:
  crosstalk:
    type: coupling
    title: The differential voltage at both ends, for 1 V on the motor lead
    line: loom
    environment: ripple
    quantity: voltage
    wires: [plus, minus]
    mode: differential
    at: [near, far]
    values: [value]
    unit: dBuV
    chart: {x_scale: log}
    # What the twist buys.
    difference: {against: {twist: none}}
  analyser:
    # Each port's 50 ohm replaces its own load. The run also writes a Touchstone file for each twist.
    type: network
    title: What a network analyser would show between the lead and the pair
    line: loom
    ports: [motor.near, [plus.near, minus.near]]
    values: [magnitude]
    unit: dB
    chart: {x_scale: log, panels: twist}
