//! Compressed Jetstream. Each message is one zstd frame, made with a dictionary.

use std::num::NonZeroU32;
use std::sync::Arc;

use lexicon_types::ErrorKind;
use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer, ResetDirective};

use super::message::too_large;
use super::source::RecordSource;
use crate::client::call::Outgoing;
use crate::client::{Client, Error};

const GET_DICTIONARY: &str = "/xrpc/network.bsky.jetstream.getZstdDictionary";
const FRAME_START: [u8; 4] = [0x28, 0xB5, 0x2F, 0xFD];

/// The limit on the window, as a power of two. A frame says how large a window its reader must
/// allocate, and Jetstream's need 2^17 bytes.
const LARGEST_WINDOW_LOG: u32 = 25;

/// Whether the caller has asked for compression, and with which dictionary.
#[derive(Clone)]
pub(crate) enum Compression {
    Off,
    ServersDictionary,
    Dictionary(Arc<[u8]>),
}

impl Client {
    /// Asks Jetstream to compress its messages, with a dictionary that is fetched from the server.
    /// Only version 2 has one to fetch; for version 1, use
    /// [`zstd_dictionary`](Self::zstd_dictionary).
    ///
    /// Needs the feature `zstd`.
    ///
    /// The [limit on a message](Self::max_response_bytes) applies to its decompressed size too. The
    /// firehose and Tap have no compression, and ignore this setting.
    ///
    /// ```
    /// use lexicon_types::Object;
    /// use lexicon_xrpc::client::{Client, Error, RecordEvents};
    ///
    /// async fn open(client: Client) -> Result<RecordEvents<Object>, Error> {
    ///     client.zstd().jetstream(None).await
    /// }
    /// ```
    pub fn zstd(mut self) -> Self {
        self.compression = Compression::ServersDictionary;
        self
    }

    /// As [`zstd`](Self::zstd), with a dictionary that you give. Version 1 needs the one that its
    /// server was built with. If version 2 does not know this one, the server's own is fetched.
    ///
    /// Needs the feature `zstd`.
    pub fn zstd_dictionary(mut self, dictionary: impl AsRef<[u8]>) -> Self {
        self.compression = Compression::Dictionary(dictionary.as_ref().into());
        self
    }
}

pub(super) struct Decompressor {
    source: RecordSource,
    dictionary_id: NonZeroU32,
    context: DCtx<'static>,
    /// Whether the server has refused the dictionary. Until another is fetched, messages come plain.
    is_retired: bool,
    /// Whether a new dictionary may be fetched. That is allowed once for each connection, since a
    /// cache may go on serving the retired one.
    pub may_renew: bool,
}

/// Why a frame could not be decompressed.
pub(super) enum DecompressError {
    /// The fault is this message's own.
    Message(lexicon_types::Error),
    /// Every message would fail.
    Stream(Error),
}

impl Decompressor {
    /// The decompressor for a stream, if the caller has asked for compression and the source has it.
    pub async fn for_stream(client: &Client, source: RecordSource) -> Result<Option<Self>, Error> {
        match (&client.compression, source) {
            (Compression::Off, _) | (_, RecordSource::Firehose | RecordSource::Tap) => Ok(None),
            (Compression::Dictionary(bytes), _) => {
                let decompressor = Decompressor::new(source, bytes);
                decompressor.map(Some).ok_or_else(|| {
                    Error::permanent(not_a_dictionary("`zstd_dictionary` was given"))
                })
            }
            (Compression::ServersDictionary, RecordSource::Jetstream) => {
                Decompressor::fetch(client).await.map(Some)
            }
            (Compression::ServersDictionary, RecordSource::JetstreamV1) => {
                let why = "Jetstream 1 does not serve its dictionary; give it to `Client::zstd_dictionary`";
                Err(Error::permanent(why))
            }
        }
    }

    fn new(source: RecordSource, dictionary: &[u8]) -> Option<Self> {
        let dictionary_id = zstd_safe::get_dict_id_from_dict(dictionary)?;
        let mut context = DCtx::try_create()?;
        context.load_dictionary(dictionary).ok()?;
        context.set_parameter(DParameter::WindowLogMax(LARGEST_WINDOW_LOG)).ok()?;
        Some(Decompressor { source, dictionary_id, context, is_retired: false, may_renew: true })
    }

