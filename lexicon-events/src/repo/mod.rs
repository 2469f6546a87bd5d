//! A whole repository, from its CAR.

mod blocks;
mod indexed;
mod tree;
mod walk;

use std::fmt;
use std::io::{self, Read};
use std::task::Poll;

use lexicon_types::{Codec, Did, Tid};

pub use self::indexed::Indexed;
pub use self::walk::RepoWalk;
use crate::decoder::Decoder;
use crate::error::Error;
use crate::event::Event;

impl<R: Codec> Decoder<R> {
    /// Reads a repository's CAR, and gives an [`Event::Put`] or an [`Event::Invalid`] for each
    /// wanted record, in the order of their keys. The reader needs no buffer.
    ///
    /// In the specification's streamable order, memory does not grow with the repository. In any
    /// other, blocks are buffered, up to the [options'](Self::read_options) `max_memory`. Each
    /// block that is used is checked against its CID; the commit's signature is not.
    ///
    /// ```
    /// use lexicon_events::{Decoder, Event};
    /// use lexicon_types::Object;
    ///
    /// fn print_uris(car: std::fs::File) -> Result<(), lexicon_events::Error> {
    ///     for event in Decoder::<Object>::new().repo(car)? {
    ///         if let Event::Put { uri, .. } = event? {
    ///             println!("{uri}");
    ///         }
    ///     }
    ///     Ok(())
    /// }
    /// ```
    ///
    /// # Errors
    /// If the header or the commit cannot be read.
    pub fn repo<I: Read>(&self, reader: I) -> Result<RepoEvents<R, I>, Error> {
        let mut input = ChunkReader { reader, chunk: vec![0; 64 << 10] };
        let mut walk = RepoWalk::new(self.clone());
        let (did, rev) = loop {
            match walk.commit()? {
                Poll::Ready(commit) => break commit,
                Poll::Pending => input.feed(&mut walk)?,
            }
        };
        Ok(RepoEvents { walk: Some(walk), input, did, rev })
    }
}

struct ChunkReader<I> {
    reader: I,
    chunk: Vec<u8>,
}

impl<I: Read> ChunkReader<I> {
    fn feed<R: Codec>(&mut self, walk: &mut RepoWalk<R>) -> Result<(), Error> {
        match self.reader.read(&mut self.chunk) {
            Ok(0) => walk.finish(),
            Ok(len) => walk.feed(&self.chunk[..len]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(Error::Io(error)),
        }
        Ok(())
    }
}

/// The records of a repository, from [`Decoder::repo`].
///
/// A block that is missing or does not match its CID is an error, and the records that do not need
/// it follow. After any other error there are no more items.
#[must_use]
pub struct RepoEvents<R, I> {
    walk: Option<RepoWalk<R>>,
    input: ChunkReader<I>,
    did: Did,
    rev: Option<Tid>,
}

impl<R, I> RepoEvents<R, I> {
    /// The account that the commit names.
    pub fn did(&self) -> &Did {
        &self.did
    }

    /// The commit's revision. The repository includes every event whose `rev` is this one or
    /// earlier.
    pub fn revision(&self) -> Option<&Tid> {
        self.rev.as_ref()
    }
}

impl<R: Codec, I: Read> Iterator for RepoEvents<R, I> {
    type Item = Result<Event<R>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let walk = self.walk.as_mut()?;
            if let Poll::Ready(item) = walk.poll() {
                return item.map(|item| item.map_err(Error::from));
            }
            if let Err(error) = self.input.feed(walk) {
                self.walk = None;
                return Some(Err(error));
            }
        }
    }
}

impl<R: Codec, I: Read> std::iter::FusedIterator for RepoEvents<R, I> {}

impl<R, I> fmt::Debug for RepoEvents<R, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RepoEvents").field("did", &self.did).finish_non_exhaustive()
    }
}
