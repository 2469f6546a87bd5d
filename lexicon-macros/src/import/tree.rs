//! Laying the items out in modules that follow their NSIDs.

use std::collections::BTreeMap;

use lexicon_schema::__private::closest;
use lexicon_schema::model::DefKind;
use lexicon_schema::{Document, Nsid};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::{Error, Path, Result};

use super::args::{Args, Options};
use super::attributes::Rule;
use super::docs::{code, docs};
use super::load::Loaded;
use super::lower::{Context, Module, PATHS};
use super::{declare, naming};
use crate::names::{ident, snake};

/// A generated module, with the modules inside it.
#[derive(Default)]
struct Tree {
    docs: TokenStream,
    items: TokenStream,
    children: BTreeMap<String, Tree>,
}

impl Tree {
    /// The module at `path`, which is added if it is not there. `path` has a name for each segment of `id`.
    fn at(&mut self, path: &[String], id: &Nsid) -> &mut Tree {
        let segments: Vec<_> = id.segments().collect();
        path.iter().enumerate().fold(self, |tree, (i, name)| {
            tree.children.entry(name.clone()).or_insert_with(|| {
                let about = format!("The schemas under {}.", code(&segments[..=i].join(".")));
                Tree { docs: docs(None, &about), ..Tree::default() }
            })
        })
    }

    fn into_tokens(self) -> TokenStream {
        let mut tokens = self.items;
        for (name, mut child) in self.children {
            let name = ident(&name);
            let docs = std::mem::take(&mut child.docs);
            let contents = child.into_tokens();
            tokens.extend(quote! {
                #docs
                pub mod #name {
                    use super::__rt;
                    #contents
                }
            });
        }
        tokens
    }
}

