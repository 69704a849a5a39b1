version: 1
title: A shielded pair beside a motor wire, under a clamp and in a chamber
parameters:
  pigtail: [short, 20 nH]
frequency: [1 MHz, 10 MHz, 50 MHz]
lines:
  loom:
    type: bundle
    height: 40 mm
    conductivity: copper
    points: {module: [0, 0], fork: [60 cm, 0], sensor: [1 m, 30 cm], drive: [1 m, -20 cm]}
    wires:
      motor: {area: 1 mm^2, route: [module, fork, drive], near: 2 ohm, far: 8 ohm}
      screen:
        route: [module, fork, sensor]
        twist: 30 mm
        shield: {radius: 2 mm, transfer_impedance: {resistance: 14 mohm/m, inductance: 1.1 nH/m}}
        near: short
        far: $pigtail
        wires:
          plus: &core {awg: 24, insulation: {thickness: 0.3 mm, permittivity: 2.3}, near: 60 ohm, far: 10 pF}
          minus: {<<: *core, far: 12 pF}
    circuit:
      - {between: [plus.far, minus.far], load: 120 ohm}
environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}
  clamp: {type: clamp, at: 15 cm, current: 100 mA, method: closed_loop}
outputs:
  pins:
    {type: coupling, line: loom, environment: clamp, quantity: voltage, at: far, wire: [motor, plus], values: [value],
     limit: {upper: 50 V}, difference: {against: {pigtail: short}}}
  level: {type: equivalence, line: loom, environment: clamp, reference: chamber, quantity: voltage, between: [plus.far, minus.far], values: [level]}
  crosstalk: {type: network, line: loom, ports: [motor.near, [plus.near, minus.near]], values: [magnitude]}
