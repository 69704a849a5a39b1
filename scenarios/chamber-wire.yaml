# yaml-language-server: $schema=../schemas/scenario.schema.json
version: 1
title: A wire over ground in a reverberation chamber
description: >
  The experiment of section 5.6 of Magdowski's dissertation (Magdeburg, 2012), computed: a bare 4 mm² wire 32 mm over
  ground with 50 Ω at both ends, in a chamber of 60 V/m with 36 stirrer positions. The chamber's laws stand beside a
  Monte Carlo simulation of the same 36 positions.

parameters:
  # The electrical lengths of Table 5.1.
  length: [21.45 cm, 31.45 cm, 41.55 cm, 51.55 cm, 62.15 cm, 72.89 cm, 82.74 cm,
           92.03 cm, 103.9 cm, 112.4 cm, 122.7 cm, 132.9 cm, 143.8 cm, 153.4 cm]
  chamber: [laws, simulated]

frequency: {from: 200 MHz, to: 1000 MHz, step: 1 MHz}

terminations:
  connector: 50 ohm

lines:
  wire: &wire {type: wire_over_ground, length: $length, height: 32 mm, area: 4 mm^2, near: connector, far: connector}
  longest: {<<: *wire, length: 153.4 cm}

environments:
  laws: &chamber {type: reverberation, field: 60 V/m, stirrer_positions: 36}
  simulated: {<<: *chamber, monte_carlo: {waves: 100, seed: 1}}
  as_measured: {<<: *chamber, monte_carlo: {waves: 100, seed: 1, redraw: true}}

outputs:
  expected:
    type: coupling
    title: The longest wire, by the laws and by simulation
    line: longest
    environment: laws
    quantity: voltage
    at: near
    values: [mean, mean_p5, mean_p95, max, max_p5, max_p95]
    chart: {with: simulated}

  simulated:
    type: coupling
    title: The simulation alone, with new waves at each frequency as in a measurement
    line: longest
    environment: as_measured
    quantity: voltage
    at: near
    values: [mean, max]
    unit: dBuV

  lengths:
    type: coupling
    title: The mean voltage on every length
    line: wire
    environment: $chamber
    quantity: voltage
    at: near
    values: [mean]
    chart: {panels: length}
