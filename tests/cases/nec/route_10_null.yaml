version: 1
frequency: [920 MHz]
lines:
  line:
    {type: two_wire, model: full_wave, length: 0.6 m, spacing: 6 cm, radius: 0.5 mm, near: 150, far: 600}
environments:
  wave: {type: plane_wave, field: 1 V/m, theta: 55 deg, phi: 308 deg, alpha: 90 deg}
outputs:
  out: {type: coupling, line: line, environment: wave, quantity: voltage, at: near, values: [real, imag]}
  level: {type: coupling, line: line, environment: wave, quantity: voltage, at: near, values: [value], unit: dBuV}
  angle: {type: coupling, line: line, environment: wave, quantity: voltage, at: near, values: [phase]}
