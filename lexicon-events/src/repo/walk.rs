//! Visiting a repository's tree in order, as its CAR arrives. It does no input of its own.

use std::task::{Poll, ready};

use lexicon_types::__private::Raw;
use lexicon_types::schema::model::KeyType;
use lexicon_types::{Cid, CidLink, Codec, Did, Result, Tid};

use super::blocks::{BlockLimits, BlockRole, BlockStore};
use super::tree::{self, Visit, bad_tree};
use crate::car;
use crate::decoder::Decoder;
use crate::event::Event;
use crate::operation::{Target, split_path};

/// The most layers that a tree can have. A key's layer is the number of zeros that lead its 256-bit
/// hash, divided by two.
const DEEPEST: usize = 128;

/// The limit on visits that are waiting. A real tree has some hundreds at a time.
const MOST_VISITS: usize = 1 << 18;

/// The end of the error for a missing record, once some records have been forgotten.
const FORGOTTEN: &str = ", unless it came earlier for another key; `Decoder::look_back` keeps more";

/// A walk through a repository's tree. When a call gives `Pending`, call [`feed`](Self::feed) or
/// [`finish`](Self::finish), and then make that call again.
pub struct RepoWalk<R> {
    decoder: Decoder<R>,
    blocks: BlockStore,
    root: Option<CidLink>,
    commit: Option<(Did, Option<Tid>)>,
    /// A stack: the next node or record to visit is at the end.
    visits: Vec<Visit>,
    /// The nodes from the root down to the one that was read last.
    path: Vec<CidLink>,
    last_key: Vec<u8>,
    has_ended: bool,
}

/// What one visit has found.
enum Visited<R> {
    /// A node, or a record that is not wanted.
    Nothing,
    Record(Event<R>),
    /// A record or a subtree cannot be read. The walk goes on without it.
    Lost(lexicon_types::Error),
}

impl<R: Codec> RepoWalk<R> {
    /// A walk at the start of a CAR.
    pub fn new(decoder: Decoder<R>) -> Self {
        let limits = BlockLimits {
            block: decoder.options.__max_bytes(),
            memory: decoder.options.__max_memory(),
            look_back: decoder.look_back,
        };
        RepoWalk {
            blocks: BlockStore::new(limits),
            decoder,
            root: None,
            commit: None,
            visits: Vec::new(),
            path: Vec::new(),
            last_key: Vec::new(),
            has_ended: false,
        }
    }

