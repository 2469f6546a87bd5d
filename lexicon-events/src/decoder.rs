//! Which collections are wanted, and how their records are read.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use lexicon_types::__private::{Format, collections};
use lexicon_types::schema::model::KeyType;
use lexicon_types::{Codec, Error, ErrorKind, Mode, ReadOptions, Result};

use crate::filter::Filter;

/// Turns messages and repositories into the events of `R`. Clones are cheap.
///
/// `R` is a record type, an enum of record types such as `lexicon!`'s `records` option makes, or
/// [`Object`](lexicon_types::Object) for every collection with no schema. Records of other
/// collections are stepped over undecoded.
///
/// ```
/// use lexicon_events::{Decoder, Event};
/// use lexicon_types::prelude::*;
///
/// #[derive(Lexicon)]
/// #[lexicon(id = "com.example.status", record, key = "tid")]
/// struct Status {
///     #[lexicon(max_length = 5)]
///     text: String,
/// }
///
/// let from_tap = r#"{"id": 7, "type": "record", "record": {
///     "did": "did:web:example.com", "action": "create",
///     "collection": "com.example.status", "rkey": "3l3qo2vuowo2b",
///     "cid": "bafyreidwaivazkwu67xztlmuobx35hs2lnfh3kolmgfmucldvhd3sgzcqi",
///     "record": {"$type": "com.example.status", "text": "far too long"}}}"#;
///
/// let mut batch = Decoder::<Status>::new().tap(from_tap)?;
/// assert_eq!(batch.cursor(), Some(7));
/// assert!(matches!(batch.next(), Some(Event::Invalid { .. })));
///
/// // The lenient mode does not enforce limits.
/// let lenient = Decoder::<Status>::new().mode(lexicon_types::Mode::Lenient);
/// assert!(matches!(lenient.tap(from_tap)?.next(), Some(Event::Put { .. })));
/// # Ok::<(), lexicon_events::Error>(())
/// ```
pub struct Decoder<R> {
    /// The collections of `R`, each with the type of its keys. `None` stands for every collection.
    wanted: Option<Arc<[(&'static str, KeyType)]>>,
    pub(crate) filter: Filter,
    pub(crate) options: ReadOptions,
    pub(crate) look_back: usize,
    /// The limit on the size of a message. With `None`, it is the `max_bytes` of `options`.
    max_message_bytes: Option<usize>,
    record: PhantomData<fn() -> R>,
}

impl<R: Codec> Decoder<R> {
    /// A decoder that validates in full. It does not compile unless `R` stands for records.
    ///
    /// ```compile_fail,E0080
    /// lexicon_events::Decoder::<lexicon_types::StrongRef>::new();
    /// ```
    pub fn new() -> Self {
        let wanted = collections::<R>().map(Arc::from);
        Decoder {
            wanted,
            filter: Filter::new(),
            options: ReadOptions::new(),
            look_back: 1 << 20,
            max_message_bytes: None,
            record: PhantomData,
        }
    }
}

impl<R> Decoder<R> {
    /// Gives only the events that `filter` keeps. Other records are stepped over undecoded.
    #[must_use]
    pub fn filter(mut self, filter: Filter) -> Self {
        self.filter = filter;
        self
    }

    /// Sets how much of a record's schema is enforced. The default is [`Mode::Checked`].
    #[must_use]
    pub fn mode(mut self, mode: Mode) -> Self {
        self.options = self.options.mode(mode);
        self
    }

    /// Sets the mode and the limits. `max_bytes` bounds a message or a block. `max_memory` also
    /// bounds the blocks of a repository that are buffered because they came out of order.
    #[must_use]
    pub fn read_options(mut self, options: impl Into<ReadOptions>) -> Self {
        self.options = options.into();
        self
    }

    /// Sets how many bytes of recent records are remembered while a repository in streamable order
    /// is read. A record that two keys share may be in the CAR only once, and is looked for among
    /// those. The default is 1 MiB.
    #[must_use]
    pub fn look_back(mut self, bytes: usize) -> Self {
        self.look_back = bytes;
        self
    }

    /// Removes the limit on a message, for a caller that bounds messages itself. `max_bytes` still
    /// bounds each record.
    #[doc(hidden)]
    #[must_use]
    pub fn __any_message_size(mut self) -> Self {
        self.max_message_bytes = Some(usize::MAX);
        self
    }

    /// The collections of `R` that are wanted, for a server's filter; `None` if `R` stands for all.
    pub fn collections(&self) -> Option<Vec<&'static str>> {
        let all = self.wanted.as_ref()?.iter().map(|(nsid, _)| *nsid);
        Some(all.filter(|nsid| self.filter.keeps_collection(nsid)).collect())
    }

    /// The name of a collection and the type of its keys, if both `R` and the filter want it.
    #[inline]
    pub(crate) fn wants<'a>(&'a self, collection: &'a [u8]) -> Option<(&'a str, &'a KeyType)> {
        self.has_type_for(collection).filter(|(nsid, _)| self.filter.keeps_collection(nsid))
    }

    #[inline]
    fn has_type_for<'a>(&'a self, collection: &'a [u8]) -> Option<(&'a str, &'a KeyType)> {
        let Some(wanted) = &self.wanted else {
            let nsid = std::str::from_utf8(collection).ok()?;
            Format::Nsid.check(nsid).ok()?;
            return Some((nsid, &KeyType::Any));
        };
        wanted
            .iter()
            .find(|(nsid, _)| nsid.as_bytes() == collection)
            .map(|(nsid, key)| (*nsid, key))
    }

    #[inline]
    pub(crate) fn check_size(&self, message: &[u8]) -> Result<()> {
        let limit = self.max_message_bytes.unwrap_or(self.options.__max_bytes());
        if message.len() > limit {
            return Err(too_large("message", message.len() as u64, limit));
        }
        Ok(())
    }
}

#[cold]
pub(crate) fn too_large(what: &str, len: u64, limit: usize) -> Error {
    let message = format!(
        "a {what} has {len} bytes, past the limit of {limit}; `ReadOptions::max_bytes` raises it"
    );
    Error::__new(ErrorKind::TooLarge, &[], message)
}

impl<R: Codec> Default for Decoder<R> {
    fn default() -> Self {
        Decoder::new()
    }
}

impl<R> Clone for Decoder<R> {
    fn clone(&self) -> Self {
        Decoder { wanted: self.wanted.clone(), filter: self.filter.clone(), ..*self }
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut decoder = f.debug_struct("Decoder");
        decoder.field("collections", &self.collections()).field("options", &self.options);
        decoder.finish_non_exhaustive()
    }
}
