//! Collects the currents of a driven network into radiators.

use std::sync::LazyLock;

use super::filaments::StraightFilaments;
use super::helices::{HelixMemo, TwistedFilaments};
use super::radiator::{Filament, Radiator};
use crate::numerics::complex::Complex;
use crate::numerics::matrix::Matrix;
use crate::numerics::quadrature::gauss_legendre;
use crate::numerics::vector::{Vector, length, minus, step};
use crate::physics::bundle::layout::{Layout, Leg, Riser};
use crate::physics::bundle::network::{DrivenNetwork, Piece, Tap};
use crate::physics::receiving::wave::foot_of;

const QUADRATURE_TOLERANCE: f64 = 1e-9;
const INTERPOLATION_TOLERANCE: f64 = 1e-7;
const MOST_NODES: usize = 32;

/// So many risers and steps make one radiator, whose phases then stay in the processor's first cache.
const LINKS_PER_RADIATOR: usize = 64;

/// `risers` are those that the network has as lines. Without them each end has a riser with a uniform current.
pub fn radiators(layout: &Layout, risers: &[Riser], driven: &DrivenNetwork, memo: &HelixMemo) -> Vec<Radiator> {
    let mut radiators = Vec::new();
    for stretch in 0..layout.stretches.len() {
        radiators.extend(of_stretch(layout, driven, stretch, memo));
    }
    for (riser, pieces) in risers.iter().zip(&driven.network.pieces[layout.stretches.len()..]) {
        radiators.push(of_riser(riser, &pieces[0], driven));
    }
    let mut links = risers_and_steps(layout, risers);
    links.extend(voltmeter_leads(layout, driven));
    for chunk in links.chunks(LINKS_PER_RADIATOR) {
        let weights =
            Matrix::from_fn(chunk.len(), driven.probes.len(), |link, probe| chunk[link].current(driven, probe));
        let filaments = chunk.iter().map(|link| link.filament).collect();
        let mut radiator = Radiator::new(filaments, [0.0; 3], Vec::new(), driven.probes.len());
        radiator.set_all_weights(0, &weights, 1.0);
        radiators.push(radiator);
    }
    radiators
}

/// A Gauss–Legendre rule with an even number of nodes.
struct PanelRule {
    nodes: Vec<f64>,
    weights: Vec<f64>,
}

impl PanelRule {
    /// Current times field turns by up to b radians over half a panel. n nodes interpolate that within 2(b/2)ⁿ/n!,
    /// which a helix needs, and integrate it as well as 2n nodes would interpolate it.
    fn for_piece(piece: &Piece, wavenumber: f64, has_helices: bool) -> &'static Self {
        static RULES: LazyLock<Vec<PanelRule>> = LazyLock::new(|| {
            let rule = |pairs: usize| {
                let (nodes, weights) = gauss_legendre(2 * pairs).into_iter().unzip();
                PanelRule { nodes, weights }
            };
            (1..=MOST_NODES / 2).map(rule).collect()
        });
        let radians = (piece.propagation.largest_gamma + wavenumber) * piece.propagation.panel_length / 2.0;
        let error = |order: usize| (1..=order).fold(2.0, |error, n| error * radians / (2 * n) as f64);
        let is_enough = |rule: &&Self| match has_helices {
            true => rule.nodes.len() > 2 && error(rule.nodes.len()) < INTERPOLATION_TOLERANCE,
            false => error(2 * rule.nodes.len()) < QUADRATURE_TOLERANCE,
        };
        RULES.iter().find(is_enough).unwrap_or(&RULES[RULES.len() - 1])
    }

    /// Those of its nodes on all panels of a `piece`.
    fn distances(&self, piece: &Piece) -> impl Iterator<Item = f64> {
        let panels = 0..piece.propagation.sections * piece.propagation.panels_per_section;
        let distance =
            |panel: usize, node: f64| piece.from + piece.propagation.panel_length * (panel as f64 + (1.0 + node) / 2.0);
        panels.flat_map(move |panel| self.nodes.iter().map(move |&node| distance(panel, node)))
    }

    /// The length that the `node` with this number in a `piece` stands for.
    fn length_at(&self, piece: &Piece, node: usize) -> f64 {
        piece.propagation.panel_length / 2.0 * self.weights[node % self.nodes.len()]
    }
}

