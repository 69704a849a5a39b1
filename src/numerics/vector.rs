//! Vectors in space.

/// Three Cartesian components.
pub type Vector = [f64; 3];

/// a · b.
pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// a × b.
pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// a + factor·b.
pub fn step(a: Vector, factor: f64, b: Vector) -> Vector {
    std::array::from_fn(|axis| a[axis] + factor * b[axis])
}

/// a − b.
pub fn minus(a: Vector, b: Vector) -> Vector {
    step(a, -1.0, b)
}

/// factor·a.
pub fn scaled(a: Vector, factor: f64) -> Vector {
    a.map(|component| component * factor)
}

/// |a|.
pub fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// The shortest distance between two straight pieces, each given by its two distinct ends.
pub fn distance_between(first: [Vector; 2], second: [Vector; 2]) -> f64 {
    // The pieces are first[0] + s·u and second[0] + t·v for s and t in [0, 1]. The s at which their endless lines are
    // closest is clamped to the piece, and then t and s are each projected once more.
    let u = minus(first[1], first[0]);
    let v = minus(second[1], second[0]);
    let offset = minus(first[0], second[0]);
    let uu = dot(u, u);
    let uv = dot(u, v);
    let vv = dot(v, v);
    let skew = uu * vv - uv * uv;
    let is_skew = skew > 1e-14 * uu * vv;
    let nearest_on_lines = if is_skew { (uv * dot(v, offset) - vv * dot(u, offset)) / skew } else { 0.0 };
    let t = ((uv * nearest_on_lines.clamp(0.0, 1.0) + dot(v, offset)) / vv).clamp(0.0, 1.0);
    let s = ((uv * t - dot(u, offset)) / uu).clamp(0.0, 1.0);
    length(step(step(offset, s, u), -t, v))
}
