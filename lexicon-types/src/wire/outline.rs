//! The derived types inside a type, as a constant tree.
//!
//! Types can have cycles and constants cannot, so the tree is unrolled to a fixed depth and cut there.
//! The depth is itself a type: `Above<Above<Cut>>` is two levels.

use std::marker::PhantomData;

use super::ty::{Definition, Type};

/// A derived type, with an outline for each of its members. An array or an option has the outline of its contents.
pub struct Outline {
    /// `None` for a type that is not derived, or that lies past the cut.
    pub definition: Option<&'static Definition>,
    /// An outline for each member. A named newtype has one, for its contents.
    pub children: &'static [&'static Outline],
    /// For a type from `lexicon!`, the types that the `external` option of its call names.
    pub externals: &'static [External],
}

/// A type that `lexicon!` takes from another module for one def.
pub struct External {
    /// The def's id.
    pub id: &'static str,
    /// The type.
    pub ty: Type,
    /// The type's outline.
    pub outline: &'static Outline,
}

impl Outline {
    pub(crate) const OPAQUE: &Outline =
        &Outline { definition: None, children: &[], externals: &[] };
}

/// Carries an outline.
pub trait Outlined {
    /// The outline.
    const OUTLINE: &'static Outline;
}

/// The outline of a type with nothing derived to show.
pub struct Opaque;

impl Outlined for Opaque {
    const OUTLINE: &'static Outline = Outline::OPAQUE;
}

/// How many more levels to unroll.
pub trait Depth {
    /// The depth that has one level fewer.
    type Less: Depth;

    /// `O` itself, or at the cut [`Opaque`]. That is what ends the unrolling: the compiler never looks
    /// at an `O` that is not kept.
    type Keep<O: Outlined>: Outlined;
}

pub struct Cut;

impl Depth for Cut {
    type Less = Cut;
    type Keep<O: Outlined> = Opaque;
}

pub struct Above<D>(PhantomData<D>);

impl<D: Depth> Depth for Above<D> {
    type Less = D;
    type Keep<O: Outlined> = O;
}

type FourAbove<D> = Above<Above<Above<Above<D>>>>;

/// Twelve levels. The compiler's own recursion limit allows not many more.
pub type Full = FourAbove<FourAbove<FourAbove<Cut>>>;
