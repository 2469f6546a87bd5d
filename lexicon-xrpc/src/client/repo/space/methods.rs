//! The methods of `com.atproto.space`, as far as the client uses them.

use lexicon_types::{Did, Extra, Lexicon, Nsid, Object, RecordKey, SpaceRef};

use super::SpaceError;
use crate::client::repo::methods::{Outcome, Page, RawFields, Written};

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.createSpace", procedure, input = NewSpace, output = SpaceView, errors = SpaceError)]
pub struct CreateSpace;

#[derive(Lexicon)]
pub struct NewSpace {
    pub space_type: Nsid,
    pub skey: Option<RecordKey>,
    pub policy: Object,
}

#[derive(Lexicon)]
pub struct SpaceView {
    pub space: SpaceRef,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.listSpaces", query, params = SpaceFilter, output = SpacePage, errors = SpaceError)]
pub struct ListSpaces;

#[derive(Lexicon)]
pub struct SpaceFilter {
    pub space_did: Option<Did>,
    pub space_type: Nsid,
    pub limit: i64,
    pub cursor: Option<String>,
}

#[derive(Lexicon)]
pub struct SpacePage {
    pub cursor: Option<String>,
    pub spaces: Vec<RawFields>,
    #[lexicon(extra)]
    pub extra: Extra,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.createRecord", procedure, input = SpaceWrite, output = Written, errors = SpaceError)]
pub struct CreateRecord;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.putRecord", procedure, input = SpaceWrite, output = Written, errors = SpaceError)]
pub struct PutRecord;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.deleteRecord", procedure, input = SpaceWrite, errors = SpaceError)]
pub struct DeleteRecord;

#[derive(Lexicon)]
pub struct SpaceWrite {
    pub space: SpaceRef,
    pub repo: Did,
    pub collection: Nsid,
    pub rkey: Option<RecordKey>,
    pub record: Option<Object>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.getRecord", query, params = SpaceSelection, output = RawFields, errors = SpaceError)]
pub struct GetRecord;

#[derive(Lexicon)]
pub struct SpaceSelection {
    pub space: SpaceRef,
    pub repo: Did,
    pub collection: Nsid,
    pub rkey: RecordKey,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.listRecords", query, params = SpaceListing, output = Page, errors = SpaceError)]
pub struct ListRecords;

#[derive(Lexicon)]
pub struct SpaceListing {
    pub space: SpaceRef,
    pub repo: Did,
    pub collection: Nsid,
    pub cursor: Option<String>,
}

/// The collection and the key of a listed record. Unlike a public record, it comes with no URI.
#[derive(Lexicon)]
pub struct Listed {
    pub collection: Nsid,
    pub rkey: RecordKey,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.applyWrites", procedure, input = SpaceBatch, output = Outcome, errors = SpaceError)]
pub struct ApplyWrites;

#[derive(Lexicon)]
pub struct SpaceBatch {
    pub space: SpaceRef,
    pub repo: Did,
    pub writes: Vec<Object>,
}
