//! The blocks of a CAR that arrives in pieces, given out in the order that they are asked for.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::task::{Poll, ready};

use lexicon_types::{CidLink, Error, ErrorKind, Result};

use crate::car;

/// The memory that storing a block takes beyond its bytes: its CID twice, and its share of the
/// tables.
const OVERHEAD: usize = 192;

/// Blocks are asked for in the order of the tree. If the CAR has them in that order, each is taken
/// straight from the input. If it has `A B C` and the tree needs `C` first, `A` and `B` wait in
/// `early` until they are asked for.
pub(super) struct BlockStore {
    input: Vec<u8>,
    /// How many bytes of `input` have been read.
    taken: usize,
    /// How many bytes of the CAR came before `input`.
    offset: u64,
    /// Whether the rest of the CAR is all in `input`.
    is_whole: bool,
    /// The next block of the input.
    ahead: Option<(CidLink, Arc<[u8]>)>,
    /// Blocks that came before they were asked for.
    early: HashMap<CidLink, Arc<[u8]>>,
    /// Records that have been given out, since another key may have the same record.
    used: HashMap<CidLink, Arc<[u8]>>,
    /// The keys of `used`, oldest first.
    order: VecDeque<CidLink>,
    early_size: usize,
    used_size: usize,
    /// Whether every block so far has come in the order in which it was asked for.
    is_in_order: bool,
    /// Whether a record has been removed from `used` to make room.
    pub has_forgotten: bool,
    /// Whether the block that is being asked for is known not to be in the CAR.
    pub is_absent: bool,
    pub limits: BlockLimits,
}

/// What a block is needed as.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum BlockRole {
    /// The commit or a node of the tree, which only one link leads to.
    Structure,
    /// A record, which several keys may share.
    Record,
}

/// Limits in bytes.
pub(super) struct BlockLimits {
    /// The size of one block.
    pub block: usize,
    /// The size of `early` and `used` together.
    pub memory: usize,
    /// The size of `used`, while the CAR is in order.
    pub look_back: usize,
}

impl BlockStore {
    pub fn new(limits: BlockLimits) -> Self {
        BlockStore {
            input: Vec::new(),
            taken: 0,
            offset: 0,
            is_whole: false,
            ahead: None,
            early: HashMap::new(),
            used: HashMap::new(),
            order: VecDeque::new(),
            early_size: 0,
            used_size: 0,
            is_in_order: true,
            has_forgotten: false,
            is_absent: false,
            limits,
        }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.offset += self.taken as u64;
        self.input.drain(..std::mem::take(&mut self.taken));
        self.input.extend_from_slice(bytes);
    }

    pub fn finish(&mut self) {
        self.is_whole = true;
    }

    /// The next section, or `None` at the end.
    pub fn section(&mut self) -> Poll<Result<Option<&[u8]>>> {
        let rest = &self.input[self.taken..];
        Poll::Ready(match car::section(rest, self.limits.block)? {
            Some((section, after)) => {
                self.taken = self.input.len() - after.len();
                Ok(Some(section))
            }
            None if !self.is_whole => return Poll::Pending,
            None if rest.is_empty() => Ok(None),
            None => Err(car::cut_short(self.offset + self.taken as u64)),
        })
    }

    /// Takes the next block of the input, if its CID is `wanted`.
    fn take_if_next(&mut self, wanted: &CidLink) -> Poll<Result<Option<Arc<[u8]>>>> {
        while self.ahead.is_none() {
            let Some(section) = ready!(self.section())? else { break };
            let (cid, contents) = car::block(section)?;
            // A block whose CID is not of version 1 is skipped, since nothing can link to it.
            self.ahead = CidLink::from_bytes(cid).ok().map(|cid| (cid, contents.into()));
        }
        Poll::Ready(Ok(self.ahead.take_if(|(cid, _)| cid == wanted).map(|(_, block)| block)))
    }

    /// Takes a block if it is stored or is next in the input. It does not search the input.
    pub fn take_if_ready(
        &mut self,
        cid: &CidLink,
        role: BlockRole,
    ) -> Poll<Result<Option<Arc<[u8]>>>> {
        if std::mem::take(&mut self.is_absent) {
            return Poll::Ready(Ok(None));
        }
        if let Some(block) = self.early.remove(cid) {
            self.early_size -= block.len() + OVERHEAD;
            return Poll::Ready(Ok(Some(block)));
        }
        let next = ready!(self.take_if_next(cid))?;
        if next.is_none() && role == BlockRole::Record {
            return Poll::Ready(Ok(self.used.get(cid).cloned()));
        }
        Poll::Ready(Ok(next))
    }

    /// Takes a block, and stores all that come before it in the input. Gives `None` if the CAR has
    /// no such block.
    pub fn take(&mut self, cid: &CidLink, role: BlockRole) -> Poll<Result<Option<Arc<[u8]>>>> {
        loop {
            if let Some(block) = ready!(self.take_if_ready(cid, role))? {
                return Poll::Ready(Ok(Some(block)));
            }
            let Some((other, block)) = self.ahead.take() else {
                return Poll::Ready(Ok(None));
            };
            self.is_in_order = false;
            if !self.used.contains_key(&other) && !self.early.contains_key(&other) {
                self.early_size += block.len() + OVERHEAD;
                self.early.insert(other, block);
            }
            if self.early_size > self.limits.memory {
                return Poll::Ready(Err(self.too_many()));
            }
            self.trim();
        }
    }

    /// Remembers a record that has been taken, for as long as there is room.
    pub fn keep(&mut self, cid: &CidLink, block: Arc<[u8]>) {
        let size = block.len() + OVERHEAD;
        if self.used.insert(cid.clone(), block).is_none() {
            self.order.push_back(cid.clone());
            self.used_size += size;
            self.trim();
        }
    }

    /// Forgets the oldest used records until the rest are within the limits.
    fn trim(&mut self) {
        let room = self.limits.memory.saturating_sub(self.early_size);
        let room = if self.is_in_order { room.min(self.limits.look_back) } else { room };
        while self.used_size > room {
            let Some(block) = self.order.pop_front().and_then(|cid| self.used.remove(&cid)) else {
                return;
            };
            self.used_size -= block.len() + OVERHEAD;
            self.has_forgotten = true;
        }
    }

    #[cold]
    fn too_many(&self) -> Error {
        let hint = if self.has_forgotten {
            ". If two keys share a record, `Decoder::look_back` may mend it"
        } else {
            ""
        };
        let message = format!(
            "the CAR's blocks are not in streamable order, and holding them takes more than {} \
             bytes; `ReadOptions::max_memory` raises the limit{hint}",
            self.limits.memory
        );
        Error::__new(ErrorKind::TooLarge, &[], message)
    }
}
