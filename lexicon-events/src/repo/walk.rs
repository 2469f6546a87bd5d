//! Visiting a repository's tree in order, as its CAR arrives. It does no input of its own.

use std::task::{Poll, ready};

use lexicon_types::__private::Raw;
use lexicon_types::schema::model::KeyType;
use lexicon_types::{Cid, CidLink, Codec, Did, Result, Tid};

use super::blocks::{BlockLimits, BlockStore};
use super::tree::{self, Visit, bad_tree};
use crate::car;
use crate::decoder::Decoder;
use crate::event::Event;
use crate::operation::{Target, split_path};

/// A key's layer comes from the zeros that lead its 256-bit hash, two bits to a layer.
const DEEPEST: usize = 128;

/// What the steps that are yet to be taken may hold. A real tree has some hundreds at a time.
const MOST_VISITS: usize = 1 << 18;

const FORGOTTEN: &str = ", unless it came earlier for another key; `Decoder::look_back` keeps more";

/// Each call that is `Pending` wants [`feed`](Self::feed) or [`finish`](Self::finish).
pub struct RepoWalk<R> {
    decoder: Decoder<R>,
    blocks: BlockStore,
    root: Option<CidLink>,
    commit: Option<(Did, Option<Tid>)>,
    /// The next is the last.
    visits: Vec<Visit>,
    /// The nodes from the root down to the one that was read last.
    path: Vec<CidLink>,
    last_key: Vec<u8>,
    has_ended: bool,
}

impl<R: Codec> RepoWalk<R> {
    /// At the start of a CAR.
    pub fn new(decoder: Decoder<R>) -> Self {
        let (block, memory) = (decoder.options.__max_bytes(), decoder.options.__max_memory());
        RepoWalk {
            blocks: BlockStore::new(BlockLimits { block, memory, look_back: decoder.look_back }),
            decoder,
            root: None,
            commit: None,
            visits: Vec::new(),
            path: Vec::new(),
            last_key: Vec::new(),
            has_ended: false,
        }
    }