    /// Gives the walk the next bytes of the CAR.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.blocks.feed(bytes);
    }

    /// Tells the walk that the CAR has no more bytes.
    pub fn finish(&mut self) {
        self.blocks.finish();
    }

    /// The block that a `Pending` call waits for, once the header has been read.
    pub(super) fn awaited(&self) -> Option<&CidLink> {
        match self.visits.last() {
            Some(Visit::Node { cid, .. } | Visit::Record { cid, .. }) => Some(cid),
            None if self.commit.is_none() => self.root.as_ref(),
            None => None,
        }
    }

    /// Tells the walk that the CAR does not have the [`awaited`](Self::awaited) block.
    pub(super) fn note_absent(&mut self) {
        self.blocks.is_absent = true;
        // The whole CAR has been searched, so a longer look back would not help.
        self.blocks.has_forgotten = false;
    }

    /// Reads up to the commit, and gives its account and revision.
    pub fn commit(&mut self) -> Poll<Result<(Did, Option<Tid>)>> {
        let root = match &self.root {
            Some(root) => root,
            None => {
                let header = ready!(self.blocks.section()).map_err(|error| {
                    car::broken(format_args!("this does not start as a CAR does ({error})"))
                });
                let header = header?.ok_or_else(|| car::broken("it is empty"))?;
                self.root.insert(car::root(header)?)
            }
        };
        let block = ready!(self.blocks.take(root, BlockRole::Structure))?;
        let commit = tree::commit(car::checked(root, block.as_deref(), ", which is its commit")?)?;
        self.visits.push(Visit::Node { cid: commit.data, depth: 0 });
        Poll::Ready(Ok(self.commit.insert((commit.did, commit.rev)).clone()))
    }

    /// The next item, once the [`commit`](Self::commit) has been read.
    pub fn poll(&mut self) -> Poll<Option<Result<Event<R>>>> {
        while !self.has_ended {
            match ready!(self.visit_next()) {
                Ok(Visited::Nothing) => {}
                Ok(Visited::Record(event)) => return Poll::Ready(Some(Ok(event))),
                Ok(Visited::Lost(error)) => return Poll::Ready(Some(Err(error))),
                Err(error) => {
                    self.has_ended = true;
                    return Poll::Ready(Some(Err(error)));
                }
            }
        }
        Poll::Ready(None)
    }

    /// Makes the next visit, once its block has arrived. An error ends the walk.
    fn visit_next(&mut self) -> Poll<Result<Visited<R>>> {
        let block = match self.visits.last() {
            Some(Visit::Node { cid, depth }) => {
                self.path.truncate(*depth);
                if self.path.contains(cid) || *depth > DEEPEST {
                    let why = format!("it has a cycle, or more than {DEEPEST} layers, at {cid}");
                    return Poll::Ready(Err(bad_tree(why)));
                }
                ready!(self.blocks.take(cid, BlockRole::Structure))?
            }
            Some(Visit::Record { cid, key }) => match self.wants(split_path(key).0) {
                Some(_) => ready!(self.blocks.take(cid, BlockRole::Record))?,
                None => ready!(self.blocks.take_if_ready(cid, BlockRole::Record))?,
            },
            // The tree is done. The rest of the CAR is read only to see that it is not cut short.
            None => {
                self.has_ended = ready!(self.blocks.section())?.is_none();
                return Poll::Ready(Ok(Visited::Nothing));
            }
        };
        Poll::Ready(match self.visits.pop() {
            Some(Visit::Node { cid, depth }) => match self.open(cid, block.as_deref(), depth) {
                Ok(()) => Ok(Visited::Nothing),
                Err(error) => Ok(Visited::Lost(error)),
            },
            Some(Visit::Record { cid, key }) if key > self.last_key => {
                let item = self.record(&cid, &key, block.as_deref());
                if let Some(block) = block {
                    self.blocks.keep(&cid, block);
                }
                self.last_key = key;
                Ok(item)
            }
            Some(Visit::Record { key, .. }) => {
                let key = String::from_utf8_lossy(&key);
                Err(bad_tree(format_args!("the key {key:?} is out of order, or comes twice")))
            }
            None => Ok(Visited::Nothing),
        })
    }

    /// Adds a node's records and subtrees to the visits that are waiting.
    fn open(&mut self, cid: CidLink, block: Option<&[u8]>, depth: usize) -> Result<()> {
        let block = car::checked(&cid, block, ", which is a node of its tree")?;
        // An entry takes more than 40 bytes, and is up to two visits.
        if self.visits.len() + block.len() / 40 > MOST_VISITS {
            return Err(bad_tree(format_args!("the node {cid} has an absurd number of entries")));
        }
        let visits = tree::visits(&cid, block, depth)?;
        // An empty node has no key that could be out of order, so a hostile tree could link to it
        // without end.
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

    fn record(&self, cid: &CidLink, path: &[u8], block: Option<&[u8]>) -> Visited<R> {
        let (collection, key) = split_path(path);
        let Some((collection, key_type)) = self.wants(collection) else { return Visited::Nothing };
        let Some((did, rev)) = &self.commit else { return Visited::Nothing };
        let hint = if self.blocks.has_forgotten { FORGOTTEN } else { "" };
        let bytes = match car::checked(cid, block, hint) {
            Ok(bytes) => bytes,
            Err(error) => return Visited::Lost(in_record(&error, did, path)),
        };
        let target = Target { did: did.as_str(), collection, key_type, key, rev: rev.clone() };
        let contents = || (Ok(Cid::from(cid)), Ok(Raw { bytes, is_json: false }));
        Visited::Record(self.decoder.event_of(target, "create", contents))
    }
}

/// Adds the URI of a record to an error about its block.
#[cold]
fn in_record(error: &lexicon_types::Error, did: &Did, path: &[u8]) -> lexicon_types::Error {
    let path = path.escape_ascii();
    lexicon_types::Error::__new(error.kind(), &[], format!("at://{did}/{path}: {error}"))
}
