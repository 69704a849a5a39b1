# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Where does line theory stop?
description: >
  The dissertation's 50 cm wire is computed by two kinds of line theory and in full wave. Its risers lower the resonances
  and its radiation damps them, and line theory knows neither. The sweep goes on beyond the end of line theory, so the
  warning below is expected.

parameters:
  model: [classical, finite_height, full_wave]

frequency: {from: 10 MHz, to: 2 GHz, step: 5 MHz}

lines:
  wire: {type: wire_over_ground, model: $model, length: 50 cm, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 50 ohm}

environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}
  wave: {type: plane_wave, field: 60 V/m, elevation: 30 deg, azimuth: 20 deg, polarization: vertical}

outputs:
  in_chamber:
    <<: &voltage {type: coupling, line: wire, quantity: voltage, at: near, unit: dBuV}
    title: The three models in a chamber
    environment: chamber
    values: [rms]
  under_one_wave:
    <<: *voltage
    title: The three models under one wave
    environment: wave
    values: [value]
