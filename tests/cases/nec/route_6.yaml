version: 1
frequency: [30 MHz, 120 MHz, 260 MHz, 410 MHz, 570 MHz, 740 MHz, 920 MHz]
lines:
  line:
    type: routed
    wires:
      w0: {path: [[0.000, 0.000, 0.000], [0.000, 0.000, 0.070], [0.197, -0.048, 0.030], [0.430, -0.006, 0.083], [0.430, -0.006, 0.000]], radius: 0.49 mm, conductivity: perfect, near: 50 ohm, far: 300 ohm}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 70 deg, phi: 211 deg, alpha: 137 deg}
outputs:
  out: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [phase]}