fn of_stretch(layout: &Layout, driven: &DrivenNetwork, index: usize, memo: &HelixMemo) -> Vec<Radiator> {
    let wavenumber = driven.network.setup.radians_per_metre;
    let stretch = &layout.stretches[index];
    let straight = StraightFilaments::new(stretch, wavenumber);
    let twisted = TwistedFilaments::new(layout, stretch, wavenumber);
    let pieces = &driven.network.pieces[index];
    let rules: Vec<_> = pieces.iter().map(|piece| PanelRule::for_piece(piece, wavenumber, twisted.is_some())).collect();
    let mut distances = Vec::new();
    let mut first_nodes = Vec::new();
    for (piece, rule) in pieces.iter().zip(&rules) {
        first_nodes.push(distances.len());
        distances.extend(rule.distances(piece));
    }
    let radiator = |filaments: &[Filament]| {
        Radiator::new(filaments.to_vec(), stretch.forward, distances.clone(), driven.probes.len())
    };
    let mut of_straight = straight.as_ref().map(|straight| radiator(&straight.filaments));
    let mut of_twisted = twisted.as_ref().map(|twisted| radiator(&twisted.filaments));
    for ((piece, rule), first_node) in pieces.iter().zip(rules).zip(first_nodes) {
        let helix_shares = twisted.as_ref().map(|twisted| twisted.shares(piece, &rule.nodes, memo));
        driven.sample(piece, &rule.nodes, |node, currents| {
            if let (Some(straight), Some(radiator)) = (&straight, &mut of_straight) {
                straight.set_weights(radiator, first_node + node, currents, rule.length_at(piece, node));
            }
            if let (Some(twisted), Some(shares), Some(radiator)) = (&twisted, &helix_shares, &mut of_twisted) {
                twisted.set_weights(radiator, [first_node, node], shares, currents);
            }
        });
    }
    of_straight.into_iter().chain(of_twisted).collect()
}

fn of_riser(riser: &Riser, piece: &Piece, driven: &DrivenNetwork) -> Radiator {
    const UP: Vector = [1.0, 0.0, 0.0];
    let rule = PanelRule::for_piece(piece, driven.network.setup.radians_per_metre, false);
    let filaments = riser.wires.iter().map(|wire| Filament::point(wire.foot, UP)).collect();
    let mut radiator = Radiator::new(filaments, UP, rule.distances(piece).collect(), driven.probes.len());
    driven.sample(piece, &rule.nodes, |node, currents| {
        radiator.set_all_weights(node, currents, rule.length_at(piece, node))
    });
    radiator
}

/// A short piece of wire that carries its emf, but has no length as a line.
struct Link {
    filament: Filament,
    carries: LinkCurrent,
}

enum LinkCurrent {
    /// That of a conductor at the point with this index on its route.
    OfJoint { conductor: usize, joint: usize },
    /// That of one probe's voltmeter.
    OfProbe { probe: usize, weight: Complex },
}

impl Link {
    fn current(&self, driven: &DrivenNetwork, probe: usize) -> Complex {
        match self.carries {
            LinkCurrent::OfJoint { conductor, joint } => driven.joint_current(conductor, joint, probe),
            LinkCurrent::OfProbe { probe: own, weight } if own == probe => weight,
            LinkCurrent::OfProbe { .. } => Complex::ZERO,
        }
    }
}

/// Each conductor's way to its two feet, or to the tops of its `risers`, and the sideways steps that it makes at corners.
fn risers_and_steps(layout: &Layout, risers: &[Riser]) -> Vec<Link> {
    let mut tops = vec![None; 2 * layout.routes.len()];
    for riser in risers {
        riser.wires.iter().for_each(|wire| tops[wire.end.number()] = Some(riser.top_of(wire)));
    }
    let mut links = Vec::with_capacity(2 * layout.routes.len());
    for (conductor, legs) in layout.routes.iter().enumerate() {
        let mut add = |joint: usize, from: Vector, to: Vector| {
            // A wire that goes straight on steps only by rounding.
            if length(minus(to, from)) > 1e-13 {
                links.push(Link {
                    filament: Filament::between(from, to),
                    carries: LinkCurrent::OfJoint { conductor, joint },
                });
            }
        };
        let mut reached = tops[2 * conductor].unwrap_or(foot_of(layout.ends_of(legs[0])[0]));
        for (joint, &leg) in legs.iter().enumerate() {
            let [entry, exit] = layout.ends_of(leg);
            add(joint, reached, entry);
            reached = exit;
        }
        add(legs.len(), reached, tops[2 * conductor + 1].unwrap_or(foot_of(reached)));
    }
    links
}

/// A voltage between the ends is taken straight down to the ground, and the probe's current flows that way. Full wave
/// has only voltages between two wires, whose leads meet on the axis.
fn voltmeter_leads(layout: &Layout, driven: &DrivenNetwork) -> Vec<Link> {
    let mut links = Vec::new();
    for (probe, taps) in driven.probes.iter().enumerate() {
        for weighted in taps {
            let Tap::CutVoltage { cut, strand } = weighted.tap else { continue };
            let position = driven.network.setup.cuts[cut];
            let top = layout.point_of(Leg { stretch: position.stretch, strand }, position.distance);
            let carries = LinkCurrent::OfProbe { probe, weight: weighted.weight };
            let stretch = &layout.stretches[position.stretch];
            let on_axis =
                driven.network.setup.refinement.map(|_| step(stretch.start, position.distance, stretch.forward));
            links.push(Link { filament: Filament::between(top, on_axis.unwrap_or(foot_of(top))), carries });
        }
    }
    links
}
