# yaml-language-server: $schema=../../schemas/scenario.schema.json
version: 1
title: Which cable length is worst in my band?
description: >
  Between a low and a high load, a wire resonates where it is an odd number of quarter waves long. Without losses all
  these resonances are equally high, so many lengths are as bad as the one that is marked. The envelope shows the
  lengths between them, which have no resonance in the band.

parameters:
  length: {from: 10 cm, to: 2 m, step: 1 cm}

frequency: {from: 380 MHz, to: 470 MHz, step: 1 MHz}

lines:
  cable: {type: wire_over_ground, length: $length, height: 2 cm, awg: 20, near: 50 ohm, far: 10 kohm}

environments:
  worst: {type: worst_case, field: 30 V/m}

outputs:
  voltage:
    type: coupling
    title: Worst-case voltage at the 50 Ω input
    line: cable
    environment: worst
    quantity: voltage
    at: near
    values: [value]
    chart: {x: length, y: frequency}
    envelope: {over: frequency}
