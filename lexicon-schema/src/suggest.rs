//! "Did you mean": the nearest of a list of names.

use std::cell::Cell;

/// Rations the search for near names. Each one looks at every candidate, so without a ration many
/// faults among many names would take time by their product. The first faults get the hints.
#[derive(Default)]
pub(crate) struct Hints {
    compared: Cell<usize>,
}

impl Hints {
    /// About the bytes of names that are compared, in all.
    const RATION: usize = 1 << 17;

    /// As [`closest`], until the ration is used up.
    pub fn closest<'a>(
        &self,
        word: &str,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let count = |name: &&str| self.compared.set(self.compared.get() + name.len() + 16);
        (self.compared.get() < Hints::RATION).then(|| closest(word, candidates.inspect(count)))?
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = fold(word);
    let allowed = (word.len() / 3).clamp(1, 3);
    let scored = candidates.into_iter().filter_map(|candidate| {
        let folded = fold(candidate);
        let near = word.len() <= 400 && folded.len().abs_diff(word.len()) <= allowed;
        let edits = near.then(|| distance(&word, &folded))?;
        (edits <= allowed && edits < word.len()).then_some((edits, candidate))
    });
    scored.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate)
}

pub(crate) fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    closest(word, candidates).map(|name| format!("did you mean `{name}`?"))
}

/// Names in backticks, joined by commas.
pub(crate) fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

/// Case and word separators are free.
fn fold(word: &str) -> Vec<u8> {
    word.bytes().filter(|b| !matches!(b, b'_' | b'-')).map(|b| b.to_ascii_lowercase()).collect()
}

/// Edit distance, where swapping two neighbours is one edit.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let mut before: Vec<usize> = Vec::new();
    let mut previous: Vec<usize> = (0..=b.len()).collect();
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let replace = previous[j] + usize::from(a[i] != b[j]);
            let mut best = replace.min(previous[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                best = best.min(before[j - 1] + 1);
            }
            row.push(best);
        }
        before = std::mem::replace(&mut previous, row);
    }
    previous[b.len()]
}
