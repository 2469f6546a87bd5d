//! A CAR that can be read in any order, such as a file. Only where each block is is held, in 16
//! bytes, so the blocks' order costs no memory.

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
    limit: usize,
    hasher: RandomState,
    /// The hash of each block's CID, and its offset, sorted.
    index: Vec<(u64, u64)>,
    /// Why the index ends before the CAR does. It is the last item.
    fault: Option<Error>,
    section: Vec<u8>,
    fed: usize,
}

impl<R: Codec, I: Read + Seek> Indexed<R, I> {
    /// Reads the CAR through once, and then its commit.
    pub fn new(decoder: Decoder<R>, mut reader: I) -> Result<Self, Error> {
        let (limit, hasher) = (decoder.options.__max_bytes(), RandomState::new());
        let (mut walk, mut section, mut index) =
            (RepoWalk::new(decoder.look_back(0)), Vec::new(), Vec::new());
        let mut input = BufReader::new(&mut reader);
        read_section(&mut input, limit, &mut section).map_err(Error::Io)?;
        walk.feed(&section);
        let mut offset = section.len() as u64;
        let fault = loop {
            read_section(&mut input, limit, &mut section).map_err(Error::Io)?;
            let cut = || car::cut_short(offset);
            match car::section(&section, limit).and_then(|read| car::block(read.ok_or_else(cut)?.0))
            {
                Ok((cid, _)) => index.push((hasher.hash_one(cid), offset)),
                Err(error) => break (!section.is_empty()).then(|| error.into()),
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

/// Reads a section with its length, or as much as there is. One past the limit gives only its length.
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
