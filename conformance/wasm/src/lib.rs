//! What `node/wasm.mjs` calls.

use lexicon_types::prelude::*;
use wasm_bindgen::prelude::*;

lexicon!("../../lexicons/app.bsky.feed.post.json");

/// A post made at this moment, as JSON, after it has been to CBOR and back.
#[wasm_bindgen]
pub fn post(text: &str) -> Result<String, JsError> {
    let cbor = Post::new(text, Datetime::now()).to_cbor()?;
    Ok(Post::from_cbor(cbor)?.to_json()?)
}

/// The microseconds of a TID made at this moment.
#[wasm_bindgen]
pub fn tid_micros() -> f64 {
    Tid::now().timestamp_micros() as f64
}

/// Reads JSON at any depth.
#[wasm_bindgen]
pub fn read(json: &str) -> Result<(), JsError> {
    let options = lexicon_types::ReadOptions::new().max_depth(usize::MAX);
    Ok(Data::from_json_with(json, options).map(drop)?)
}

#[derive(Lexicon)]
#[lexicon(id = "com.example.chain")]
struct Chain {
    next: Option<Box<Chain>>,
}

/// A type that holds itself, after it has been to CBOR and back.
#[wasm_bindgen]
pub fn chain(json: &str) -> Result<String, JsError> {
    Ok(Chain::from_cbor(Chain::from_json(json)?.to_cbor()?)?.to_json()?)
}