/// All that a call emits: one module, and the `pub use`s that bring its names to the caller.
pub fn modules(args: &Args, Loaded { set, lone, .. }: &Loaded) -> Result<TokenStream> {
    let options = &args.options;
    let context = Context::new(set, options, lone.as_ref())?;
    check_renames(&context)?;

    let mut root = Tree::default();
    for document in context.modules.keys().filter_map(|id| set.document(id)) {
        let module = root.at(&context.modules[document.id()], document.id());
        module.docs =
            docs(document.description(), &format!("The schema {}.", code(document.id().as_str())));
        module.items = Module::of_document(&context, document);
    }
    let mut exported: Vec<_> = options.records.iter().chain(&options.catalog).cloned().collect();
    root.items.extend(options.records.iter().map(|name| Module::of_records(&context, name)));
    options.attributes.iter().try_for_each(Rule::check_matched)?;
    root.items.extend(options.catalog.iter().map(|name| catalog(&context, name)));
    root.items.extend(context.linked());
    root.items.extend(caller_paths(options, context.externals()));

    let mut beside = TokenStream::new();
    // Everything goes in one module, since `super` cannot reach the items of a function's body.
    let (visibility, name) = match (lone.as_ref().and_then(|id| set.document(id)), &args.module) {
        (Some(document), name) => {
            mirror(&mut root, &context, document);
            let main =
                document.def("main").filter(|main| !matches!(main.kind, DefKind::Unsupported(_)));
            let main = main.map(|main| context.name(&main.id));
            match name {
                // `as name` is for two files whose main types have one name. So the main type is exported by
                // a glob, since globs may clash as long as the name is not used.
                Some(name) => {
                    let main = main.iter();
                    root.items.extend(
                        quote!(#[doc(hidden)] pub mod __main { #(pub use super::#main;)* }),
                    );
                    let name = unlinted(name);
                    beside = quote! {
                        #[allow(ambiguous_glob_reexports)]
                        pub use #name::__main::*;
                    };
                }
                None => exported.extend(main),
            }
            (quote!(pub), name.clone().unwrap_or_else(|| ident(&snake(document.id().name()))))
        }
        (None, Some(name)) => {
            root.docs = docs(None, "Types for Lexicon schemas, by NSID.");
            (quote!(pub), name.clone())
        }
        (None, None) => {
            exported.extend(root.children.keys().map(|top| ident(top)));
            for (top, module) in &mut root.children {
                beside.extend(claim(top, module));
            }
            let tops: Vec<_> = root.children.keys().map(String::as_str).collect();
            (TokenStream::new(), format_ident!("__lexicon_{}", tops.join("_")))
        }
    };
    let docs = std::mem::take(&mut root.docs);
    let contents = root.into_tokens();
    let source = unlinted(&name);
    let exported = exported.iter().map(unlinted);
    Ok(quote! {
        #docs
        #[allow(clippy::all, clippy::pedantic)]
        #visibility mod #name { #contents }

        pub use #source::{#(#exported),*};
        #beside
    })
}

/// `name` with the macro's own span, so that the compiler never reports it as an unused import.
/// An `allow` would do
/// the same, but is an error in a crate that forbids the lint.
fn unlinted(name: &Ident) -> Ident {
    let mut name = name.clone();
    name.set_span(Span::call_site().located_at(name.span()));
    name
}

/// Checks that the name of a top module, such as `app`, leads to this call's module.
///
/// The module gets a constant with the call's line and column, and the returned assertion reads it back. If
/// an earlier call has the same name, the compiler's own error does not say what to do, and this one does.
fn claim(top: &str, module: &mut Tree) -> TokenStream {
    let name = ident(top);
    let position = quote!(
        (::core::line!() as ::core::primitive::u64) << 32
            | ::core::column!() as ::core::primitive::u64
    );
    module.items.extend(quote!(pub(crate) const __CALL: ::core::primitive::u64 = #position;));
    let message = format!(
        "\ntwo calls of `lexicon!` in this module both define `{top}`\n\
         make one call, as in `lexicon!([\"lexicons\", \"vendor\"])`, or give this one a module of its own \
         with `as name`"
    );
    quote!(
        const _: () = ::core::assert!(#name::__CALL == #position, #message);
    )
}

/// Also gives a lone document's items their place in the tree, where `external` will look.
fn mirror(root: &mut Tree, context: &Context<'_>, document: &Document) {
    let path = naming::module_path(document.id());
    let defs = document.defs().iter().filter(|def| !matches!(def.kind, DefKind::Unsupported(_)));
    let names = defs.map(|def| context.name(&def.id));
    let up = path.iter().map(|_| quote!(super));
    let module = root.at(&path, document.id());
    module.items.extend(quote!(pub use #(#up::)* {#(#names),*};));
}

/// Refuses an entry of `rename` that names no def.
fn check_renames(context: &Context<'_>) -> Result<()> {
    for (id, _, span) in &context.options.rename {
        let is_external =
            context.options.external.iter().any(|(pattern, _)| pattern.matches(id.nsid()));
        if context.set.def(id).is_none() && !is_external {
            let defs = context.set.documents().flat_map(Document::defs);
            let known: Vec<_> = defs.map(|def| def.id.to_string()).collect();
            let near = closest(&id.to_string(), known.iter().map(String::as_str));
            let help = near.map(|near| format!("\ndid you mean `{near}`?")).unwrap_or_default();
            return Err(Error::new(*span, format!("there is no def `{id}` to rename{help}")));
        }
    }
    Ok(())
}

/// The function that the `catalog` option names.
fn catalog(context: &Context<'_>, name: &Ident) -> TokenStream {
    let texts = context.set.documents().map(|document| document.json().to_string());
    quote! {
        /// These schemas, for validating data at run time.
        pub fn #name() -> &'static __rt::Catalog {
            static CATALOG: __rt::OnceLock<__rt::Catalog> = __rt::OnceLock::new();
            CATALOG.get_or_init(|| __rt::Catalog::__embedded(&[#(#texts),*]))
        }
    }
}

/// Defines `__rt`, and gives each path in the options a name that any generated module can reach.
/// `users` are further items for the module that has those names.
fn caller_paths(options: &Options, users: Option<TokenStream>) -> TokenStream {
    let paths = ident(PATHS);
    let externals = options
        .external
        .iter()
        .enumerate()
        .map(|(i, (_, path))| (path, format_ident!("external{i}")));
    let derives =
        options.derives.iter().enumerate().filter(|(_, path)| !declare::is_derived_anyway(path));
    let derives = derives.map(|(i, path)| (path, format_ident!("Derive{i}")));
    let krate = options.krate.iter().map(|path| (path, format_ident!("runtime")));
    let chosen = options.attributes.iter().enumerate().flat_map(|(i, rule)| rule.aliases(i));
    let aliases = externals.chain(derives).chain(chosen).chain(krate).map(|(path, alias)| {
        let path = from_two_levels_down(path);
        quote!(pub(super) use #path as #alias;)
    });
    let aliases: Vec<_> = aliases.collect();
    let module = (!aliases.is_empty()).then(|| {
        quote! {
            mod #paths {
                pub(super) use super::super::*;
                #(#aliases)*
                #users
            }
        }
    });
    let runtime = if options.krate.is_some() {
        quote!(self::#paths::runtime)
    } else {
        quote!(::lexicon_types)
    };
    quote! {
        #module
        use #runtime::__private as __rt;
    }
}

/// A path of the caller's, as the module `__paths` must write it, which is two modules further in.
fn from_two_levels_down(path: &Path) -> TokenStream {
    let rest = path.segments.iter().skip(1);
    match path.segments.first().map(|first| first.ident.to_string()).as_deref() {
        Some("self") => quote!(super::super #(::#rest)*),
        Some("super") => quote!(super::super::#path),
        _ => quote!(#path),
    }
}
