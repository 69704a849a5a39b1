//! A bundle as a scenario spells it.

use super::amount::{AnyQuantity, Factor, Fraction, Length};
use super::circuit::CircuitPart;
use super::conductor::{Conductivity, ConductorSize};
use super::named::{ByName, Example};
use super::shield::ShieldKeys;
use super::termination::Load;
use crate::scenario::syntax::{At, KeyPlaces, Node, Read, Reader, Text, keys, keywords, read_items, schema};

keys! {
    pub struct BundleKeys {
        /// Wires and groups of wires by name. No name may be used twice in the bundle.
        wires: ByName<MemberKeys>,
        /// The length of one straight run, instead of `points`.
        length: Option<Length>,
        /// The height of the bundle's axis, wherever a point has none of its own.
        height: Option<Length>,
        /// The corners, forks and ends by name, each as [along, left] or [along, left, up].
        points: Option<ByName<RoutePoint>>,
        /// The names of the points that a wire without a `route` passes; all points in order unless given.
        route: Option<RouteKeys>,
        /// The conductivity or metal of the wires that give none. They are perfect conductors unless it is given.
        conductivity: Option<Conductivity>,
        /// Loads between any two nodes, and Touchstone networks between several.
        circuit: Option<Vec<CircuitPart>>,
        /// Gives each trial another hand-laid harness.
        lay: Option<DrawnLay>,
        /// How the coupling is computed; `line_theory` unless given.
        model: Option<BundleModel>,
        /// In full wave: how many times finer the segments are than those chosen; from 0.5 to 16.
        refine: Option<Factor>,
    }
}

impl BundleKeys {
    pub fn is_full_wave(&self) -> bool {
        self.model == Some(BundleModel::FullWave)
    }
}

keywords! {
    pub enum BundleModel {
        /// Multiconductor line theory, without the risers' length and without radiation.
        LineTheory = "line_theory",
        /// Line theory between the wires, and the method of moments for the sum of their currents.
        FullWave = "full_wave",
    }
}

keys! {
    pub struct LayKeys {
        /// Neighbours change places so that after about this length a place is forgotten.
        mixing_length: Option<Length>,
        /// The standard deviation of the axis, in height and sideways.
        wander: Option<Length<true>>,
        /// The longest piece that counts as uniform; a quarter of the `mixing_length` unless given.
        step: Option<Length>,
    }
}

#[derive(Clone)]
pub struct DrawnLay {
    pub keys: LayKeys,
    /// The seed of this trial's lay; `None` for the nominal harness.
    pub seed: Option<[u8; 32]>,
}

impl Read for DrawnLay {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let keys = LayKeys::read(node, reader)?;
        if !reader.has_trials() {
            let hint = "add them at the top, like `trials: {count: 200}`";
            return reader.refuse(node.span, "a `lay` is random, but the scenario has no `trials`", hint);
        }
        // No parameter can have this name. All bundles share it, so that variants of one harness are laid alike.
        Some(Self { keys, seed: reader.random_seed("the lay") })
    }
}

schema!(DrawnLay => LayKeys);

pub type RouteKeys = Vec<At<Text>>;

keys! {
    pub struct PlacementKeys {
        /// [left, up] against the axis of what holds it, seen along its route. Where no sibling has one, they are packed.
        offset: Option<Offset>,
        /// The names of the points that it passes, from its near end to its far end.
        route: Option<RouteKeys>,
    }
}

keys! {
    /// One wire.
    pub struct BundleWireKeys [size: ConductorSize, placement: PlacementKeys] {
        /// The load from its first point to the ground.
        near: Load,
        /// The load from its last point to the ground.
        far: Load,
        /// Its coat. It is bare unless this is given.
        insulation: Option<CoatKeys>,
        /// Its conductivity, or a metal's name.
        conductivity: Option<Conductivity>,
    }
}

