//! The methods of `com.atproto.space`, as far as the client uses them.

use lexicon_types::{Did, Extra, Lexicon, Nsid, Object, RecordKey, SpaceRef};

use super::SpaceError;
use crate::client::repo::methods::{Loose, Outcome, Page, Written};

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
    pub spaces: Vec<Loose>,
    #[lexicon(extra)]
    pub extra: Extra,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.createRecord", procedure, input = Write, output = Written, errors = SpaceError)]
pub struct CreateRecord;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.putRecord", procedure, input = Write, output = Written, errors = SpaceError)]
pub struct PutRecord;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.deleteRecord", procedure, input = Write, errors = SpaceError)]
pub struct DeleteRecord;

#[derive(Lexicon)]
pub struct Write {
    pub space: SpaceRef,
    pub repo: Did,
    pub collection: Nsid,
    pub rkey: Option<RecordKey>,
    pub record: Option<Object>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.getRecord", query, params = Selection, output = Loose, errors = SpaceError)]
pub struct GetRecord;

#[derive(Lexicon)]
pub struct Selection {
    pub space: SpaceRef,
    pub repo: Did,
    pub collection: Nsid,
    pub rkey: RecordKey,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.listRecords", query, params = Listing, output = Page, errors = SpaceError)]
pub struct ListRecords;

#[derive(Lexicon)]
pub struct Listing {
    pub space: SpaceRef,
    pub repo: Did,
    pub collection: Nsid,
    pub cursor: Option<String>,
}

/// Where a listed record is. Unlike a public one, it comes with no URI.
#[derive(Lexicon)]
pub struct Listed {
    pub collection: Nsid,
    pub rkey: RecordKey,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.space.applyWrites", procedure, input = Batch, output = Outcome, errors = SpaceError)]
pub struct ApplyWrites;

#[derive(Lexicon)]
pub struct Batch {
    pub space: SpaceRef,
    pub repo: Did,
    pub writes: Vec<Object>,
}