    async fn fetch(client: &Client) -> Result<Self, Error> {
        // The limit on a message may be less than a dictionary needs.
        let client = client.clone().max_response_bytes(client.max_bytes.max(1 << 20));
        let reply = client.exchange(&Outgoing::get(GET_DICTIONARY, "")).await?;
        match Decompressor::new(RecordSource::Jetstream, reply.bytes()) {
            Some(decompressor) => Ok(decompressor),
            None => Err(reply.refuse(not_a_dictionary("`getZstdDictionary` gave"))),
        }
    }

    /// The query parameter that asks for compression.
    pub fn param(&self) -> Option<String> {
        match self.source {
            _ if self.is_retired => None,
            RecordSource::JetstreamV1 => Some("compress=true".to_owned()),
            _ => Some(format!("zstdDictionary={}", self.dictionary_id)),
        }
    }

    /// Stops asking for this dictionary. Gives `false` if it was retired already.
    pub fn retire(&mut self) -> bool {
        !std::mem::replace(&mut self.is_retired, true)
    }

    /// Takes the server's dictionary in place of a retired one. A failure costs only the
    /// compression.
    pub async fn renew(&mut self, client: &Client) {
        if !self.is_retired || !self.may_renew {
            return;
        }
        match Decompressor::fetch(client).await {
            Ok(new) => *self = new,
            Err(error) => tracing::warn!(%error, "a stream goes on with no compression"),
        }
        self.may_renew = false;
    }

    /// The message in a frame, or `None` if the frame is not compressed.
    pub fn decompress(
        &mut self,
        frame: &[u8],
        limit: usize,
    ) -> Result<Option<Vec<u8>>, DecompressError> {
        if !frame.starts_with(&FRAME_START) {
            return Ok(None);
        }
        if frame.len() > limit {
            return Err(DecompressError::Message(too_large(limit)));
        }
        let own = self.dictionary_id;
        if let Some(used) = zstd_safe::get_dict_id_from_frame(frame).filter(|&used| used != own) {
            return Err(DecompressError::Stream(Error::permanent(format_args!(
                "the server compresses with the dictionary {used}, and the client has {own}; give the \
                 server's to `Client::zstd_dictionary`"
            ))));
        }
        self.read_frame(frame, limit).map(Some).map_err(DecompressError::Message)
    }

    /// Decompresses a frame. The size that it declares may be absent or false, so the bytes are
    /// counted.
    fn read_frame(&mut self, frame: &[u8], limit: usize) -> lexicon_types::Result<Vec<u8>> {
        let failed = |code| broken(zstd_safe::get_error_name(code));
        self.context.reset(ResetDirective::SessionOnly).map_err(failed)?;
        let mut input = InBuffer::around(frame);
        let mut message = Vec::new();
        loop {
            let len = message.len();
            // The buffer doubles, but only up to one byte past the limit.
            message.reserve_exact(len.max(4096).min((limit - len).saturating_add(1)));
            let mut output = OutBuffer::around_pos(&mut message, len);
            let is_whole =
                self.context.decompress_stream(&mut output, &mut input).map_err(failed)? == 0;
            let is_all_read = input.pos() == frame.len();
            if message.len() > limit {
                return Err(too_large(limit));
            }
            if is_all_read && is_whole {
                return Ok(message);
            }
            if is_all_read && message.len() < message.capacity() {
                return Err(broken("it is cut short"));
            }
        }
    }
}

fn broken(why: &str) -> lexicon_types::Error {
    let why = format!("the message cannot be decompressed: {why}");
    lexicon_types::Error::__new(ErrorKind::Syntax, &[], why)
}

fn not_a_dictionary(origin: &str) -> lexicon_types::Error {
    let why = format!("what {origin} is not a zstd dictionary");
    lexicon_types::Error::__new(ErrorKind::Syntax, &[], why)
}
