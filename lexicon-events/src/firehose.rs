//! The frames of `com.atproto.sync.subscribeRepos`.

use std::collections::HashMap;

use lexicon_types::__private::{Framed, Raw, Skimmer, framed};
use lexicon_types::xrpc::Subprotocol;
use lexicon_types::{Cid, CidLink, Codec, ErrorKind, Result};

use crate::car;
use crate::decoder::Decoder;
use crate::envelope::{did, needed, not_sent, rev, text};
use crate::error::Error;
use crate::event::{Batch, Event};
use crate::operation::{Target, split_path};
use crate::time::Time;

/// The undecoded fields of a frame's payload.
#[derive(Default)]
struct FirehoseFields<'a> {
    tag: Option<Raw<'a>>,
    seq: Option<Raw<'a>>,
    time: Option<Raw<'a>>,
    repo: Option<Raw<'a>>,
    rev: Option<Raw<'a>>,
    blocks: Option<Raw<'a>>,
    ops: Option<Raw<'a>>,
}

/// The undecoded fields of one item of a commit's `ops`.
#[derive(Default)]
struct OpFields<'a> {
    action: Option<Raw<'a>>,
    path: Option<Raw<'a>>,
    cid: Option<Raw<'a>>,
}

impl<R: Codec> Decoder<R> {
    /// Reads one frame of a relay's or a PDS's firehose, in any subprotocol. Each record is checked
    /// against its CID; the tree and the commit's signature are not.
    ///
    /// # Errors
    /// If it is an error frame, or is broken in a part that its events need.
    pub fn firehose(&self, frame: impl AsRef<[u8]>) -> Result<Batch<R>, Error> {
        self.read_firehose(frame.as_ref())
    }

    fn read_firehose(&self, frame: &[u8]) -> Result<Batch<R>, Error> {
        self.check_size(frame)?;
        let is_json = frame.trim_ascii_start().starts_with(b"{");
        let subprotocol = if is_json { Subprotocol::V1Json } else { Subprotocol::V0Cbor };
        let (t, payload) = match framed(frame, subprotocol)? {
            Framed::Message(t, payload) => (t, payload),
            Framed::Error(name, message) => return Err(Error::Refused { name, message }),
            Framed::Other(payload) => {
                return Batch::new(Ok(Vec::new()), payload.field("seq")?.and_then(Raw::integer));
            }
        };
        // rsky's relay sends a stray byte after its `OutdatedCursor`.
        let is_notice = t.as_deref() == Some("#info");
        let payload = if is_notice { Skimmer::new(payload).value()? } else { payload };
        let mut message = FirehoseFields::default();
        payload.each_field(|skimmer, key| {
            let value = Some(skimmer.value()?);
            match key {
                b"$type" => message.tag = value,
                b"seq" => message.seq = value,
                b"time" => message.time = value,
                b"repo" => message.repo = value,
                b"rev" => message.rev = value,
                b"blocks" => message.blocks = value,
                b"ops" => message.ops = value,
                _ => {}
            }
            Ok(())
        })?;
        // A frame of version 0 has its type in its header, and one of version 1 in its payload.
        let message_type = match t {
            Some(t) => Ok(t),
            None => text(message.tag, "t"),
        };
        let events = message_type.and_then(|full| {
            match full.strip_prefix("com.atproto.sync.subscribeRepos").unwrap_or(&full) {
                "#commit" => self.commit(&message),
                other => self.notice(other.strip_prefix('#').unwrap_or_default(), Some(payload)),
            }
        });
        let batch = Batch::new(events, message.seq.and_then(Raw::integer))?;
        Ok(batch.with_time(message.time.and_then(Time::of_text)))
    }

