//! Extracting records from Jetstream and Tap messages, and from replies of `getRecord` and
//! `listRecords`. Each kind of envelope is recognised by its top-level fields.

use lexicon_events::{Decoder, Error, Event};
use lexicon_types::__private::{Raw, Skimmer};
use lexicon_types::{AtUri, Object};

use super::record::{Body, Record, RecordLocation};

/// Calls `take` with each record inside a JSON value, or with the value itself if it is not an
/// envelope.
pub fn open(
    text: &str,
    place: RecordLocation<'_>,
    decoder: &Decoder<Object>,
    take: &mut dyn FnMut(&Record<'_>),
) {
    let fields = Fields::of(Raw { bytes: text.as_bytes(), is_json: true });
    // A record's `$type` is an NSID, so a value with no `$type`, or with `message` or `error` as its
    // `$type`, may be an envelope.
    let batch = match fields.get("$type").map(Raw::text) {
        Some(Some(tag)) if tag == "message" || tag == "error" => decoder.jetstream(text),
        None if fields.has("time_us") && fields.names_an_object("kind") => decoder.jetstream(text),
        None if fields.has("id") && fields.names_an_object("type") => decoder.tap(text),
        None if fields.has("uri") && fields.has("value") => return stored(&fields, place, take),
        None if fields.is_page() => return page(&fields, place, take),
        _ => return take(&Record { body: Body::Json(text), place }),
    };
    match batch {
        Ok(events) => events.for_each(|event| of_event(&event, place).iter().for_each(&mut *take)),
        // A saved stream may end with an error message from the service, which is not a fault in any
        // record.
        Err(Error::Refused { .. }) => {}
        Err(error) => {
            take(&Record { body: Body::Unreadable("envelope", error.to_string()), place })
        }
    }
}

/// The top-level fields of a JSON object, found in one pass.
struct Fields<'a>(Vec<(Vec<u8>, Raw<'a>)>);

impl<'a> Fields<'a> {
    /// A value that is not an object, or whose structure is broken, has no fields.
    fn of(value: Raw<'a>) -> Self {
        let mut fields = Vec::new();
        let read = value.each_field(|skimmer, key| {
            fields.push((key.to_vec(), skimmer.value()?));
            Ok(())
        });
        Fields(if read.is_ok() { fields } else { Vec::new() })
    }

    fn get(&self, name: &str) -> Option<Raw<'a>> {
        self.0.iter().find(|(key, _)| key == name.as_bytes()).map(|&(_, value)| value)
    }

    fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// Whether the value of the field `name` is the key of a field that contains an object, as in
    /// `{"kind": "commit", "commit": {…}}`.
    fn names_an_object(&self, name: &str) -> bool {
        let named = self.get(name).and_then(Raw::text).and_then(|other| self.get(&other));
        named.is_some_and(|value| value.bytes.starts_with(b"{"))
    }

    /// Whether this is a reply of `listRecords`: an array `records`, and no other field but `cursor`.
    fn is_page(&self) -> bool {
        let is_expected = |(key, value): &(Vec<u8>, Raw<'_>)| {
            key == b"cursor" || key == b"records" && value.bytes.starts_with(b"[")
        };
        self.has("records") && self.0.iter().all(is_expected)
    }
}

/// The record that an event creates or updates, valid or not. Other events give `None`.
pub fn of_event<'a>(event: &'a Event<Object>, place: RecordLocation<'a>) -> Option<Record<'a>> {
    let (uri, body) = match event {
        Event::Put { uri, record, .. } => (uri, Body::Data(record)),
        Event::Invalid { uri, error, .. } => (uri, Body::Invalid(error)),
        _ => return None,
    };
    Some(Record { body, place: RecordLocation { uri: Some(uri), ..place } })
}

/// Calls `take` with each record in a reply of `listRecords`.
fn page(reply: &Fields<'_>, place: RecordLocation<'_>, take: &mut dyn FnMut(&Record<'_>)) {
    let Some(list) = reply.get("records") else { return };
    let read = Skimmer::new(list).array(|items| {
        stored(&Fields::of(items.value()?), place, take);
        Ok(())
    });
    if let Err(error) = read {
        take(&Record { body: Body::Unreadable("syntax", format!("in `records`, {error}")), place });
    }
}

/// Calls `take` with the record in an item of `listRecords`, or in a reply of `getRecord`.
fn stored(item: &Fields<'_>, place: RecordLocation<'_>, take: &mut dyn FnMut(&Record<'_>)) {
    let uri = item.get("uri").and_then(Raw::text).and_then(|uri| uri.parse::<AtUri>().ok());
    let uri = uri.filter(|uri| uri.rkey().is_some());
    let value = item.get("value").and_then(|value| std::str::from_utf8(value.bytes).ok());
    let body = match (&uri, value) {
        (Some(_), Some(value)) => Body::Json(value),
        _ => Body::Unreadable(
            "envelope",
            "this item needs a record's `uri` and its `value`".to_owned(),
        ),
    };
    take(&Record { body, place: RecordLocation { uri: uri.as_ref(), ..place } });
}
