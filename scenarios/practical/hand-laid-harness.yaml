# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: How often does a hand-laid harness fail, in the chamber and in the hall?
description: The sensor's input fails at 0.5 V. No two harnesses are laid alike, and no two tests are alike either.

# Each trial is one harness. `--trial 7` runs the seventh alone.
trials: {count: 24, seed: 1}

frequency: {from: 200 MHz, to: 3.2 GHz, step: 4 %}

lines:
  loom:
    type: bundle
    model: full_wave
    length: 1 m
    height: 50 mm
    conductivity: copper
    # A wire forgets its place after about 30 cm, and the axis strays by 5 mm.
    lay: {mixing_length: 30 cm, wander: 5 mm}
    wires:
      sensor: &wire {awg: 22, insulation: {thickness: 0.3 mm, permittivity: 3.2}, near: 1 kohm, far: 100 ohm}
      return: {<<: *wire, near: 1 ohm, far: 1 ohm}
      switch: {<<: *wire, near: 10 kohm, far: 20 pF}
      supply: {<<: *wire, awg: 18, near: 2 ohm, far: 50 ohm}

environments:
  chamber: {type: reverberation, field: 10 V/m, stirrer_positions: 12}
  hall: {type: turntable, field: 10 V/m, directions: 4, planes: 1, orientations: 100}

outputs:
  # The mean over the trials is the chance that a random harness fails a random test.
  in_chamber: &chance
    type: coupling
    title: The chance of a failure in the chamber
    line: loom
    wire: sensor
    at: near
    environment: chamber
    quantity: voltage
    threshold: 0.5 V
    values: [failure_probability]
    spread: [mean, p5, p95]
  in_hall: {<<: *chance, title: The chance of a failure in the hall, environment: hall}
  harsher:
    type: comparison
    title: Is the chamber test harsher?
    line: loom
    wire: sensor
    at: near
    deterministic: hall
    chamber: chamber
    reference: ideal
    values: [p50, chamber_harsher]
    unit: dB
