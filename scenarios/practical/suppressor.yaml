# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Which suppressor holds a 24 V input under the early-time pulse?
description: |
  A supply wire runs 3 m over a chassis, and the early-time pulse of 50 kV/m comes down on it. The input behind it
  survives 60 V for some nanoseconds. Three parts could protect it: a suppressor diode, the same diode on long leads,
  and a varistor. Their values are typical, not those of any product.

  The diode on short leads keeps the limit. Leads of 15 nH add their own voltage while the current rises, and the
  varistor clamps at a higher voltage to begin with. So the limit is set on the first part alone.

parameters:
  part:
    - label: diode
      load: suppressor
    - label: diode on long leads
      load: {series: [15 nH, suppressor]}
    - label: varistor
      load: {parallel: [500 pF, {series: [0.3 ohm, {varistor: {voltage: 47 V, current: 1 mA, exponent: 25}}]}]}
  azimuth: {from: 0 deg, to: 180 deg, step: 10 deg}

terminations:
  supply: {series: [1 ohm, {bias: 24 V}]}
  suppressor:
    diode: {breakdown: 33 V, resistance: 0.5 ohm, capacitance: 400 pF, emission: 1.2, reversed: true}

lines:
  compared:
    <<: &wire {type: wire_over_ground, length: 3 m, height: 50 mm, awg: 20, model: finite_height, near: supply}
    far: {parallel: [2.4 kohm, $part.load]}
  chosen:
    <<: *wire
    far: {parallel: [2.4 kohm, suppressor]}

environments:
  pulse: {type: plane_wave, field: 50 kV/m, elevation: 20 deg, azimuth: 30 deg, polarization: vertical}
  any_side: {type: plane_wave, field: 50 kV/m, elevation: 20 deg, azimuth: $azimuth, polarization: vertical}

outputs:
  input:
    title: Voltage at the input
    <<: &observed {type: transient, at: far, quantity: voltage, waveform: hemp_e1}
    line: compared
    environment: pulse
    time: {to: 120 ns, step: 0.25 ns}
    values: [value]

  stress:
    title: Highest voltage and absorbed energy, for a pulse from any side
    <<: *observed
    line: compared
    environment: any_side
    time: {from: -15 ns, to: 300 ns}
    values: [max, energy]

  chosen:
    title: The diode on short leads against the input's limits
    <<: *observed
    line: chosen
    environment: any_side
    time: {from: -15 ns, to: 300 ns}
    values: [max, min]
    limit: {of: max, upper: 60 V}
