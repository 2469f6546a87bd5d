//! "Did you mean": the nearest of a list of names.

use std::cell::Cell;

/// Limits the total work spent on suggestions. Each search looks at every candidate, so many faults
/// among many names would otherwise take quadratic time. The first faults get the suggestions.
#[derive(Default)]
pub(crate) struct HintBudget {
    spent: Cell<usize>,
}

impl HintBudget {
    /// Roughly how many bytes of names may be compared in total.
    const BUDGET: usize = 1 << 17;

    /// Calls [`closest`], or returns `None` once the budget is spent.
    pub fn closest<'a>(
        &self,
        word: &str,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Option<&'a str> {
        if self.spent.get() >= HintBudget::BUDGET {
            return None;
        }
        let charge = |name: &&str| self.spent.set(self.spent.get() + name.len() + 16);
        closest(word, candidates.inspect(charge))
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = fold(word);
    let allowed = (word.len() / 3).clamp(1, 3);
    let scored = candidates.into_iter().filter_map(|candidate| {
        let folded = fold(candidate);
        if word.len() > 400 || folded.len().abs_diff(word.len()) > allowed {
            return None;
        }
        let edits = distance(&word, &folded);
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

/// Lowers the case and drops `_` and `-`, so that neither counts as an edit.
fn fold(word: &str) -> Vec<u8> {
    word.bytes().filter(|b| !matches!(b, b'_' | b'-')).map(|b| b.to_ascii_lowercase()).collect()
}

/// Edit distance, where swapping two neighbours is one edit.
fn distance(a: &[u8], b: &[u8]) -> usize {
    // Of the table of distances between prefixes, only the last two rows are needed.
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
