//! Sets `pinned_compiler` if this compiler is the one that the expected messages were written for.

use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=compiler");
    println!("cargo::rustc-check-cfg=cfg(pinned_compiler)");

    let rustc = std::env::var_os("RUSTC").expect("Cargo sets RUSTC for a build script");
    let output = Command::new(rustc).arg("--version").output().expect("the compiler runs");
    let version = String::from_utf8_lossy(&output.stdout);
    let pinned = include_str!("compiler").trim();
    if version.starts_with(&format!("rustc {pinned}.")) {
        println!("cargo::rustc-cfg=pinned_compiler");
    }
}
