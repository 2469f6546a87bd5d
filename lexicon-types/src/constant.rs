//! What a `const fn` cannot yet write for itself.

/// `for` over a slice, which a `const fn` cannot yet write.
macro_rules! each {
    ($item:pat in $slice:expr => $body:expr) => {{
        let mut rest: &[_] = $slice;
        while let [first, tail @ ..] = rest {
            rest = tail;
            let $item = first;
            $body;
        }
    }};
}

pub(crate) use each;

pub(crate) const fn same(a: &str, b: &str) -> bool {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    if a.len() != b.len() {
        return false;
    }
    let mut i = 0;
    while i < a.len() && a[i] == b[i] {
        i += 1;
    }
    i == a.len()
}

pub(crate) const fn is_among(text: &str, all: &[&str]) -> bool {
    each!(other in all => if same(text, other) { return true });
    false
}

/// `a < b`.
pub(crate) const fn precedes(a: &str, b: &str) -> bool {
    let (a, b, mut i) = (a.as_bytes(), b.as_bytes(), 0);
    while i < a.len() && i < b.len() && a[i] == b[i] {
        i += 1;
    }
    i < b.len() && (i == a.len() || a[i] < b[i])
}
