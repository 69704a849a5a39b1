# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Which pin of a branched harness suffers most, and at which test site?
description: Four wires leave a control unit together, and part at a fork for a sensor and a lamp.

frequency: {from: 200 MHz, to: 3.2 GHz, step: 1 %}

lines:
  harness:
    type: bundle
    # Line theory ends where the harness is a sixth of a wavelength high, far below the top of this band.
    model: full_wave
    height: 25 mm
    conductivity: copper
    # Each point is [along, left]. The lamp has a height of its own, so its branch climbs.
    points:
      ecu: [0, 0]
      fork: [70 cm, 0]
      sensor: [1.1 m, 35 cm]
      lamp: [1.2 m, -30 cm, 35 mm]
    route: [ecu, fork, sensor]
    # No wire has an offset, so those on each stretch are packed closely.
    wires:
      signal:
        area: 0.35 mm^2
        insulation: &pvc {thickness: 0.3 mm, permittivity: 3.2, loss_tangent: 0.02}
        near: {parallel: [10 kohm, 22 pF]}
        far: open
      sensor_ground: {area: 0.35 mm^2, insulation: *pvc, near: 1 ohm, far: 5 pF}
      lamp_supply: {area: 1 mm^2, insulation: *pvc, route: [ecu, fork, lamp], near: {series: [1 ohm, 20 nH]}, far: 7 ohm}
      switch: {area: 0.35 mm^2, insulation: *pvc, route: [ecu, fork, lamp], near: 1 kohm, far: 100 ohm}
    circuit:
      # The sensor has no ground of its own: it lies between its two wires.
      - {between: [signal.far, sensor_ground.far], load: 330 ohm}

environments:
  hall: {type: turntable, field: 10 V/m, orientations: 1000}
  chamber: {type: reverberation, field: 10 V/m, level: max_component, stirrer_positions: 36}

outputs:
  in_chamber:
    type: coupling
    title: The largest voltage at each pin of the control unit in the chamber
    line: harness
    wire: all
    at: near
    environment: chamber
    quantity: voltage
    values: [max]
    unit: dBuV
  in_hall:
    type: coupling
    title: The same in the hall, for the median orientation
    line: harness
    wire: all
    at: near
    environment: hall
    quantity: voltage
    values: [p50]
    unit: dBuV
  harsher:
    type: comparison
    title: Is the chamber test harsher?
    line: harness
    wire: all
    at: near
    deterministic: hall
    chamber: chamber
    reference: maximum
    values: [p50, chamber_harsher]
    unit: dB
  bulk_current:
    type: coupling
    title: What a current probe around the trunk reads in the chamber
    line: harness
    wires: all
    mode: common
    at: 5 cm
    environment: chamber
    quantity: current
    values: [mean, max]
    unit: dBuA
