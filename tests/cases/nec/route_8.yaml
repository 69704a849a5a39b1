version: 1
frequency: [30 MHz, 120 MHz, 260 MHz, 410 MHz, 570 MHz, 740 MHz, 920 MHz]
lines:
  line:
    type: routed
    wires:
      w0: {path: [[0.000, 0.000, 0.000], [0.000, 0.000, 0.041], [0.125, 0.041, 0.036], [0.275, 0.100, 0.045], [0.503, -0.008, 0.062], [0.503, -0.008, 0.000]], radius: 0.93 mm, conductivity: perfect, near: 50 ohm, far: 30+80j ohm}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 123 deg, phi: 45 deg, alpha: 124 deg}
outputs:
  out: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [phase]}
