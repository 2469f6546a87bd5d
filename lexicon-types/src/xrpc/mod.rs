//! Methods as types: what `lexicon!` and the derive say about queries, procedures and
//! subscriptions. There is no HTTP here; `lexicon-xrpc` has a client and a server.
//!
//! Each method is a unit struct. Its [`Method`] and [`Call`] impls name the types of its parts:
//!
//! ```
//! use lexicon_types::prelude::*;
//!
//! #[derive(Lexicon)]
//! #[lexicon(id = "com.example.countWords", query, params = Params, output = Count)]
//! struct CountWords;
//!
//! #[derive(Lexicon)]
//! struct Params {
//!     text: String,
//! }
//!
//! #[derive(Lexicon)]
//! struct Count {
//!     words: u32,
//! }
//!
//! assert_eq!(CountWords::VERB, "GET");
//! assert_eq!(CountWords::PATH, "/xrpc/com.example.countWords");
//! assert_eq!(Params { text: "hello".into() }.to_query()?, "text=hello");
//! # Ok::<(), lexicon_types::Error>(())
//! ```

mod body;
pub(crate) mod cursor;
pub(crate) mod frame;
pub(crate) mod params;
pub(crate) mod part;
mod undeclared;

use lexicon_schema::__private::Text;
use lexicon_schema::Nsid;
pub use lexicon_schema::model::{Direction, Subprotocol};

pub use self::body::{Body, RawBody};
pub use self::frame::Frame;
pub use self::undeclared::{NoParams, UndeclaredError};
use crate::codec::Codec;
use crate::describe::Lexicon;
use crate::error::Result;
use crate::limit::Literal;
use crate::options::{Mode, ReadOptions};

/// A query, a procedure or a subscription.
pub trait Method: Lexicon + 'static {
    /// The method's name.
    const NSID: &'static str;

    /// The same as an [`Nsid`], which is what `getServiceAuth` takes.
    const METHOD_ID: Nsid = Nsid::__unchecked(Text::Static(Self::NSID));

    /// The path that it is served at: `/xrpc/` and its name, unless Flexicon mounts it elsewhere.
    const PATH: &'static str;

    /// Whether no method with another verb can have the same path.
    #[doc(hidden)]
    const __OWNS_PATH: bool = true;

    /// Its query parameters.
    type Params: Codec + Send + Sync;

    /// The errors that it declares.
    type Error: ErrorName;
}

/// A method with one request and one response: a query or a procedure.
pub trait Call: Method {
    /// The HTTP method: `GET` for a query and `POST` for a procedure. Flexicon also has `PUT`,
    /// `PATCH` and `DELETE`.
    const VERB: &'static str;

    /// The MIME type or pattern of the request's body, if it has one.
    const INPUT_ENCODING: Option<&'static str>;

    /// The MIME type or pattern of the response's body, if it has one.
    const OUTPUT_ENCODING: Option<&'static str>;

    /// The request's body; `()` if it has none.
    type Input: Body;

    /// The response's body; `()` if it has none.
    type Output: Body;
}

/// A method that streams messages.
pub trait Subscription: Method {
    /// Who sends the messages. In Lexicon that is always the server.
    const DIRECTION: Direction = Direction::ToClient;

    /// How its frames are written, unless the two sides agree on another way.
    const SUBPROTOCOL: Subprotocol = Subprotocol::V0Cbor;

    /// The union of its messages.
    type Message: Codec + Send + Sync;

    /// Reads and validates one WebSocket message, in the stream's [own](Self::SUBPROTOCOL) subprotocol.
    ///
    /// # Errors
    /// If the framing is broken, or a message of a known type breaks its schema.
    fn decode_frame(frame: &[u8]) -> Result<Frame<Self::Message>> {
        Self::decode_frame_with(frame, Mode::Checked)
    }

    /// Reads a frame in a [`Mode`], or with [`ReadOptions`].
    ///
    /// # Errors
    /// As for [`decode_frame`](Self::decode_frame).
    fn decode_frame_with(
        frame: &[u8],
        options: impl Into<ReadOptions>,
    ) -> Result<Frame<Self::Message>> {
        // A frame of version 0 is two objects, and one of version 1 is one, so they cannot be confused.
        // Frames that were saved as version 0 are therefore still read after the schema changes.
        let subprotocol =
            if frame::has_header(frame) { Subprotocol::V0Cbor } else { Self::SUBPROTOCOL };
        Self::decode_frame_as(subprotocol, frame, options)
    }

    /// Reads a frame of any subprotocol.
    ///
    /// # Errors
    /// As for [`decode_frame`](Self::decode_frame).
    fn decode_frame_as(
        subprotocol: Subprotocol,
        frame: &[u8],
        options: impl Into<ReadOptions>,
    ) -> Result<Frame<Self::Message>> {
        match subprotocol {
            Subprotocol::V0Cbor => frame::v0::decode(Self::NSID, frame, &options.into()),
            _ => frame::v1::decode(Self::NSID, subprotocol, frame, options.into()),
        }
    }

    /// Validates and writes a frame, in the stream's own subprotocol.
    ///
    /// # Errors
    /// If a message breaks its schema.
    fn encode_frame(frame: &Frame<Self::Message>) -> Result<Vec<u8>> {
        Self::encode_frame_with(frame, Mode::Checked)
    }

    /// Writes a frame, checked as `mode` says.
    ///
    /// # Errors
    /// As for [`encode_frame`](Self::encode_frame).
    fn encode_frame_with(frame: &Frame<Self::Message>, mode: Mode) -> Result<Vec<u8>> {
        Self::encode_frame_as(Self::SUBPROTOCOL, frame, mode)
    }

    /// Writes a frame of any subprotocol.
    ///
    /// # Errors
    /// As for [`encode_frame`](Self::encode_frame).
    fn encode_frame_as(
        subprotocol: Subprotocol,
        frame: &Frame<Self::Message>,
        mode: Mode,
    ) -> Result<Vec<u8>> {
        match subprotocol {
            Subprotocol::V0Cbor => frame::v0::encode(Self::NSID, frame, mode),
            _ => frame::v1::encode(Self::NSID, subprotocol, frame, mode),
        }
    }
}

/// The errors that a method declares, by the names that they have in a response.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a method's declared errors",
    label = "not an enum of error names",
    note = "use an enum of unit variants with `#[derive(Lexicon)]`",
    note = "for `?` in a handler, write `.map_err(Error::internal)?`, or implement `From<YourError>` \
            for `lexicon_xrpc::server::Error`"
)]
pub trait ErrorName: Sized + Send + Sync + 'static {
    #[doc(hidden)]
    const __NAMES: &'static [&'static str] = &[];

    #[doc(hidden)]
    const __DESCRIPTIONS: &'static [Literal] = &[];

    /// The error called `name`. Those from `lexicon!` have a variant for undeclared names too.
    fn from_name(name: &str) -> Option<Self>;

    /// The error's name.
    fn name(&self) -> &str;
}
