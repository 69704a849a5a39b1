# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: "Chapter 5: the computed curves of the experiment"
description: >
  Figures 5.11 to 5.13 of the dissertation. A simulation of the 36 stirrer positions stands where the dissertation has
  its measurement. The lengths are the electrical ones of Table 5.1.

parameters:
  length: [51.55 cm, 72.89 cm, 92.03 cm, 153.4 cm]

frequency: {from: 200 MHz, to: 1 GHz, step: 2 MHz}

lines:
  line: {type: wire_over_ground, length: $length, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 50 ohm}

environments:
  laws: &chamber {type: reverberation, field: 60 V/m, stirrer_positions: 36}
  simulation: {<<: *chamber, monte_carlo: {redraw: true}}

outputs:
  fig_5_11: &voltage
    type: coupling
    title: "Fig. 5.11a and b: mean and deviation of the real and the imaginary part"
    line: line
    environment: laws
    quantity: voltage
    at: near
    values: [real_mean, real_std]
    chart: {with: simulated_parts}
  fig_5_12:
    <<: *voltage
    title: "Fig. 5.12a to c: mean, deviation and maximum of the magnitude"
    values: [mean, std, max]
    chart: {with: simulated_magnitude}
  fig_5_13:
    <<: *voltage
    title: "Fig. 5.13a to c: the same of the square (its deviation equals its mean), with the mean's 5 to 95 % band"
    quantity: voltage_squared
    values: [mean, mean_p5, mean_p95, max]
    chart: {with: simulated_square, y_scale: log}
  simulated_parts: &simulated
    <<: *voltage
    title: The simulated parts
    environment: simulation
    values: [real_mean, imag_mean, real_std, imag_std]
    chart: {panels: length}
  simulated_magnitude: {<<: *simulated, title: The simulated magnitude, values: [mean, std, max]}
  simulated_square: {<<: *simulated, title: The simulated square, quantity: voltage_squared, values: [mean, max]}
