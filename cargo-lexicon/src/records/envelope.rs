//! The messages and replies that have records inside, each known by its content.

use lexicon_events::{Decoder, Error, Event};
use lexicon_types::__private::{Raw, Skimmer};
use lexicon_types::{AtUri, Object};

use super::record::{Body, Place, Record};

/// Gives the records inside a JSON value, or else the value itself.
pub fn open(
    text: &str,
    place: Place<'_>,
    decoder: &Decoder<Object>,
    take: &mut dyn FnMut(&Record<'_>),
) {
    let whole = Raw { bytes: text.as_bytes(), is_json: true };
    let field = |name| whole.field(name).ok().flatten();
    let has = |names: &[&str]| {
        names.iter().all(|name| whole.field(name).is_ok_and(|found| found.is_some()))
    };
    let names_a_field = |key| {
        let name = field(key).and_then(Raw::text);
        name.is_some_and(|name| {
            whole
                .field(&name)
                .is_ok_and(|found| found.is_some_and(|found| found.bytes.starts_with(b"{")))
        })
    };
    // A record has a `$type`, and that is an NSID.
    let batch = match field("$type").map(Raw::text) {
        Some(Some(tag)) if tag == "message" || tag == "error" => decoder.jetstream(text),
        None if has(&["time_us"]) && names_a_field("kind") => decoder.jetstream(text),
        None if has(&["id"]) && names_a_field("type") => decoder.tap(text),
        None if has(&["uri", "value"]) => return stored(whole, place, take),
        None if is_page(whole) => return page(field("records").unwrap_or(whole), place, take),
        _ => return take(&Record { body: Body::Json(text), place }),
    };
    match batch {
        Ok(events) => events.for_each(|event| of_event(&event, place).iter().for_each(&mut *take)),
        // A capture may well end with the stream's own error.
        Err(Error::Refused { .. }) => {}
        Err(error) => {
            take(&Record { body: Body::Unreadable("envelope", error.to_string()), place })
        }
    }
}

/// Whether it has `records`, and nothing that a reply of `listRecords` does not.
fn is_page(whole: Raw<'_>) -> bool {
    let (mut has_list, mut has_other) = (false, false);
    let read = whole.each_field(|fields, key| {
        let is_list = fields.value()?.bytes.starts_with(b"[") && key == b"records";
        has_list |= is_list;
        has_other |= !is_list && key != b"cursor";
        Ok(())
    });
    read.is_ok() && has_list && !has_other
}

/// The record that an event writes.
pub fn of_event<'a>(event: &'a Event<Object>, place: Place<'a>) -> Option<Record<'a>> {
    let (uri, body) = match event {
        Event::Put { uri, record, .. } => (uri, Body::Data(record)),
        Event::Invalid { uri, error, .. } => (uri, Body::Invalid(error)),
        _ => return None,
    };
    Some(Record { body, place: Place { uri: Some(uri), ..place } })
}

/// The `records` of a reply of `listRecords`.
fn page(list: Raw<'_>, place: Place<'_>, take: &mut dyn FnMut(&Record<'_>)) {
    let read =
        Skimmer::new(list).array(|items| items.value().map(|item| stored(item, place, take)));
    if let Err(error) = read {
        take(&Record { body: Body::Unreadable("syntax", format!("in `records`, {error}")), place });
    }
}

/// One of those, or a reply of `getRecord`.
fn stored(item: Raw<'_>, place: Place<'_>, take: &mut dyn FnMut(&Record<'_>)) {
    let field = |name| item.field(name).ok().flatten();
    let uri = field("uri").and_then(Raw::text).and_then(|uri| uri.parse::<AtUri>().ok());
    let uri = uri.filter(|uri| uri.rkey().is_some());
    let value = field("value").and_then(|value| std::str::from_utf8(value.bytes).ok());
    let body = match (&uri, value) {
        (Some(_), Some(value)) => Body::Json(value),
        _ => Body::Unreadable(
            "envelope",
            "this item needs a record's `uri` and its `value`".to_owned(),
        ),
    };
    take(&Record { body, place: Place { uri: uri.as_ref(), ..place } });
}
