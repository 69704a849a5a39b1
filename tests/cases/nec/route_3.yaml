version: 1
frequency: [30 MHz, 120 MHz, 260 MHz, 410 MHz, 570 MHz, 740 MHz, 920 MHz]
lines:
  line:
    type: routed
    wires:
      w0: {path: [[0.000, 0.000, 0.000], [0.000, 0.000, 0.042], [0.126, 0.083, 0.063], [0.342, 0.021, 0.094], [0.536, 0.010, 0.043], [0.780, 0.008, 0.068], [0.780, 0.008, 0.000]], radius: 0.74 mm, conductivity: perfect, near: 50 ohm, far: 50 ohm}
      w1: {path: [[0.000, 0.230, 0.000], [0.000, 0.230, 0.073], [0.178, 0.133, 0.084], [0.310, 0.321, 0.033], [0.566, 0.295, 0.049], [0.785, 0.314, 0.057], [0.785, 0.314, 0.000]], radius: 0.86 mm, conductivity: stainless_steel, near: 50 ohm, far: 20 pF}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 133 deg, phi: 68 deg, alpha: 93 deg}
outputs:
  out: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [phase]}
