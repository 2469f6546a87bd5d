//! The page shows the program as it is, and the program stays short.

const PROGRAM: &str = include_str!("../src/main.rs");
const PAGE: &str = include_str!("../../../docs/bot.md");

#[test]
fn the_pages_code_is_in_the_program() {
    let page = PAGE.replace('\r', "");
    let blocks: Vec<_> = page.split("```rust\n").skip(1).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let code = block.split("```").next().unwrap();
        assert!(PROGRAM.replace('\r', "").contains(code), "{code}");
    }
}

#[test]
fn the_program_is_short() {
    let is_code = |line: &&str| !line.trim_start().starts_with("//") && !line.starts_with("use ");
    let lines = PROGRAM.lines().filter(is_code).count();
    assert!(lines <= 80, "{lines}");
}
