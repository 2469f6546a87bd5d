//! Cutting the middle out of a WebSocket message that is too large.
//!
//! tungstenite gives up on a connection at such a message, and the next connection would meet the
//! same message. So this module sits between the network and tungstenite, and passes on only the
//! message's start and its last [`TAIL`] bytes. A message that comes out longer than the limit is
//! one that was too large.
//!
//! With a limit of 4 and a tail of 2, the frame `abcdefghij` would become a frame `abcd` and a
//! continuation frame `ij`, which tungstenite joins into the message `abcdij`.

use std::io::{self, Cursor};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_tungstenite::tungstenite::protocol::frame::FrameHeader;
use tokio_tungstenite::tungstenite::protocol::frame::coding::{Data, OpCode};

/// How many bytes are kept from the end of a message: enough for the fields that follow a record in
/// its envelope.
pub(super) const TAIL: usize = 1024;

/// A connection whose incoming messages are cut, if it has a limit.
pub(super) struct Connection {
    io: reqwest::Upgraded,
    cutter: Option<Cutter>,
    /// The bytes that the cutter has passed on.
    output: Vec<u8>,
    /// How many bytes of `output` have been read.
    output_read: usize,
    pub bytes_received: u64,
}

impl Connection {
    pub fn new(io: reqwest::Upgraded, limit: Option<usize>) -> Self {
        let cutter = limit.map(Cutter::new);
        Connection { io, cutter, output: Vec::new(), output_read: 0, bytes_received: 0 }
    }
}

impl AsyncRead for Connection {
    fn poll_read(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        while this.output_read == this.output.len() {
            let start = buffer.filled().len();
            ready!(Pin::new(&mut this.io).poll_read(cx, buffer))?;
            let input = &buffer.filled()[start..];
            this.bytes_received += input.len() as u64;
            let cutter = match &mut this.cutter {
                Some(cutter) if !input.is_empty() => cutter,
                _ => return Poll::Ready(Ok(())),
            };
            this.output.clear();
            this.output_read = 0;
            cutter.feed(input, &mut this.output)?;
            buffer.set_filled(start);
        }
        let unread = &this.output[this.output_read..];
        let len = unread.len().min(buffer.remaining());
        buffer.put_slice(&unread[..len]);
        this.output_read += len;
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Connection {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.io).poll_write(cx, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_shutdown(cx)
    }
}

/// Rewrites a server's frames. It does no input of its own.
struct Cutter {
    limit: u64,
    /// How much more of the current message may be passed on.
    room: u64,
    /// The last bytes of the current message that did not fit.
    tail: Vec<u8>,
    /// The bytes so far of a frame's header.
    header: Vec<u8>,
    payload: Option<FrameRemainder>,
}

/// What is left of the current frame.
struct FrameRemainder {
    to_pass: u64,
    to_drop: u64,
    ends_message: bool,
}

impl Cutter {
    fn new(limit: usize) -> Self {
        let limit = limit as u64;
        Cutter { limit, room: limit, tail: Vec::new(), header: Vec::new(), payload: None }
    }

    fn feed(&mut self, mut input: &[u8], output: &mut Vec<u8>) -> io::Result<()> {
        loop {
            let Some(payload) = &mut self.payload else {
                let Some((&byte, rest)) = input.split_first() else { return Ok(()) };
                input = rest;
                self.header.push(byte);
                let parsed = FrameHeader::parse(&mut Cursor::new(&self.header));
                if let Some((header, len)) = parsed.map_err(io::Error::other)? {
                    self.header.clear();
                    self.start_frame(header, len, output)?;
                }
                continue;
            };
            output.extend_from_slice(take(&mut input, &mut payload.to_pass));
            let dropped = take(&mut input, &mut payload.to_drop);
            self.tail.extend_from_slice(&dropped[dropped.len().saturating_sub(TAIL)..]);
            self.tail.drain(..self.tail.len().saturating_sub(TAIL));
            if payload.to_pass > 0 || payload.to_drop > 0 {
                return Ok(());
            }
            if payload.ends_message {
                self.end_message(output)?;
            }
            self.payload = None;
        }
    }

