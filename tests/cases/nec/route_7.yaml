version: 1
frequency: [30 MHz, 120 MHz, 260 MHz, 410 MHz, 570 MHz, 740 MHz, 920 MHz]
lines:
  line:
    type: routed
    wires:
      w0: {path: [[0.000, 0.000, 0.000], [0.000, 0.000, 0.046], [0.179, -0.090, 0.087], [0.298, 0.017, 0.094], [0.298, 0.017, 0.000]], radius: 0.60 mm, conductivity: perfect, near: 10 ohm, far: short}
      w1: {path: [[0.000, 0.230, 0.000], [0.000, 0.230, 0.033], [0.210, 0.142, 0.070], [0.500, 0.256, 0.071], [0.500, 0.256, 0.000]], radius: 0.58 mm, conductivity: stainless_steel, near: 10 ohm, far: 30+80j ohm}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 76 deg, phi: 23 deg, alpha: 142 deg}
outputs:
  out: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [phase]}
