//! A PDS with Spaces for one account. It is served from the beta's schemas in strict mode, so it
//! refuses any request that they do not describe.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};

use axum::Router;
use axum::extract::{FromRequestParts, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use lexicon_types::prelude::*;
use lexicon_types::{Mode, SpaceRef};
use lexicon_xrpc::client::Client;
use lexicon_xrpc::server::{Error, Request, RouterExt};

use crate::com::atproto::space::{
    apply_writes, create_record, create_space, delete_record, get_record, list_records,
    list_spaces, put_record,
};

pub const ME: Did = did!("did:web:example.com");

/// The token of a session that was made with an app password.
pub const APP_TOKEN: &str = "Bearer app";

#[derive(Default)]
pub struct Store {
    /// The spaces that the account has created, each with its policy.
    pub policies: BTreeMap<SpaceRef, Data>,
    pub records: Records,
}

type Records = BTreeMap<AtUri, Object>;

#[derive(Clone, Default)]
pub struct Pds(Arc<Mutex<Store>>);

impl Pds {
    pub fn store(&self) -> MutexGuard<'_, Store> {
        self.0.lock().unwrap()
    }

    /// Starts it, and gives a client of it.
    pub async fn start() -> (Pds, Client) {
        let pds = Pds::default();
        let routes = Router::new()
            .xrpc_with(Mode::Strict, create_space)
            .xrpc_with(Mode::Strict, list_spaces)
            .xrpc_with(Mode::Strict, create_record)
            .xrpc_with(Mode::Strict, put_record)
            .xrpc_with(Mode::Strict, delete_record)
            .xrpc_with(Mode::Strict, get_record)
            .xrpc_with(Mode::Strict, list_records)
            .xrpc_with(Mode::Strict, apply_writes)
            .xrpc_fallback()
            .with_state(pds.clone());
        (pds, serve(routes).await)
    }
}

pub async fn serve(routes: Router) -> Client {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let client = Client::new(&format!("http://{}", listener.local_addr().unwrap())).unwrap();
    tokio::spawn(axum::serve(listener, routes).into_future());
    client
}

fn refusal(name: &str) -> Error {
    Error::new(StatusCode::BAD_REQUEST, name)
}

/// A caller who has not logged in with an app password.
struct Owner;

impl FromRequestParts<Pds> for Owner {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &Pds) -> Result<Owner, Error> {
        assert!(!parts.headers.contains_key("atproto-proxy"), "a PDS serves these itself");
        if parts.headers.get("authorization").is_some_and(|token| token == APP_TOKEN) {
            return Err(refusal("InvalidToken").message("Bad token scope"));
        }
        Ok(Owner)
    }
}

impl Store {
    /// In another account's space, nothing is checked.
    fn check_write(&self, space: &SpaceRef, repo: &Did) -> Result<(), Error> {
        if *repo != ME {
            return Err(Error::new(StatusCode::FORBIDDEN, "Forbidden"));
        }
        if space.authority() == ME && !self.policies.contains_key(space) {
            return Err(refusal("SpaceNotFound"));
        }
        Ok(())
    }
}

fn check_read(repo: &Did) -> Result<(), Error> {
    if *repo == ME { Ok(()) } else { Err(refusal("RepoNotFound")) }
}

fn uri(space: &SpaceRef, collection: &Nsid, rkey: Option<RecordKey>) -> AtUri {
    AtUri::in_space(space, ME, collection, rkey.unwrap_or_else(|| Tid::now().into()))
}

fn cid(record: &Object) -> Cid {
    CidLink::of_cbor(record.to_cbor().unwrap()).into()
}

fn put(records: &mut Records, uri: &AtUri, record: Object) -> Result<Cid, Error> {
    if record.type_tag() != uri.collection().as_ref().map(Nsid::as_str) {
        return Err(Error::invalid_request("`$type` must be the collection"));
    }
    let cid = cid(&record);
    records.insert(uri.clone(), record);
    Ok(cid)
}

fn create(records: &mut Records, uri: &AtUri, record: Object) -> Result<Cid, Error> {
    if records.contains_key(uri) {
        return Err(refusal("RecordAlreadyExists"));
    }
    put(records, uri, record)
}

async fn create_space(
    _: Owner,
    State(pds): State<Pds>,
    Request { input, .. }: Request<create_space::CreateSpace>,
) -> Result<create_space::Output, Error> {
    if matches!(input.policy, create_space::InputPolicy::Unknown(_)) {
        return Err(refusal("UnsupportedPolicy"));
    }
    let skey = input.skey.unwrap_or_else(|| Tid::now().into());
    let space = SpaceRef::new(ME, &input.space_type, skey);
    let mut store = pds.store();
    if store.policies.contains_key(&space) {
        return Err(refusal("SpaceAlreadyExists"));
    }
    store.policies.insert(space.clone(), input.policy.to_data().unwrap());
    Ok(create_space::Output::new(space))
}

