version: 1
frequency: [30 MHz, 120 MHz, 260 MHz, 410 MHz, 570 MHz, 740 MHz, 920 MHz]
lines:
  line:
    type: routed
    wires:
      w0: {path: [[0.000, 0.000, 0.000], [0.000, 0.000, 0.078], [0.118, -0.028, 0.042], [0.380, 0.071, 0.048], [0.380, 0.071, 0.000]], radius: 0.71 mm, conductivity: perfect, near: 10 ohm, far: 30+80j ohm}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 60 deg, phi: 220 deg, alpha: 163 deg}
outputs:
  out: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [phase]}