    /// Gives it the next bytes.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.blocks.feed(bytes);
    }

    /// Says that there are no more.
    pub fn finish(&mut self) {
        self.blocks.finish();
    }

    /// The block that a `Pending` call waits for, once the header has been read.
    pub(super) fn awaited(&self) -> Option<&CidLink> {
        match self.visits.last() {
            Some(Visit::Node { cid, .. } | Visit::Record { cid, .. }) => Some(cid),
            None => self.root.as_ref().filter(|_| self.commit.is_none()),
        }
    }

    /// Says that the CAR lacks the [`awaited`](Self::awaited) block.
    pub(super) fn note_absent(&mut self) {
        (self.blocks.is_absent, self.blocks.has_forgotten) = (true, false);
    }

    /// Reads up to the commit, and gives its account and revision.
    pub fn commit(&mut self) -> Poll<Result<(Did, Option<Tid>)>> {
        let root = match &self.root {
            Some(root) => root,
            None => {
                let header = ready!(self.blocks.section()).map_err(|error| {
                    car::broken(format_args!("this does not start as a CAR does ({error})"))
                });
                self.root.insert(car::root(header?.ok_or_else(|| car::broken("it is empty"))?)?)
            }
        };
        let block = ready!(self.blocks.take(root, false))?;
        let commit = tree::commit(car::checked(root, block.as_deref(), ", which is its commit")?)?;
        self.visits.push(Visit::Node { cid: commit.data, depth: 0 });
        Poll::Ready(Ok(self.commit.insert((commit.did, commit.rev)).clone()))
    }

    /// The next item, once the [`commit`](Self::commit) has been read.
    pub fn poll(&mut self) -> Poll<Option<Result<Event<R>>>> {
        while !self.has_ended {
            let item = ready!(self.step()).unwrap_or_else(|error| {
                self.has_ended = true;
                Some(Err(error))
            });
            if let Some(item) = item {
                return Poll::Ready(Some(item));
            }
        }
        Poll::Ready(None)
    }

    /// The outer error ends the walk. The inner one costs a record or a subtree.
    fn step(&mut self) -> Poll<Result<Option<Result<Event<R>>>>> {
        let block = match self.visits.last() {
            Some(Visit::Node { cid, depth }) => {
                self.path.truncate(*depth);
                if self.path.contains(cid) || *depth > DEEPEST {
                    let why = format!("it has a cycle, or more than {DEEPEST} layers, at {cid}");
                    return Poll::Ready(Err(bad_tree(why)));
                }
                ready!(self.blocks.take(cid, false))?
            }
            Some(Visit::Record { cid, key }) => match self.wants(split_path(key).0) {
                Some(_) => ready!(self.blocks.take(cid, true))?,
                None => ready!(self.blocks.take_if_ready(cid, true))?,
            },
            // The rest is not needed, but a CAR that is cut short is still a broken one.
            None => {
                self.has_ended = ready!(self.blocks.section())?.is_none();
                return Poll::Ready(Ok(None));
            }
        };
        Poll::Ready(match self.visits.pop() {
            Some(Visit::Node { cid, depth }) => {
                Ok(self.open(cid, block.as_deref(), depth).err().map(Err))
            }
            Some(Visit::Record { cid, key }) if key > self.last_key => {
                let item = self.record(&cid, &key, block.as_deref());
                block.into_iter().for_each(|block| self.blocks.keep(&cid, block));
                self.last_key = key;
                Ok(item)
            }
            Some(Visit::Record { key, .. }) => {
                let key = String::from_utf8_lossy(&key);
                Err(bad_tree(format_args!("the key {key:?} is out of order, or comes twice")))
            }
            None => Ok(None),
        })
    }

    fn open(&mut self, cid: CidLink, block: Option<&[u8]>, depth: usize) -> Result<()> {
        let block = car::checked(&cid, block, ", which is a node of its tree")?;
        // An entry takes more than 40 bytes, and is up to two visits.
        if self.visits.len() + block.len() / 40 > MOST_VISITS {
            return Err(bad_tree(format_args!("the node {cid} has an absurd number of entries")));
        }
        let visits = tree::visits(&cid, block, depth)?;
        // With no key to be out of order, it could stand in any number of places.
        if visits.is_empty() && depth > 0 {
            return Err(bad_tree(format_args!("the node {cid} is empty, and is not the root")));
        }
        self.visits.extend(visits.into_iter().rev());
        self.path.push(cid);
        Ok(())
    }

    fn wants<'a>(&'a self, collection: &'a [u8]) -> Option<(&'a str, &'a KeyType)> {
        if !self.decoder.filter.keeps_account(|| self.commit.as_ref().map(|(did, _)| did)) {
            return None;
        }
        self.decoder.wants(collection)
    }

    fn record(&self, cid: &CidLink, path: &[u8], block: Option<&[u8]>) -> Option<Result<Event<R>>> {
        let (collection, key) = split_path(path);
        let (collection, key_type) = self.wants(collection)?;
        let (did, rev) = self.commit.as_ref()?;
        let hint = if self.blocks.has_forgotten { FORGOTTEN } else { "" };
        Some(match car::checked(cid, block, hint) {
            Ok(bytes) => {
                let target =
                    Target { did: did.as_str(), collection, key_type, key, rev: rev.clone() };
                let contents = || (Ok(Cid::from(cid)), Ok(Raw { bytes, is_json: false }));
                Ok(self.decoder.event_of(target, "create", contents))
            }
            Err(error) => Err(in_record(&error, did, path)),
        })
    }
}

#[cold]
fn in_record(error: &lexicon_types::Error, did: &Did, path: &[u8]) -> lexicon_types::Error {
    let path = path.escape_ascii();
    lexicon_types::Error::__new(error.kind(), &[], format!("at://{did}/{path}: {error}"))
}
