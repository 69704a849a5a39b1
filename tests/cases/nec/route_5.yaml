version: 1
frequency: [30 MHz, 120 MHz, 260 MHz, 410 MHz, 570 MHz, 740 MHz, 920 MHz]
lines:
  line:
    type: routed
    wires:
      w0: {path: [[0.000, 0.000, 0.000], [0.000, 0.000, 0.061], [0.172, 0.038, 0.089], [0.402, 0.006, 0.089], [0.657, -0.050, 0.034], [0.789, -0.026, 0.091], [0.789, -0.026, 0.000]], radius: 0.70 mm, conductivity: perfect, near: 50 ohm, far: 30+80j ohm}
      w1: {path: [[0.000, 0.230, 0.000], [0.000, 0.230, 0.031], [0.182, 0.166, 0.091], [0.360, 0.282, 0.035], [0.360, 0.282, 0.000]], radius: 0.39 mm, conductivity: copper, near: 150 ohm, far: 30+80j ohm}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 20 deg, phi: 2 deg, alpha: 53 deg}
outputs:
  out: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [phase]}
