//! Sharing out identifiers among names that want the same one.
//!
//! Each name makes a [`Claim`], with a list of candidates. In round `n`, every name that has no identifier
//! yet asks for its `n`th candidate, and gets it if no other name asks for it, or if it is the only
//! preferred one that does. So of the fields `@context` and `context`, the second is preferred and gets
//! `context`, and the first gets `at_context` in the next round. Names that are left get a number.
//!
//! The outcome depends on which names there are, never on their order, because publishing a schema
//! sorts its keys.

use std::collections::{BTreeMap, HashSet};

use lexicon_schema::__private::sort_by;

use super::case::{Case, Symbols, camel, words};

/// The identifiers that one name could have.
pub struct Claim {
    /// Orders the claims that end up with numbers.
    key: String,
    /// Whether this claim wins a tie against those that are not preferred.
    preferred: bool,
    /// The identifiers that it would take, best first.
    candidates: Vec<String>,
}

impl Claim {
    /// The candidates are the plain identifier, then one with symbols spelled out, then one that ends in
    /// `noun`. A name in camelCase is preferred.
    pub fn new(name: &str, case: Case, noun: &str) -> Claim {
        let plain = words(name, Symbols::Dropped);
        let suffixed = [&plain[..], &[noun.to_owned()]].concat();
        let candidates =
            [plain, words(name, Symbols::Spelled), suffixed].iter().map(|w| case.join(w)).collect();
        Claim { key: name.to_owned(), preferred: camel(name) == name, candidates }
    }

    /// For a def, whose id has these `segments`. The candidates are its last `start` segments, and then
    /// more and more of them: `View`, `ImagesView`, `EmbedImagesView`.
    pub fn qualified(segments: &[&str], start: usize, preferred: bool, noun: &str) -> Claim {
        let last = |count: usize| segments[segments.len() - count..].join(".");
        let mut claim = Claim::new(&last(start), Case::Pascal, noun);
        let suffixed = claim.candidates.swap_remove(2);
        claim.candidates =
            (start..=segments.len()).map(|count| super::pascal(&last(count))).collect();
        claim.candidates.insert(if preferred { 1 } else { claim.candidates.len() }, suffixed);
        Claim { key: segments.join("."), preferred, ..claim }
    }

    /// The candidates are `name`, which is already an identifier, and then `name` with `noun` after it.
    pub fn exact(name: String, noun: &str, key: &str) -> Claim {
        Claim { key: key.to_owned(), preferred: false, candidates: vec![name.clone(), name + noun] }
    }
}

/// The identifiers of one module, struct or enum.
#[derive(Default)]
pub struct Scope {
    taken: HashSet<String>,
}

impl Scope {
    pub fn reserving<'a>(names: impl IntoIterator<Item = &'a str>) -> Scope {
        Scope { taken: names.into_iter().map(str::to_owned).collect() }
    }

    /// Takes `name`, and says whether it was free.
    pub fn reserve(&mut self, name: &str) -> bool {
        self.taken.insert(name.to_owned())
    }

    /// An identifier for each claim, in order.
    pub fn assign(&mut self, claims: &[Claim]) -> Vec<String> {
        let mut names = vec![None; claims.len()];
        for round in 0..claims.iter().map(|claim| claim.candidates.len()).max().unwrap_or(0) {
            let mut wishes: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
            for (i, claim) in claims.iter().enumerate().filter(|&(i, _)| names[i].is_none()) {
                let Some(wish) = claim.candidates.get(round) else { continue };
                if !self.taken.contains(wish) {
                    wishes.entry(wish).or_default().push(i);
                }
            }
            for (wish, mut rivals) in wishes {
                if rivals.len() > 1 {
                    rivals.retain(|&i| claims[i].preferred);
                }
                if let [winner] = rivals[..] {
                    self.reserve(wish);
                    names[winner] = Some(wish.to_owned());
                }
            }
        }

        let mut left: Vec<_> = (0..claims.len()).filter(|&i| names[i].is_none()).collect();
        sort_by(&mut left, |&a, &b| claims[a].key.cmp(&claims[b].key));
        for i in left {
            let plain = &claims[i].candidates[0];
            let numbered = (2..).map(|n| format!("{}_{n}", plain.trim_end_matches('_')));
            names[i] =
                std::iter::once(plain.clone()).chain(numbered).find(|name| self.reserve(name));
        }
        names.into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(names: &[&str]) -> Vec<String> {
        let claims: Vec<_> =
            names.iter().map(|name| Claim::new(name, Case::Snake, "field")).collect();
        Scope::reserving(["extra"]).assign(&claims)
    }

    #[test]
    fn rivals_are_told_apart_whatever_their_order() {
        for (names, expected) in [
            (&["@context", "context"][..], &["at_context", "context"][..]),
            (&["authorDID", "authorDid"], &["author_did_field", "author_did"]),
            (&["a-b", "a_b"], &["a_dash_b", "a_underscore_b"]),
            (&["extra", "extraField"], &["extra_2", "extra_field"]),
            (&["URL", "Url"], &["url", "url_2"]),
            (&["self", "Self"], &["self_", "self_field"]),
        ] {
            assert_eq!(fields(names), expected);
            assert_eq!(fields(&[names[1], names[0]]), [expected[1], expected[0]]);
        }
    }
}
