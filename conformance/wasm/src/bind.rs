//! `bind MODULE FOLDER` writes what `wasm-bindgen --target nodejs` would, at the version that the
//! module was built with.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut args = std::env::args().skip(1);
    let (module, folder) = args.next().zip(args.next()).ok_or("usage: bind MODULE FOLDER")?;
    Ok(wasm_bindgen_cli_support::Bindgen::new()
        .input_path(module)
        .nodejs(true)?
        .generate(folder)?)
}
