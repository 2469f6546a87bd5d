//! Reading a CAR from a reader that can seek, such as a file. An index has 16 bytes for each block,
//! and no block is buffered, so the order of the blocks costs no memory.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::task::Poll;

use lexicon_types::Codec;

use super::walk::RepoWalk;
use crate::car;
use crate::decoder::Decoder;
use crate::error::Error;
use crate::event::Event;

/// The items of [`Decoder::repo`], for a reader that can seek.
pub struct Indexed<R, I> {
    walk: Option<RepoWalk<R>>,
    reader: I,
    /// The limit on the size of a block.
    limit: usize,
    hasher: RandomState,
    /// The hash of each block's CID, and its offset, sorted.
    index: Vec<(u64, u64)>,
    /// The error that ended the index before the end of the CAR. It is given as the last item.
    fault: Option<Error>,
    /// A buffer for one section.
    section: Vec<u8>,
    /// How many blocks the walk has been given.
    fed: usize,
}

impl<R: Codec, I: Read + Seek> Indexed<R, I> {
    /// Reads the whole CAR to index it, and then reads its commit.
    pub fn new(decoder: Decoder<R>, mut reader: I) -> Result<Self, Error> {
        let limit = decoder.options.__max_bytes();
        let hasher = RandomState::new();
        let mut walk = RepoWalk::new(decoder.look_back(0));
        let mut section = Vec::new();
        let mut index = Vec::new();
        let mut input = BufReader::new(&mut reader);
        read_section(&mut input, limit, &mut section).map_err(Error::Io)?;
        walk.feed(&section);
        let mut offset = section.len() as u64;
        let fault = loop {
            read_section(&mut input, limit, &mut section).map_err(Error::Io)?;
            if section.is_empty() {
                break None;
            }
            match cid_in(&section, limit, offset) {
                Ok(cid) => index.push((hasher.hash_one(cid), offset)),
                Err(error) => break Some(error.into()),
            }
            offset += section.len() as u64;
        };
        index.sort_unstable();
        let mut indexed =
            Indexed { walk: None, reader, limit, hasher, index, fault, section, fed: 0 };
        loop {
            match walk.commit() {
                Poll::Ready(Ok(_)) => return Ok(Indexed { walk: Some(walk), ..indexed }),
                Poll::Ready(Err(error)) => return Err(indexed.fault.unwrap_or(error.into())),
                Poll::Pending => indexed.feed(&mut walk).map_err(Error::Io)?,
            }
        }
    }

    /// How many blocks have been read, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (self.fed, self.index.len())
    }

    /// Gives the walk the block that it waits for, or tells it that the CAR has no such block.
    fn feed(&mut self, walk: &mut RepoWalk<R>) -> io::Result<()> {
        let Some(cid) = walk.awaited() else {
            walk.finish();
            return Ok(());
        };
        let hash = self.hasher.hash_one(cid.as_bytes());
        let first = self.index.partition_point(|entry| entry.0 < hash);
        for &(_, offset) in self.index[first..].iter().take_while(|entry| entry.0 == hash) {
            self.reader.seek(SeekFrom::Start(offset))?;
            read_section(
                &mut BufReader::with_capacity(1024, &mut self.reader),
                self.limit,
                &mut self.section,
            )?;
            let found = car::section(&self.section, self.limit).ok().flatten();
            if found.is_some_and(|(block, _)| block.starts_with(cid.as_bytes())) {
                self.fed += 1;
                walk.feed(&self.section);
                return Ok(());
            }
        }
        walk.note_absent();
        Ok(())
    }
}

/// The CID of the block in a section that [`read_section`] has read at `offset`.
fn cid_in(section: &[u8], limit: usize, offset: u64) -> lexicon_types::Result<&[u8]> {
    let (block, _) = car::section(section, limit)?.ok_or_else(|| car::cut_short(offset))?;
    let (cid, _) = car::block(block)?;
    Ok(cid)
}

/// Reads a section and the length before it into `section`, or as much of them as the input has. Of
/// a section that is past the limit, only the length is read.
fn read_section(input: &mut impl Read, limit: usize, section: &mut Vec<u8>) -> io::Result<()> {
    section.clear();
    while input.take(1).read_to_end(section)? == 1 {
        match car::varint(section) {
            Ok(None) => {}
            Ok(Some((len, _))) if len <= limit as u64 => {
                return input.take(len).read_to_end(section).map(drop);
            }
            _ => break,
        }
    }
    Ok(())
}

impl<R: Codec, I: Read + Seek> Iterator for Indexed<R, I> {
    type Item = Result<Event<R>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut walk = self.walk.take()?;
        loop {
            match walk.poll() {
                Poll::Ready(Some(item)) => {
                    self.walk = Some(walk);
                    return Some(item.map_err(Error::from));
                }
                Poll::Ready(None) => return self.fault.take().map(Err),
                Poll::Pending => {
                    if let Err(error) = self.feed(&mut walk) {
                        return Some(Err(Error::Io(error)));
                    }
                }
            }
        }
    }
}
