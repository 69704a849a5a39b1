# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: "Chapter 5: the experiment's distributions and lengths"
description: Figures 5.11c, 5.12d, 5.13d and 5.14 of the dissertation, with a simulation where it has its measurement.

parameters:
  length: {from: 10 cm, to: 160 cm, step: 0.5 cm}

frequency: [291 MHz, 368 MHz]

lines:
  wire: &wire {type: wire_over_ground, length: $length, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 50 ohm}
  longest: {<<: *wire, length: 153.4 cm}

environments:
  laws: &chamber {type: reverberation, field: 60 V/m, stirrer_positions: 36}
  simulation: {<<: *chamber, monte_carlo: {redraw: true}}

outputs:
  fig_5_11_c: &distribution
    type: distribution
    title: "Fig. 5.11c: the real part is normal"
    line: longest
    at: near
    environment: simulation
    quantity: voltage
    of: real
    relative: true
    trials: 100
    values: [cdf, simulated_cdf]
  fig_5_12_d: {<<: *distribution, title: "Fig. 5.12d: the magnitude is Rayleigh", of: single}
  fig_5_13_d: {<<: *distribution, title: "Fig. 5.13d: the square is exponential", of: single, quantity: voltage_squared}
  fig_5_14:
    type: coupling
    title: "Fig. 5.14: the mean magnitude over the length"
    line: wire
    environment: laws
    quantity: voltage
    at: near
    values: [mean]
