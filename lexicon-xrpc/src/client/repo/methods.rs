//! The methods of `com.atproto.repo`, as far as the client uses them.

use lexicon_types::{
    AtIdentifier, AtUri, Blob, Cid, Extra, Lexicon, Nsid, Nullable, Object, RecordKey,
};

use super::RepoError;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.repo.createRecord", procedure, input = Write, output = Written, errors = RepoError)]
pub struct CreateRecord;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.repo.putRecord", procedure, input = Write, output = Written, errors = RepoError)]
pub struct PutRecord;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.repo.deleteRecord", procedure, input = Write, errors = RepoError)]
pub struct DeleteRecord;

/// The input of `createRecord`, `putRecord` and `deleteRecord`.
#[derive(Lexicon)]
pub struct Write {
    pub repo: AtIdentifier,
    pub collection: Nsid,
    pub rkey: Option<RecordKey>,
    pub record: Option<Object>,
    pub swap_record: Nullable<Cid>,
}

#[derive(Lexicon)]
pub struct Written {
    pub uri: AtUri,
    pub cid: Cid,
}

/// The output is left undecoded, so that a fault in the record can be reported as that record's
/// error.
#[derive(Lexicon)]
#[lexicon(id = "com.atproto.repo.getRecord", query, params = Selection, output = RawFields, errors = RepoError)]
pub struct GetRecord;

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.repo.listRecords", query, params = Listing, output = Page, errors = RepoError)]
pub struct ListRecords;

#[derive(Lexicon)]
pub struct Selection {
    pub repo: AtIdentifier,
    pub collection: Nsid,
    pub rkey: RecordKey,
}

#[derive(Lexicon)]
pub struct Listing {
    pub repo: AtIdentifier,
    pub collection: Nsid,
    pub cursor: Option<String>,
    pub reverse: Option<bool>,
}

/// An object whose fields are decoded later.
#[derive(Lexicon)]
pub struct RawFields {
    #[lexicon(extra)]
    pub fields: Extra,
}

#[derive(Lexicon)]
pub struct Page {
    pub cursor: Option<String>,
    pub records: Vec<RawFields>,
    #[lexicon(extra)]
    pub extra: Extra,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.repo.applyWrites", procedure, input = Batch, output = Outcome, errors = RepoError)]
pub struct ApplyWrites;

#[derive(Lexicon)]
pub struct Batch {
    pub repo: AtIdentifier,
    pub writes: Vec<Object>,
    pub swap_commit: Option<Cid>,
}

#[derive(Lexicon)]
pub struct Outcome {
    pub commit: Option<Commit>,
    pub results: Option<Vec<WriteResult>>,
}

#[derive(Lexicon)]
pub struct WriteResult {
    pub uri: Option<AtUri>,
    pub cid: Option<Cid>,
}

#[derive(Lexicon)]
pub struct Commit {
    pub cid: Cid,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.sync.getLatestCommit", query, params = Account, output = Commit, errors = RepoError)]
pub struct GetLatestCommit;

#[derive(Lexicon)]
pub struct Account {
    pub did: AtIdentifier,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.repo.uploadBlob", procedure, input_encoding = "*/*", output = Uploaded, errors = RepoError)]
pub struct UploadBlob;

#[derive(Lexicon)]
pub struct Uploaded {
    pub blob: Blob,
}
