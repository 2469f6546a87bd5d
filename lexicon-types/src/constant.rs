//! Loops and string comparisons for `const fn`s, which cannot use `for`, `==` or `<` on such types.

/// `for item in slice { body }`. The body may use `return`, `break` and `continue`.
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

/// `a == b`.
pub(crate) const fn same(a: &str, b: &str) -> bool {
    let a = a.as_bytes();
    let b = b.as_bytes();
    if a.len() != b.len() {
        return false;
    }
    let mut i = 0;
    while i < a.len() && a[i] == b[i] {
        i += 1;
    }
    i == a.len()
}

/// `all.contains(&text)`.
pub(crate) const fn is_among(text: &str, all: &[&str]) -> bool {
    each!(other in all => if same(text, other) { return true });
    false
}

/// `a < b`.
pub(crate) const fn precedes(a: &str, b: &str) -> bool {
    let a = a.as_bytes();
    let b = b.as_bytes();
    let mut i = 0;
    while i < a.len() && i < b.len() && a[i] == b[i] {
        i += 1;
    }
    i < b.len() && (i == a.len() || a[i] < b[i])
}