keys! {
    /// Wires that share a route and stay together.
    pub struct GroupKeys [placement: PlacementKeys] {
        /// Its wires, or further groups, by name.
        wires: ByName<MemberKeys>,
        /// The length of one full turn, or `none`. The members turn from left towards up.
        twist: Option<Twist>,
        /// A shield around its members. The group is then a conductor itself, under its own name.
        shield: Option<ShieldKeys>,
        /// The shield's load at its first point: `short` for a bond all round, an inductance for a pigtail, or `open`.
        near: Option<Load>,
        /// The shield's load at its last point.
        far: Option<Load>,
        /// The shield's jacket.
        insulation: Option<CoatKeys>,
    }
}

keys! {
    pub struct CoatKeys {
        /// The coat's thickness.
        thickness: Length,
        /// The coat's relative permittivity.
        permittivity: Factor,
        /// The coat's tan δ; 0 unless given.
        loss_tangent: Option<Fraction>,
    }
}

#[derive(Clone)]
pub enum MemberKeys {
    Wire(Box<BundleWireKeys>),
    Group(Box<GroupKeys>),
}

impl MemberKeys {
    pub fn placement(&self) -> &PlacementKeys {
        match self {
            Self::Wire(keys) => &keys.placement,
            Self::Group(keys) => &keys.placement,
        }
    }

    pub fn places(&self) -> &KeyPlaces {
        match self {
            Self::Wire(keys) => &keys.places,
            Self::Group(keys) => &keys.places,
        }
    }

    pub fn shield(&self) -> Option<&ShieldKeys> {
        if let Self::Group(keys) = self { keys.shield.as_ref() } else { None }
    }

    pub fn is_conductor(&self) -> bool {
        matches!(self, Self::Wire(_)) || self.shield().is_some()
    }

    /// The near and the far load, if it is a conductor.
    pub fn loads(&self) -> Option<[&Load; 2]> {
        match self {
            Self::Wire(keys) => Some([&keys.near, &keys.far]),
            Self::Group(keys) => keys.shield.as_ref().and(Some([keys.near.as_ref()?, keys.far.as_ref()?])),
        }
    }
}

impl Read for MemberKeys {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if ["wires", "twist", "shield"].iter().any(|key| node.get(key).is_some()) {
            GroupKeys::read(node, reader).map(|keys| Self::Group(keys.into()))
        } else {
            BundleWireKeys::read(node, reader).map(|keys| Self::Wire(keys.into()))
        }
    }
}

schema!(MemberKeys => BundleWireKeys | GroupKeys);

impl Example for MemberKeys {
    const PLURAL: &str = "wires";
    const ENTRY: &str = "signal: {awg: 20, near: 50 ohm, far: 1 kohm}";
}

/// `none` lets a parameter switch the twist off.
#[derive(Clone, Copy)]
pub struct Twist(pub Option<Length>);

impl Read for Twist {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.scalar().is_some_and(|text| text.trim().eq_ignore_ascii_case("none")) {
            return Some(Self(None));
        }
        Length::read(node, reader).map(|length| Self(Some(length)))
    }
}

schema!(Twist => AnyQuantity | NoTwist);

struct NoTwist;

schema!(NoTwist => { "const": "none" });

#[derive(Clone)]
pub struct RoutePoint {
    pub along: Length<true>,
    pub left: Length<true>,
    pub up: Option<Length<true>>,
}

impl Read for RoutePoint {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match read_items(node, reader)?[..] {
            [along, left] => Some(Self { along, left, up: None }),
            [along, left, up] => Some(Self { along, left, up: Some(up) }),
            _ => {
                let hint = "write it as [along, left] or [along, left, up], like `[90 cm, 0]`";
                reader.refuse(node.span, "a point needs two or three coordinates", hint)
            }
        }
    }
}

schema!(RoutePoint => [AnyQuantity; 2] | [AnyQuantity; 3]);

impl Example for RoutePoint {
    const PLURAL: &str = "points";
    const ENTRY: &str = "ecu: [0, 0]";
}

#[derive(Clone, Copy)]
pub struct Offset {
    pub left: Length<true>,
    pub up: Length<true>,
}

impl Read for Offset {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match read_items(node, reader)?[..] {
            [left, up] => Some(Self { left, up }),
            _ => {
                reader.refuse(node.span, "an offset needs two coordinates", "write it as [left, up], like `[1 mm, 0]`")
            }
        }
    }
}

schema!(Offset => [AnyQuantity; 2]);
