//! `$ext`, from the first draft of Lexicon: a map from NSIDs to further objects on a record.

use super::Codec;
use crate::data::{Data, Object};
use crate::describe::Lexicon;
use crate::error::{Error, ErrorKind, Result};

const EXT: &str = "$ext";
const REQUIRED: &str = "$required";
const FALLBACK: &str = "$fallback";

/// An extension that a record's reader is meant to understand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct RequiredExtension<'a> {
    /// Its key in `$ext`.
    pub id: &'a str,
    /// What to show a person if it is not understood.
    pub fallback: Option<&'a str>,
}

fn id_of<T: Codec>() -> Result<&'static str> {
    T::TYPE
        .id
        .ok_or_else(|| Error::new(ErrorKind::UnknownSchema, "an extension's type needs an id"))
}

/// The calls for extensions, which are made on a record's `extra`.
impl Object {
    /// Reads and validates the extension under `T`'s id, without its `$required` and `$fallback`.
    ///
    /// # Errors
    /// If it is there but breaks `T`'s schema.
    pub fn extension<T: Codec + Lexicon>(&self) -> Result<Option<T>> {
        let id = id_of::<T>()?;
        let Some(mut data) = self.get(EXT).and_then(|all| all.get(id)).cloned() else {
            return Ok(None);
        };
        if let Data::Object(object) = &mut data {
            object.remove(REQUIRED);
            object.remove(FALLBACK);
            // An extension's key names its schema, so the data need not have the `$type` that a record requires.
            if T::SHAPE.tag.is_some() && !object.contains_key("$type") {
                object.insert("$type", id);
            }
        }
        T::from_data(&data).map(Some).map_err(|error| error.in_field(id).in_field(EXT))
    }

    /// Validates `value` and sets it as the extension under `T`'s id. Others stay as they are.
    ///
    /// # Errors
    /// If it breaks its schema, or `$ext` holds something other than an object.
    pub fn set_extension<T: Codec + Lexicon>(
        &mut self,
        value: &T,
        required: bool,
        fallback: Option<&str>,
    ) -> Result<()> {
        let id = id_of::<T>()?;
        let mut object = value.to_object()?;
        object.insert(REQUIRED, required);
        object.extend(fallback.map(|text| (FALLBACK, text)));
        match self.get_mut(EXT) {
            Some(Data::Object(all)) => all.insert(id, object),
            Some(_) => return Err(Error::new(ErrorKind::Type, "expected an object").in_field(EXT)),
            None => self.insert(EXT, Object::from_iter([(id, object)])),
        };
        Ok(())
    }

    /// The extensions that are `$required`, and not among those that the caller has `understood`.
    pub fn unmet_extensions(&self, understood: &[&str]) -> Vec<RequiredExtension<'_>> {
        let all = self.get(EXT).and_then(Data::as_object).into_iter().flat_map(Object::iter);
        let unmet = all.filter(|(id, data)| {
            data.get(REQUIRED) == Some(&Data::Boolean(true)) && !understood.contains(id)
        });
        unmet
            .map(|(id, data)| RequiredExtension {
                id,
                fallback: data.get(FALLBACK).and_then(Data::as_str),
            })
            .collect()
    }
}
