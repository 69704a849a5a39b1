version: 1
frequency: [30 MHz, 120 MHz, 260 MHz, 410 MHz, 570 MHz, 740 MHz, 920 MHz]
lines:
  line:
    type: routed
    wires:
      w0: {path: [[0.000, 0.000, 0.000], [0.000, 0.000, 0.072], [0.108, 0.093, 0.064], [0.392, 0.066, 0.098], [0.563, 0.078, 0.045], [0.563, 0.078, 0.000]], radius: 0.83 mm, conductivity: perfect, near: 10 ohm, far: 300 ohm}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 84 deg, phi: 272 deg, alpha: 154 deg}
outputs:
  out: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [phase]}
