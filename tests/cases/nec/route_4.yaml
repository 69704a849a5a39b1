version: 1
frequency: [30 MHz, 120 MHz, 260 MHz, 410 MHz, 570 MHz, 740 MHz, 920 MHz]
lines:
  line:
    type: routed
    wires:
      w0: {path: [[0.000, 0.000, 0.000], [0.000, 0.000, 0.042], [0.244, -0.004, 0.036], [0.348, 0.010, 0.050], [0.348, 0.010, 0.000]], radius: 0.68 mm, conductivity: stainless_steel, near: 10 ohm, far: 50 ohm}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 90 deg, phi: 88 deg, alpha: 27 deg}
outputs:
  out: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [phase]}
