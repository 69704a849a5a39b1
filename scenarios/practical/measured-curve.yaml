# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Does the prediction match the measurement?
description: The "measured" curve is simulated, by the full-wave solver. It shows what the risers do to line theory.

frequency: {from: 100 MHz, to: 1 GHz, step: 2 MHz}

lines:
  wire: {type: wire_over_ground, length: 50 cm, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 50 ohm}

environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}

outputs:
  voltage:
    type: coupling
    title: The voltage at the near end
    line: wire
    environment: chamber
    quantity: voltage
    at: near
    values: [rms]
    unit: dBuV
    measured: {table: data/simulated-voltage.csv, label: simulated measurement}
