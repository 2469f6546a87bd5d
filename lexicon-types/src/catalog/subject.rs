//! What `lexicon-testing` asks of a type: whether it is data or a method, which schema it stands
//! for, and which schemas it carries.

use lexicon_schema::__private::{Json, STRONG_REF, STRONG_REF_SCHEMA};
use lexicon_schema::Document;

use super::Catalog;
use crate::codec::Codec;
use crate::describe::{gather, reach};
use crate::wire::ty::Origin;
use crate::xrpc::{Method, RawBody};

/// Tells data types from methods, so that one function can take either. The macros implement it for
/// each method.
pub trait Subject {
    /// [`AsData`], [`AsCall`], [`AsSubscription`] or [`NoData`].
    type Kind;
}

/// The kind of a type that is read and written.
pub enum AsData {}

/// The kind of a query or a procedure.
pub enum AsCall {}

/// The kind of a subscription.
pub enum AsSubscription {}

/// The kind of a body that is absent, or only bytes.
pub enum NoData {}

impl<T: Codec> Subject for T {
    type Kind = AsData;
}

impl Subject for () {
    type Kind = NoData;
}

impl Subject for RawBody {
    type Kind = NoData;
}

/// Which schema a data type stands for.
pub enum SchemaLocation {
    /// The def with this id.
    Def(&'static str),
    /// A schema inside a def.
    Inline {
        /// Its document.
        nsid: &'static str,
        /// The JSON Pointer to it.
        pointer: &'static str,
    },
    /// A derived type with no id, which has these fields or variants.
    Unnamed(Vec<&'static str>),
}

/// Which schema `T` stands for.
pub fn schema_location<T: Codec>() -> SchemaLocation {
    match (T::TYPE.id, T::TYPE.origin) {
        (Some(id), _) => SchemaLocation::Def(id),
        (None, Origin::Imported(file, pointer)) => {
            SchemaLocation::Inline { nsid: file.id, pointer }
        }
        (None, _) => {
            let fields = T::SHAPE.fields.iter().map(|field| field.name);
            SchemaLocation::Unnamed(fields.chain(T::NAMES.iter().copied()).collect())
        }
    }
}

/// The id that [`own_catalog`] gives a type that is [`SchemaLocation::Unnamed`].
pub const UNNAMED: &str = "invalid.unnamed.type";

/// The documents of `T` and of the types that it reaches.
pub fn own_catalog<T: Codec>() -> Catalog {
    // A newtype with no id is its contents, which may be an array of another type.
    let ty = T::TYPE;
    let innermost = std::iter::successors(Some(&ty), |ty| ty.items).last().unwrap_or(&ty);
    let mut texts = reached_from(innermost.origin);
    if matches!(schema_location::<T>(), SchemaLocation::Unnamed(_)) {
        texts.push(gather::document_around(UNNAMED, &ty).to_string());
    }
    catalog_of(&texts)
}

/// The documents of a method and of the types that it reaches.
pub fn own_catalog_of_method<M: Method>() -> Catalog {
    catalog_of(&reached_from(M::__ORIGIN))
}

fn reached_from(origin: Origin) -> Vec<String> {
    let documents = reach::documents(origin);
    let mut texts: Vec<_> = documents.values().filter_map(|copies| merged(copies)).collect();
    if !documents.contains_key(STRONG_REF) {
        texts.push(STRONG_REF_SCHEMA.to_owned());
    }
    texts
}

fn catalog_of(texts: &[String]) -> Catalog {
    Catalog::__embedded(&texts.iter().map(String::as_str).collect::<Vec<_>>())
}

/// The text of one document with the defs of all its `copies`. A derived def has only a part of its
/// document, so the copy with the most defs, which is a whole file if there is one, goes first.
fn merged(copies: &[Document]) -> Option<String> {
    let fullest = copies.iter().rev().max_by_key(|copy| copy.defs().len())?;
    let mut json: Json = fullest.json().clone();
    for copy in copies {
        for def in copy.defs().iter().filter(|def| fullest.def(def.id.name()).is_none()) {
            let written = copy.json().pointer(&def.pointer)?.clone();
            json.pointer_mut("/defs")?.set(def.id.name(), written);
        }
    }
    Some(json.to_string())
}
