# An emcouple scenario. `emcouple run` with this file's name writes its report, and
# `emcouple watch` shows the report in a browser and rebuilds it on every save.
# `emcouple schema` prints a JSON schema that gives your editor completion and help.
version: 1
title: Sensor cable in the chamber

# Named values, lists or ranges. `$length` below stands for each of these in turn.
parameters:
  length: [50 cm, 1 m, 1.5 m]

# A value, a list, or a range by `step` or by `points`. `step: 1 %` multiplies.
frequency: {from: 200 MHz, to: 1 GHz, step: 1 MHz}

# Loads: 50 ohm, 50+25j ohm, 100 pF, open, short, matched, {series: [...]}, {touchstone: FILE}, ...
terminations:
  receiver: 50 ohm

lines:
  cable:
    type: wire_over_ground # or two_wire, routed, bundle
    length: $length
    height: 32 mm
    area: 4 mm^2 # or radius, diameter, awg, impedance
    near: receiver
    far: 1 kohm

# Every field is an rms value.
environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}
  hall: {type: turntable, field: 60 V/m, orientations: 1000}

# Each output becomes a chart and a CSV table.
outputs:
  induced:
    type: coupling
    title: Voltage at the receiver
    line: cable
    environment: chamber
    quantity: voltage # or current, power, voltage_squared, current_squared
    at: near # or far, or a position such as 20 cm
    values: [mean, max] # max is the expected maximum over the stirrer positions
    limit: {of: max, upper: 4 V} # the run ends with status 1 if this is exceeded

  harsher:
    type: comparison
    title: Is the chamber test harsher than the hall test?
    line: cable
    at: near
    deterministic: hall
    chamber: chamber
    reference: ideal
    values: [p5, p50, p95]
    unit: dB
