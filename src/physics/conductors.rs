//! The sizes and metals of common conductors.

/// Typical conductivities in S/m, at 20 °C, of metals that are not magnetic.
pub const METALS: [(&str, f64); 10] = [
    ("perfect", f64::INFINITY),
    ("silver", 6.3e7),
    ("copper", 5.8e7),
    ("gold", 4.1e7),
    ("aluminium", 3.5e7),
    ("aluminum", 3.5e7),
    ("zinc", 1.69e7),
    ("brass", 1.5e7),
    ("tin", 9.17e6),
    ("stainless_steel", 1.4e6),
];

/// The radius in metres of an American wire gauge. Gauge 36 is 0.005 in across, and 4/0, which counts as −3, is 92 times that.
pub fn awg_radius(gauge: f64) -> f64 {
    0.127e-3 / 2.0 * libm::pow(92.0, (36.0 - gauge) / 39.0)
}