    /// The events of the wanted operations in a `#commit`.
    fn commit(&self, message: &FirehoseFields<'_>) -> Result<Vec<Event<R>>> {
        if !self.filter.keeps_account(|| message.repo?.text()) {
            return Ok(Vec::new());
        }
        let car = message.blocks.and_then(Raw::binary);
        let mut blocks =
            CommitBlocks { car: car.as_deref().unwrap_or_default(), searches: 0, index: None };
        let mut events = Vec::new();
        // The DID and the revision are validated once, when the first wanted operation needs them.
        let mut account = None;
        let mut budget = self.options.__max_bytes();
        let mut ops = Skimmer::new(message.ops.ok_or_else(|| needed("ops", "an array"))?);
        let is_array = ops.array(|skimmer| {
            let mut op = OpFields::default();
            skimmer.object(|skimmer, key| {
                let value = Some(skimmer.value()?);
                match key {
                    b"action" => op.action = value,
                    b"path" => op.path = value,
                    b"cid" => op.cid = value,
                    _ => {}
                }
                Ok(())
            })?;
            // A path that is not even text names no collection, and so none that is wanted.
            let path = op.path.and_then(Raw::text).unwrap_or_default();
            let (collection, key) = split_path(path.as_bytes());
            let Some((collection, key_type)) = self.wants(collection) else { return Ok(()) };
            let (did, rev) = match &account {
                Some(account) => account,
                None => account.insert((did(message.repo, "repo")?, rev(message.rev))),
            };
            let target = Target { did, collection, key_type, key, rev: rev.clone() };
            let action = op.action.and_then(Raw::text).unwrap_or_default();
            let link = if action == "delete" { None } else { op.cid.and_then(Raw::link) };
            let found = match &link {
                Some(link) => blocks.find(link)?,
                None => None,
            };
            // Any number of operations can name one large block, and each event repeats the DID. So
            // a small frame could give huge events, unless their total size is bounded.
            let cost =
                size_of::<Event<R>>() + did.len() + path.len() + found.map_or(0, <[u8]>::len);
            budget = budget.checked_sub(cost).ok_or_else(too_many)?;
            // Most commits have one operation, and `push` would allocate room for four.
            if events.is_empty() {
                events.reserve_exact(1);
            }
            events.push(self.event_of(target, &action, || match &link {
                Some(link) => {
                    let block = car::checked(link, found, "");
                    (Ok(Cid::from(link)), block.map(|bytes| Raw { bytes, is_json: false }))
                }
                None => (Err(not_sent("valid CID")), Err(not_sent("record"))),
            }));
            Ok(())
        })?;
        // Servers that are written in Go send an empty list as `null`, which is 0xF6 in CBOR.
        let is_null = || message.ops.is_some_and(|ops| matches!(ops.bytes, b"\xF6" | b"null"));
        if is_array || is_null() { Ok(events) } else { Err(needed("ops", "an array")) }
    }
}

#[cold]
fn too_many() -> lexicon_types::Error {
    let message = "this commit's events are larger than a message may be; `ReadOptions::max_bytes` raises that";
    lexicon_types::Error::__new(ErrorKind::TooLarge, &[], message)
}

/// How many times a commit's CAR is scanned before an index is built.
const SEARCHES_BEFORE_INDEX: usize = 3;

/// The CAR in a commit. Most commits have one operation, for which a scan is quicker than an index.
struct CommitBlocks<'a> {
    car: &'a [u8],
    searches: usize,
    index: Option<HashMap<&'a [u8], &'a [u8]>>,
}

impl<'a> CommitBlocks<'a> {
    #[inline]
    fn find(&mut self, cid: &CidLink) -> Result<Option<&'a [u8]>> {
        if self.searches == SEARCHES_BEFORE_INDEX {
            let mut index = HashMap::new();
            self.each(|cid, contents| {
                index.entry(cid).or_insert(contents);
            })?;
            self.index = Some(index);
        }
        self.searches += 1;
        let wanted = cid.as_bytes();
        if let Some(index) = &self.index {
            return Ok(index.get(wanted).copied());
        }
        let mut found = None;
        self.each(|cid, contents| {
            // The last byte is compared first, since it tells nearly all CIDs apart.
            if cid.last() == wanted.last() && cid == wanted && found.is_none() {
                found = Some(contents);
            }
        })?;
        Ok(found)
    }

    /// Calls `visit` with the CID and the contents of each block.
    #[inline]
    fn each(&self, mut visit: impl FnMut(&'a [u8], &'a [u8])) -> Result<()> {
        let mut rest = self.car;
        while !rest.is_empty() {
            let offset = self.car.len() - rest.len();
            let Some((section, after)) = car::section(rest, usize::MAX)? else {
                return Err(car::cut_short(offset as u64));
            };
            let is_header = offset == 0;
            if !is_header {
                let (cid, contents) = car::block(section)?;
                visit(cid, contents);
            }
            rest = after;
        }
        Ok(())
    }
}
