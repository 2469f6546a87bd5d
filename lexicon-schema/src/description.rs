//! Splitting a description or a doc comment into paragraphs, as the macros convert one to the other.

/// The paragraphs of a description or a doc comment, each on one line.
pub fn paragraphs(text: &str) -> Vec<String> {
    let lines: Vec<_> = text.lines().map(str::trim).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| lines.join(" ")).collect()
}
