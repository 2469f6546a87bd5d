//! Showing how a stale file differs from what the type exports.

/// How many unchanged lines are shown on each side of a change.
const CONTEXT: usize = 2;

/// The lines that differ, marked with `-` and `+`, and a few lines around each change.
pub(super) fn diff(old: &str, new: &str) -> String {
    let old: Vec<_> = old.lines().collect();
    let new: Vec<_> = new.lines().collect();
    let lines = marked_lines(&old, &new);
    let is_near_change = |index: usize| {
        let end = lines.len().min(index + CONTEXT + 1);
        lines[index.saturating_sub(CONTEXT)..end].iter().any(|&(mark, _)| mark != ' ')
    };
    let mut text = String::new();
    for (index, (mark, line)) in lines.iter().enumerate() {
        if is_near_change(index) {
            text.push_str(&format!("{mark} {line}\n"));
        } else if index > 0 && is_near_change(index - 1) {
            text.push_str("  …\n");
        }
    }
    text
}

/// Every line of both texts, marked `-` if it was removed, `+` if it was added, and otherwise with a space.
fn marked_lines<'a>(old: &[&'a str], new: &[&'a str]) -> Vec<(char, &'a str)> {
    // `common[i][j]` is the length of the longest subsequence that `old[i..]` and `new[j..]` share.
    let mut common = vec![vec![0_u32; new.len() + 1]; old.len() + 1];
    for i in (0..old.len()).rev() {
        for j in (0..new.len()).rev() {
            common[i][j] = if old[i] == new[j] {
                common[i + 1][j + 1] + 1
            } else {
                common[i + 1][j].max(common[i][j + 1])
            };
        }
    }

    let mut lines = Vec::new();
    let mut i = 0;
    let mut j = 0;
    while i < old.len() || j < new.len() {
        if old.get(i) == new.get(j) {
            lines.push((' ', old[i]));
            i += 1;
            j += 1;
        } else if j == new.len() || (i < old.len() && common[i + 1][j] >= common[i][j + 1]) {
            lines.push(('-', old[i]));
            i += 1;
        } else {
            lines.push(('+', new[j]));
            j += 1;
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::diff;

    #[test]
    fn a_change_is_shown_with_two_lines_on_each_side() {
        let shown = diff("a\nb\nc\nd\ne\nf\ng\nh", "a\nb\nc\nD\ne\nf\ng\nh");
        assert_eq!(shown, "  b\n  c\n- d\n+ D\n  e\n  f\n  …\n");
        assert_eq!(diff("", "a"), "+ a\n");
        assert_eq!(diff("a", "a"), "");
    }
}