    fn start_frame(
        &mut self,
        mut header: FrameHeader,
        len: u64,
        output: &mut Vec<u8>,
    ) -> io::Result<()> {
        let mut payload = FrameRemainder { to_pass: len, to_drop: 0, ends_message: false };
        if let OpCode::Data(kind) = &mut header.opcode {
            // A text frame is passed on as binary. tungstenite would fail the whole connection on
            // text that is not UTF-8, as text that has been cut may not be.
            if *kind == Data::Text {
                *kind = Data::Binary;
            }
            payload.to_pass = len.min(self.room);
            payload.to_drop = len - payload.to_pass;
            payload.ends_message = header.is_final;
            self.room -= payload.to_pass;
            // The tail will end the message, in a frame of its own.
            header.is_final &= payload.to_drop == 0 && self.tail.is_empty();
        }
        header.format(payload.to_pass, output).map_err(io::Error::other)?;
        self.payload = Some(payload);
        Ok(())
    }

    fn end_message(&mut self, output: &mut Vec<u8>) -> io::Result<()> {
        self.room = self.limit;
        if !self.tail.is_empty() {
            let opcode = OpCode::Data(Data::Continue);
            let header = FrameHeader { is_final: true, opcode, ..FrameHeader::default() };
            header.format(self.tail.len() as u64, output).map_err(io::Error::other)?;
            output.append(&mut self.tail);
        }
        Ok(())
    }
}

/// Takes up to `wanted` bytes from the start of `input`, and lowers `wanted` by as many.
fn take<'a>(input: &mut &'a [u8], wanted: &mut u64) -> &'a [u8] {
    let (taken, rest) = input.split_at((*wanted).min(input.len() as u64) as usize);
    *input = rest;
    *wanted -= taken.len() as u64;
    taken
}

#[cfg(test)]
mod tests {
    use tokio_tungstenite::tungstenite::protocol::frame::Frame;
    use tokio_tungstenite::tungstenite::protocol::{Role, WebSocket};

    use super::*;

    const LIMIT: usize = 300;

    /// A message in fragments of random sizes, some empty, with pongs between them.
    fn frames(mut message: &[u8], random: &mut fastrand::Rng, wire: &mut Vec<u8>) {
        let mut kind = Data::Text;
        loop {
            let len = if random.bool() { message.len() } else { random.usize(..=message.len()) };
            let (fragment, rest) = message.split_at(len);
            let is_final = rest.is_empty() && random.bool();
            Frame::message(fragment.to_vec(), OpCode::Data(kind), is_final).format(wire).unwrap();
            if is_final {
                return;
            }
            Frame::pong(vec![7; random.usize(..9)]).format(wire).unwrap();
            kind = Data::Continue;
            message = rest;
        }
    }

    #[test]
    fn a_message_keeps_its_start_and_its_end_however_it_arrives() {
        let mut random = fastrand::Rng::with_seed(1);
        let lens = [0, 1, LIMIT, LIMIT + 1, LIMIT + TAIL, LIMIT + TAIL + 1, 70_000, 9].repeat(20);
        let messages: Vec<Vec<u8>> =
            lens.into_iter().map(|len| (0..len).map(|_| random.u8(..)).collect()).collect();
        let mut wire = Vec::new();
        for message in &messages {
            frames(message, &mut random, &mut wire);
        }

        let mut cutter = Cutter::new(LIMIT);
        let mut output = Vec::new();
        let mut input = &wire[..];
        while !input.is_empty() {
            let mut len = if random.bool() { random.u64(1..4) } else { random.u64(1..3000) };
            cutter.feed(take(&mut input, &mut len), &mut output).unwrap();
        }

        let mut socket = WebSocket::from_raw_socket(Cursor::new(output), Role::Client, None);
        let mut received = std::iter::from_fn(|| socket.read().ok()).filter(|read| !read.is_pong());
        for mut message in messages {
            if message.len() > LIMIT + TAIL {
                message.drain(LIMIT..message.len() - TAIL);
            }
            assert_eq!(received.next().unwrap().into_data(), message);
        }
    }
}
