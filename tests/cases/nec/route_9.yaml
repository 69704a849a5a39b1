version: 1
frequency: [30 MHz, 120 MHz, 260 MHz, 410 MHz, 570 MHz, 740 MHz, 920 MHz]
lines:
  line:
    type: routed
    wires:
      w0: {path: [[0.000, 0.000, 0.000], [0.000, 0.000, 0.053], [0.153, -0.063, 0.077], [0.321, -0.007, 0.072], [0.488, 0.087, 0.079], [0.488, 0.087, 0.000]], radius: 0.79 mm, conductivity: perfect, near: 150 ohm, far: 20 pF}
      w1: {path: [[0.000, 0.230, 0.000], [0.000, 0.230, 0.053], [0.185, 0.164, 0.034], [0.311, 0.304, 0.099], [0.424, 0.268, 0.085], [0.701, 0.314, 0.044], [0.701, 0.314, 0.000]], radius: 0.84 mm, conductivity: perfect, near: 10 ohm, far: 20 pF}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 73 deg, phi: 203 deg, alpha: 71 deg}
outputs:
  out: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, wire: w0, environment: wave, quantity: voltage, at: near, values: [phase]}
