//! The guide and the app are one program.

const APP: &str = include_str!("../src/main.rs");
const GUIDE: &str = include_str!("../../../docs/guide.md");

#[test]
fn the_guides_code_is_the_app_in_order() {
    let guide = GUIDE.replace('\r', "");
    let blocks: Vec<_> =
        guide.split("```rust\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert_eq!(blocks.join("\n"), APP.replace('\r', ""));
}
