//! Reading a request's parameters as the reference server does.

use crate::codec::Codec;
use crate::error::Result;
use crate::options::Mode;

/// As `from_query_with`, but `tag[]` and `tag[0]` are `tag`, and an optional parameter with no value
/// is absent. Clients in JavaScript send both.
pub fn read_params<P: Codec>(query: &str, mode: Mode) -> Result<P> {
    let declared = |name: &str| P::SHAPE.fields.iter().find(|field| field.name == name);
    let mut pairs = Vec::new();
    for pair in query.split('&') {
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        match declared(key).or_else(|| declared(without_index(key)?)) {
            Some(field) if value.is_empty() && !field.required => {}
            Some(field) => pairs.push(format!("{}={value}", field.name)),
            None => pairs.push(pair.to_owned()),
        }
    }
    P::from_query_with(&pairs.join("&"), mode)
}

/// `tag`, for a key such as `tag[]` or `tag[0]`. The brackets may be percent-encoded.
fn without_index(key: &str) -> Option<&str> {
    fn before<'k>(key: &'k str, spellings: [&str; 3]) -> Option<&'k str> {
        spellings.into_iter().find_map(|sign| key.strip_suffix(sign))
    }
    let key = before(key, ["]", "%5D", "%5d"])?;
    before(key.trim_end_matches(|c: char| c.is_ascii_digit()), ["[", "%5B", "%5b"])
}
