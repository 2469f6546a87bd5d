//! What the derive needs to know of the type of a method's parameters, body or message.

use super::RawBody;
use crate::wire::Wire;
use crate::wire::outline::{Depth, Opaque, Outlined};
use crate::wire::ty::{Kind, Type};

/// A type that has a schema, or [`RawBody`] under any name.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no Lexicon type",
    label = "not a Lexicon type",
    note = "use a struct or a union with `#[derive(Lexicon)]`, a type from `lexicon!`, or `RawBody`"
)]
pub trait Part {
    /// How it appears in a schema.
    const TYPE: Type;

    /// The encoding of a body of this type, unless its method names one.
    const ENCODING: &'static str;

    /// The derived types inside it, `D` levels down.
    type Outline<D: Depth>: Outlined;
}

#[diagnostic::do_not_recommend]
impl<T: Wire> Part for T {
    const TYPE: Type = <T as Wire>::TYPE;
    const ENCODING: &'static str = "application/json";
    type Outline<D: Depth> = <T as Wire>::Outline<D>;
}

#[diagnostic::do_not_recommend]
impl Part for RawBody {
    const TYPE: Type = Type::new(Kind::Any);
    const ENCODING: &'static str = "*/*";
    type Outline<D: Depth> = Opaque;
}