async fn list_spaces(
    _: Owner,
    State(pds): State<Pds>,
    Request { params, .. }: Request<list_spaces::ListSpaces>,
) -> Result<list_spaces::Output, Error> {
    let store = pds.store();
    let written = store.records.keys().filter_map(AtUri::space);
    let mut spaces: Vec<_> = store.policies.keys().cloned().chain(written).collect();
    spaces.sort();
    spaces.dedup();
    spaces.retain(|space| {
        params.space_did.as_ref().is_none_or(|did| space.authority() == *did)
            && params.space_type.as_ref().is_none_or(|nsid| space.space_type() == *nsid)
            && params.cursor.as_deref().is_none_or(|cursor| space.as_str() > cursor)
    });
    let limit = params.limit_or_default() as usize;
    spaces.truncate(limit);
    let cursor = spaces.get(limit - 1).map(SpaceRef::to_string);
    let views = spaces.into_iter().map(list_spaces::SpaceView::new).collect();
    Ok(list_spaces::Output { cursor, ..list_spaces::Output::new(views) })
}

async fn create_record(
    _: Owner,
    State(pds): State<Pds>,
    Request { input, .. }: Request<create_record::CreateRecord>,
) -> Result<create_record::Output, Error> {
    let mut store = pds.store();
    store.check_write(&input.space, &input.repo)?;
    let uri = uri(&input.space, &input.collection, input.rkey);
    let cid = create(&mut store.records, &uri, input.record)?;
    Ok(create_record::Output::new(uri, cid))
}

async fn put_record(
    _: Owner,
    State(pds): State<Pds>,
    Request { input, .. }: Request<put_record::PutRecord>,
) -> Result<put_record::Output, Error> {
    let mut store = pds.store();
    store.check_write(&input.space, &input.repo)?;
    let uri = uri(&input.space, &input.collection, Some(input.rkey));
    let cid = put(&mut store.records, &uri, input.record)?;
    Ok(put_record::Output::new(uri, cid))
}

async fn delete_record(
    _: Owner,
    State(pds): State<Pds>,
    Request { input, .. }: Request<delete_record::DeleteRecord>,
) -> Result<delete_record::Output, Error> {
    let mut store = pds.store();
    store.check_write(&input.space, &input.repo)?;
    store.records.remove(&uri(&input.space, &input.collection, Some(input.rkey)));
    Ok(delete_record::Output::new())
}

async fn get_record(
    _: Owner,
    State(pds): State<Pds>,
    Request { params, .. }: Request<get_record::GetRecord>,
) -> Result<get_record::Output, Error> {
    check_read(&params.repo)?;
    let uri = uri(&params.space, &params.collection, Some(params.rkey));
    let record = pds.store().records.get(&uri).cloned().ok_or(refusal("RecordNotFound"))?;
    Ok(get_record::Output::new(uri, cid(&record), record))
}

async fn list_records(
    _: Owner,
    State(pds): State<Pds>,
    Request { params, .. }: Request<list_records::ListRecords>,
) -> Result<list_records::Output, Error> {
    check_read(&params.repo)?;
    let after = params.cursor.as_deref().map(str::parse::<AtUri>).transpose();
    let after = after.map_err(|_| refusal("InvalidCursor"))?;
    let store = pds.store();
    let wanted = store.records.iter().rev().filter(|(uri, _)| {
        uri.space().as_ref() == Some(&params.space)
            && (params.collection.is_none() || uri.collection() == params.collection)
            && after.as_ref().is_none_or(|after| *uri < after)
    });
    let limit = params.limit_or_default() as usize;
    let page: Vec<_> = wanted.take(limit).collect();
    // A full page has a cursor, even if it is the last.
    let cursor = page.get(limit - 1).map(|(uri, _)| uri.to_string());
    let records = page.into_iter().map(|(uri, record)| list_records::Record {
        value: Some(record.clone()),
        ..list_records::Record::new(uri.collection().unwrap(), uri.rkey().unwrap(), cid(record))
    });
    Ok(list_records::Output { cursor, ..list_records::Output::new(records.collect()) })
}

async fn apply_writes(
    _: Owner,
    State(pds): State<Pds>,
    Request { input, .. }: Request<apply_writes::ApplyWrites>,
) -> Result<apply_writes::Output, Error> {
    use apply_writes::{CreateResult, DeleteResult, InputWritesItem as Write, UpdateResult};
    let mut store = pds.store();
    store.check_write(&input.space, &input.repo)?;
    if input.writes.len() > 200 {
        return Err(Error::invalid_request("Too many writes"));
    }
    let mut records = store.records.clone();
    let mut results = Vec::new();
    for write in input.writes {
        results.push(match write {
            Write::Create(write) => {
                let uri = uri(&input.space, &write.collection, write.rkey);
                let cid = create(&mut records, &uri, write.value)?;
                CreateResult::new(uri, cid).into()
            }
            Write::Update(write) => {
                let uri = uri(&input.space, &write.collection, Some(write.rkey));
                records.remove(&uri).ok_or(refusal("RecordNotFound"))?;
                let cid = put(&mut records, &uri, write.value)?;
                UpdateResult::new(uri, cid).into()
            }
            Write::Delete(write) => {
                let uri = uri(&input.space, &write.collection, Some(write.rkey));
                records.remove(&uri).ok_or(refusal("RecordNotFound"))?;
                DeleteResult::new().into()
            }
        });
    }
    store.records = records;
    Ok(apply_writes::Output { results: Some(results), ..apply_writes::Output::new() })
}
