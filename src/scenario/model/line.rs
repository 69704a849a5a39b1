//! Lines as a scenario spells them.

use super::amount::{AnyQuantity, Factor, Fraction, Length, Resistance};
use super::bundle::{BundleKeys, CoatKeys};
use super::conductor::{Conductivity, ConductorSize};
use super::named::{ByName, Example};
use super::termination::Load;
use crate::scenario::syntax::{At, Node, Read, Reader, keys, keywords, read_items, schema, tagged};

tagged! {
    /// A cable.
    pub enum LineKeys {
        /// Two parallel wires in free space.
        TwoWire(TwoWireKeys) = "two_wire",
        /// One wire parallel to a perfect ground.
        WireOverGround(WireOverGroundKeys) = "wire_over_ground",
        /// Wires along paths over a perfect ground, solved in full wave.
        Routed(RoutedKeys) = "routed",
        /// A harness over a perfect ground: insulated wires, twisted pairs, branches and a circuit.
        Bundle(BundleKeys) = "bundle",
    }
}

keys! {
    pub struct TwoWireKeys [straight: StraightKeys] {
        /// The distance between the wires' axes.
        spacing: Length,
    }
}

keys! {
    pub struct WireOverGroundKeys [straight: StraightKeys] {
        /// The height of the wire's axis.
        height: Length,
    }
}

keys! {
    pub struct StraightKeys [size: ConductorSize] {
        /// The length, in a unit of length or in `lambda`.
        length: Length,
        /// The load at z = 0.
        near: Load,
        /// The load at the other end.
        far: Load,
        /// Zc itself, losses aside, instead of the conductor's size.
        impedance: Option<Resistance>,
        /// How the coupling is computed; `classical` unless given.
        model: Option<ModelName>,
        /// The wires' conductivity, or a metal's name. They are perfect conductors unless it is given.
        conductivity: Option<Conductivity>,
        /// The speed of the line's waves over that of light; 1 unless given.
        velocity_factor: Option<Fraction>,
        /// tan δ of the dielectric, or of the insulation if there is one; 0 unless given.
        loss_tangent: Option<Fraction>,
        /// A coat on each wire, from which the velocity factor follows.
        insulation: Option<InsulationKeys>,
        /// In full wave: how many times finer the segments are than those chosen; from 0.5 to 16.
        refine: Option<Factor>,
    }
}

keys! {
    pub struct InsulationKeys {
        /// The coat's thickness.
        thickness: Length,
        /// The coat's relative permittivity.
        permittivity: Factor,
    }
}

keys! {
    pub struct RoutedKeys {
        /// The wires by name. An output picks one with `wire`.
        wires: ByName<RoutedWireKeys>,
        /// A routed line is always solved in full wave.
        model: Option<OnlyFullWave>,
        /// The conductivity or metal of the wires that give none.
        conductivity: Option<Conductivity>,
        /// How many times finer the segments are than those chosen; from 0.5 to 16.
        refine: Option<Factor>,
    }
}

keys! {
    pub struct RoutedWireKeys [size: ConductorSize] {
        /// Points as [along, left, up], from the ground to the ground.
        path: Vec<At<PathPoint>>,
        /// The load at the path's first point.
        near: Load,
        /// The load at its last point.
        far: Load,
        /// The wire's conductivity, or a metal's name.
        conductivity: Option<Conductivity>,
        /// Its coat.
        insulation: Option<CoatKeys>,
    }
}

keywords! {
    pub enum ModelName {
        /// Line theory as in the dissertation's closed forms.
        Classical = "classical",
        /// Line theory that keeps the wave's phase across the line.
        FiniteHeight = "finite_height",
        /// The method of moments, with risers or end pieces.
        FullWave = "full_wave",
    }
}

keywords! {
    pub enum OnlyFullWave {
        /// The method of moments.
        FullWave = "full_wave",
    }
}

impl Example for RoutedWireKeys {
    const PLURAL: &str = "wires";
    const ENTRY: &str = "signal: {path: …, radius: …, near: …, far: …}";
}

#[derive(Clone)]
pub struct PathPoint(pub [Length<true>; 3]);

impl Read for PathPoint {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let Ok(coordinates) = read_items(node, reader)?.try_into() else {
            let hint = "write it as [along, left, up], like `[0.4 m, 0, 5 cm]`";
            return reader.refuse(node.span, "a point needs three coordinates", hint);
        };
        Some(Self(coordinates))
    }
}

schema!(PathPoint => [AnyQuantity; 3]);
