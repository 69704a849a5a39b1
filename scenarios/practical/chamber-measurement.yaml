# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Evaluating a chamber measurement
description: >
  All data here is simulated, by scenarios/simulate/measurement.yaml: a wire of 51.55 cm in a chamber of 60 V/m.
  The evaluation should find those two numbers again.

lines:
  wire: {type: wire_over_ground, length: 51.55 cm, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 50 ohm}

outputs:
  voltage:
    type: measurement
    title: Simulated readings beside the prediction
    data: data/simulated-readings.csv
    probes: data/simulated-probes.csv
    reflection: data/simulated-reflection.s1p
    quantity: voltage
    line: wire
    at: near
    values: [predicted_mean, predicted_mean_p5, predicted_mean_p95, predicted_max, mean, max, field, uniformity]
