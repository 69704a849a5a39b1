# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Is the chamber harsher than the hall for a bent harness?
include: laboratory.yaml

frequency: {from: 150 MHz, to: 1 GHz, step: 1.5 %}

lines:
  harness:
    type: routed
    conductivity: copper
    wires:
      signal:
        path: [[0, 0, 0], [0, 0, 5 cm], [40 cm, 0, 5 cm], [40 cm, -30 cm, 5 cm], [60 cm, -45 cm, 8 cm], [60 cm, -45 cm, 0]]
        awg: 20
        near: 50 ohm
        far: {parallel: [1 kohm, 5 pF]}
      supply:
        path: [[0, 2 cm, 0], [0, 2 cm, 5 cm], [70 cm, 2 cm, 5 cm], [70 cm, 2 cm, 0]]
        awg: 16
        near: 1 ohm
        far: 10 ohm

outputs:
  harsher:
    type: comparison
    title: The chamber against the hall
    line: harness
    wire: signal
    at: near
    deterministic: hall
    chamber: chamber
    reference: maximum
    values: [p5, p50, p95, chamber_harsher]
    unit: dB
  in_chamber:
    type: coupling
    title: The voltage in the chamber
    line: harness
    wire: signal
    environment: chamber
    quantity: voltage
    at: near
    values: [max, max_p5, max_p95]
    # One real test scatters around the expected `max`, so the limit judges what 95 tests of 100 stay below.
    limit: {of: max_p95, upper: 1.5 V}
