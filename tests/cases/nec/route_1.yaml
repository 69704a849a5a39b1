version: 1
frequency: [30 MHz, 120 MHz, 260 MHz, 410 MHz, 570 MHz, 740 MHz, 920 MHz]
lines:
  line:
    type: routed
    wires:
      w0: {path: [[0.000, 0.000, 0.000], [0.000, 0.000, 0.037], [0.151, -0.001, 0.061], [0.381, 0.058, 0.037], [0.381, 0.058, 0.000]], radius: 0.73 mm, conductivity: copper, near: 10 ohm, far: 20 pF}
      w1: {path: [[0.000, 0.230, 0.000], [0.000, 0.230, 0.068], [0.189, 0.274, 0.046], [0.478, 0.310, 0.032], [0.583, 0.238, 0.096], [0.759, 0.173, 0.060], [0.759, 0.173, 0.000]], radius: 0.83 mm, conductivity: perfect, near: 10 ohm, far: 30+80j ohm}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 146 deg, phi: 283 deg, alpha: 59 deg}
outputs:
  out: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [phase]}
