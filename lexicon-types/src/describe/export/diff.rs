//! Showing how a stale file differs.

/// The lines that differ, each run with the two lines around it.
pub(super) fn diff(old: &str, new: &str) -> String {
    let (old, new): (Vec<_>, Vec<_>) = (old.lines().collect(), new.lines().collect());
    // `common[i][j]` is the longest subsequence that `old[i..]` and `new[j..]` share.
    let mut common = vec![vec![0_u32; new.len() + 1]; old.len() + 1];
    for (i, j) in (0..old.len()).rev().flat_map(|i| (0..new.len()).rev().map(move |j| (i, j))) {
        let skipping = common[i + 1][j].max(common[i][j + 1]);
        common[i][j] = if old[i] == new[j] { common[i + 1][j + 1] + 1 } else { skipping };
    }
    let (mut i, mut j, mut lines) = (0, 0, Vec::new());
    while i < old.len() || j < new.len() {
        if old.get(i) == new.get(j) {
            lines.push((' ', old[i]));
            (i, j) = (i + 1, j + 1);
        } else if j == new.len() || i < old.len() && common[i + 1][j] >= common[i][j + 1] {
            lines.push(('-', old[i]));
            i += 1;
        } else {
            lines.push(('+', new[j]));
            j += 1;
        }
    }
    let near_change =
        |n: usize| lines.iter().take(n + 3).skip(n.saturating_sub(2)).any(|line| line.0 != ' ');
    let shown = lines.iter().enumerate().filter_map(|(n, (mark, line))| match near_change(n) {
        true => Some(format!("{mark} {line}\n")),
        false => (n > 0 && near_change(n - 1)).then(|| "  …\n".to_owned()),
    });
    shown.collect()
}
