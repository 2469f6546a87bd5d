use lexicon_types::prelude::*;

#[derive(Lexicon)]
#[lexicon(id = "com.example.ticks#tick")]
struct Tick {}

#[derive(Lexicon)]
enum Message {
    Tick(Tick),
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.ticks", subscription, message = Message, subprotocol = "xrpc.v1.cbor")]
#[lexicon(schema = "fixtures/com.example.ticks.json")]
struct Another;

#[derive(Lexicon)]
#[lexicon(id = "com.example.ticks", subscription, message = Message, subprotocol = "json")]
struct Unknown;

#[derive(Lexicon)]
#[lexicon(id = "com.example.ticks", query, subprotocol = "xrpc.v1.json")]
struct Query;

fn main() {}
