//! Reading a request's parameters as the reference server does.

use crate::codec::Codec;
use crate::error::Result;
use crate::options::Mode;

/// As `from_query_with`, but `tag[]` and `tag[0]` are `tag`, and an optional parameter with no value
/// is absent. Clients in JavaScript send both.
pub fn read_params<P: Codec>(query: &str, mode: Mode) -> Result<P> {
    let pairs = query.split('&').filter_map(|pair| {
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        let declared = |name: &str| P::SHAPE.fields.iter().find(|field| field.name == name);
        match declared(key).or_else(|| declared(without_index(key)?)) {
            Some(field) if value.is_empty() && !field.required => None,
            Some(field) => Some(format!("{}={value}", &key[..field.name.len()])),
            None => Some(pair.to_owned()),
        }
    });
    P::from_query_with(&pairs.collect::<Vec<_>>().join("&"), mode)
}

fn without_index(key: &str) -> Option<&str> {
    fn before<'k>(key: &'k str, spellings: [&str; 3]) -> Option<&'k str> {
        spellings.into_iter().find_map(|sign| key.strip_suffix(sign))
    }
    let key = before(key, ["]", "%5D", "%5d"])?;
    before(key.trim_end_matches(|c: char| c.is_ascii_digit()), ["[", "%5B", "%5b"])
}
