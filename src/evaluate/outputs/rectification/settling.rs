//! Switches a carrier on and marches through time until the loads have settled.
//!
//! This finds a steady state that lies too far from every guess for Newton's method. Where the circuit has none with the
//! period of the carrier, it shows what happens instead.

use std::f64::consts::{PI, TAU};
use std::sync::atomic::AtomicBool;

use crate::evaluate::control::{RunError, check_stop};
use crate::evaluate::outputs::transient::{CableInTime, Pace};
use crate::numerics::complex::{Complex, cis};
use crate::numerics::fourier::spectrum_of;
use crate::physics::nonlinear::LoadNetwork;
use crate::physics::transient::March;

/// The first march, one for a capacitor that charges slowly, and one for a line that rings far above the carrier.
pub const FIRST_PACE: Pace = Pace { steps: 256, periods: 512 };
const LONG_PACE: Pace = Pace { steps: 256, periods: 4096 };
const FINE_PACE: Pace = Pace { steps: 2048, periods: 256 };

/// The carrier rises over so many periods, and so many of the last ones are kept.
const RISING_PERIODS: usize = 16;
const KEPT_PERIODS: usize = 32;

/// Changes from one period to the next, as rms values over that of the period. The march ends at the first. Below the
/// second, what is left is the slow charging of a capacitor and no other rhythm than the carrier's. Below the third, it
/// may still get there.
const SETTLED: f64 = 1e-4;
const PERIODIC: f64 = 3e-3;
const CALM: f64 = 0.1;

pub struct Settled {
    /// The largest change among its last periods.
    change: f64,
    /// Each junction's voltage over the last period, counted from the operating point.
    pub voltages: Vec<Vec<f64>>,
    /// For each of the last periods and each port of a nonlinear load, the peak phasors of its emf from DC up.
    pub emfs: Vec<Vec<Vec<Complex>>>,
}

impl Settled {
    pub fn is_periodic(&self) -> bool {
        self.change < PERIODIC
    }

    /// The march that could come nearer to a steady state than this first one, if any could.
    pub fn better_pace(&self) -> Option<Pace> {
        if self.change < SETTLED { Some(FINE_PACE) } else { (self.change < CALM).then_some(LONG_PACE) }
    }
}

/// `driven` holds the peak phasor of the current at each port of the `network`, which has only the nonlinear loads.
/// `None` if the march breaks down.
pub fn settle(
    cable: &CableInTime,
    network: &LoadNetwork,
    driven: &[Complex],
    frequency: f64,
    Pace { steps, periods }: Pace,
    stop: &AtomicBool,
) -> Result<Option<Settled>, RunError> {
    // The cable in time has more ports. The junctions are the same, so they tell which of those are the nonlinear loads.
    let in_time = &cable.ported.network;
    let mut ports: Vec<(usize, usize)> =
        network.junctions.iter().zip(&in_time.junctions).map(|(own, other)| (own.load, other.load)).collect();
    ports.dedup();
    let mut currents = vec![Complex::ZERO; in_time.port_count()];
    ports.iter().for_each(|&(own, other)| currents[other] = driven[own]);

    let step = 1.0 / (frequency * steps as f64);
    let Some(mut march) = March::new(in_time, &cable.admittances, step, periods * steps) else {
        return Ok(None);
    };
    let carrier: Vec<Complex> = (0..steps).map(|now| cis(TAU * now as f64 / steps as f64)).collect();
    let mut voltages = vec![vec![0.0; steps]; network.junctions.len()];
    let mut changes = Vec::new();
    let latest_change = |changes: &[f64]| changes.iter().rev().take(KEPT_PERIODS).copied().fold(0.0, f64::max);
    for period in 0..periods {
        check_stop(stop)?;
        for (instant, phasor) in carrier.iter().enumerate() {
            let envelope = envelope(period as f64 + instant as f64 / steps as f64);
            if march.advance(currents.iter().map(|current| envelope * (current * phasor).re)).is_err() {
                return Ok(None);
            }
            for ((period, voltage), junction) in
                voltages.iter_mut().zip(march.junctions.voltages()).zip(&network.junctions)
            {
                period[instant] = voltage - junction.device.rest;
            }
        }
        if period > 0 {
            changes.push(ports.iter().map(|&(_, port)| last_change(&march.emfs()[port], steps)).fold(0.0, f64::max));
        }
        if period > RISING_PERIODS + KEPT_PERIODS && latest_change(&changes) < SETTLED {
            break;
        }
    }
    if !march.emfs().iter().flatten().all(|emf| emf.abs() < 1e100) {
        return Ok(None);
    }

    let of_period = |age: usize| {
        let period_of = |port: usize| march.emfs()[port].rchunks(steps).nth(age).unwrap_or_default();
        ports.iter().map(|&(_, port)| phasors_of(period_of(port))).collect()
    };
    let emfs = (0..KEPT_PERIODS).map(of_period).collect();
    Ok(Some(Settled { change: latest_change(&changes), voltages, emfs }))
}

/// From 0 to 1 without a corner, which would set the line ringing.
fn envelope(periods: f64) -> f64 {
    let share = periods / RISING_PERIODS as f64;
    if share < 1.0 { (1.0 - libm::cos(PI * share)) / 2.0 } else { 1.0 }
}

/// How much the last period of a signal differs from the one before it.
fn last_change(signal: &[f64], steps: usize) -> f64 {
    let (before, last) = signal[signal.len() - 2 * steps..].split_at(steps);
    let change: f64 = before.iter().zip(last).map(|(before, last)| (last - before) * (last - before)).sum();
    if change == 0.0 { 0.0 } else { (change / last.iter().map(|value| value * value).sum::<f64>()).sqrt() }
}

/// The peak phasors of one period, from DC up.
fn phasors_of(period: &[f64]) -> Vec<Complex> {
    let harmonics = period.len() / 2;
    let mut phasors: Vec<Complex> = spectrum_of(period)[..harmonics].iter().map(|bin| bin / harmonics as f64).collect();
    phasors[0] /= 2.0;
    phasors
}
