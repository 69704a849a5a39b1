//! The values of the independent model in `tests/bundle_references.py`.

use super::observing::{Complex, assert_phasors, phasor_output, phasors, run};

fn near_voltages(wires: &str, observed: &str) -> Vec<Complex> {
    let line = format!("{{type: bundle, length: 0.83 m, height: 40 mm, wires: {{{wires}}}}}");
    phasors(&run("400 MHz", &line, &[phasor_output("oblique", "voltage", &format!("wire: {observed}, at: near"))]), 0)
}

/// They are more than the points from which their field is interpolated.
#[test]
fn forty_wires() {
    let mut wires = Vec::new();
    for index in 0..40 {
        let offset = format!("[{} mm, {} mm]", index % 8 * 2 - 7, index / 8 * 2 - 4);
        let loads = format!("near: {} ohm, far: {} ohm", 10 + 7 * index, 900 - 20 * index);
        wires.push(format!("w{index}: {{radius: 0.25 mm, offset: {offset}, {loads}}}"));
    }
    let wanted = [
        Complex::new(5.3414774057e-6, 2.2955715625e-5),
        Complex::new(2.3703077063e-3, 1.7354677248e-3),
        Complex::new(6.3428935421e-3, 1.4291500245e-2),
    ];
    assert_phasors(&near_voltages(&wires.join(", "), "[w0, w19, w39]"), &wanted, 1e-7);
}

#[test]
fn a_twisted_pair_within_a_twisted_group() {
    let wires = "cable: {twist: 110 mm, wires: {\
            pair: {twist: 23 mm, offset: [2 mm, 0], wires: {\
                high: {radius: 0.25 mm, offset: [0.8 mm, 0], near: 50 ohm, far: 200 ohm}, \
                low: {radius: 0.25 mm, offset: [-0.8 mm, 0], near: 75 ohm, far: 30 ohm}}}, \
            third: {radius: 0.25 mm, offset: [-2 mm, 0], near: 10 ohm, far: 1 kohm}}}, \
        beside: {radius: 0.25 mm, offset: [7 mm, 1 mm], near: 300 ohm, far: 5 ohm}";
    let wanted = [
        Complex::new(0.0014915085, 0.0075489936),
        Complex::new(0.0149849557, 0.0160034037),
        Complex::new(-5.9795464055e-4, 0.0001009817),
        Complex::new(0.0105952934, 0.0582378139),
    ];
    assert_phasors(&near_voltages(wires, "all"), &wanted, 1e-7);
}
