//! The warnings of `schema = "…"`: the file's own, and one for each thing that cannot be checked.

use std::collections::BTreeMap;

use lexicon_schema::__private::STRONG_REF;
use lexicon_schema::DefId;
use lexicon_schema::model::Def;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::SchemaFile;
use crate::compiler::{crate_root, never_denied, track, warning, warning_if};
use crate::derive::ast::{Contents, DerivedType};
use crate::derive::describe::{lexicon_constant, own_outline};
use crate::derive::manual::SERDE_FORM;

const MISSING_SCHEMA: &str = "missing-schema";
const TOO_DEEP: &str = "too-deep";
const UNSAID_LIMIT: &str = "unsaid-limit";

/// The codes of the warnings that only a type with a file can have.
pub const CODES: [&str; 3] = [MISSING_SCHEMA, TOO_DEEP, UNSAID_LIMIT];

/// A warning that is given if the constant expression `condition` is true.
struct Conditional {
    condition: TokenStream,
    span: Span,
    code: &'static str,
    /// What cannot be checked, or is not enforced.
    problem: String,
    help: String,
}

impl SchemaFile {
    /// Makes Cargo watch the files that were read, and passes on the parser's warnings about this one. The
    /// main type gives all of them, and any other type those about the defs that it leads to.
    pub(super) fn schema_warnings(&self, input: &DerivedType<'_>) -> TokenStream {
        let files = self
            .set
            .documents()
            .filter(|document| document.id() != STRONG_REF || *document == &self.document);
        let mut tokens: TokenStream =
            files.filter_map(|document| track(&crate_root().join(document.file()))).collect();
        let is_main = input.id.as_ref().is_some_and(DefId::is_main);
        let is_reached = |pointer: &str| {
            let within = |def: &Def| {
                def.id.nsid() == self.document.id()
                    && pointer
                        .strip_prefix(&def.pointer)
                        .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
            };
            let from_own = &self.reached.targets[..self.reached.from_own];
            is_main || from_own.iter().filter_map(|target| target.def()).any(within)
        };
        let faults = self.set.diagnostics().iter();
        for fault in
            faults.filter(|fault| !fault.is_error() && fault.file() == Some(self.document.file()))
        {
            let code = fault.code().name();
            if is_reached(fault.pointer()) && !input.attrs.allows(code) {
                let text =
                    format!("{fault}\n  note: `#[lexicon(allow = [\"{code}\"])]` silences this");
                tokens.extend(never_denied(warning(path_span(input), code, &text)));
            }
        }
        tokens
    }

    /// The warnings that depend on what the comparison finds.
    pub(super) fn check_warnings(&self, input: &DerivedType<'_>) -> TokenStream {
        let mut all = self.missing_documents(input);
        all.push(too_deep(input));
        all.extend(self.unattribute_limits(input));
        all.extend(self.unsaid_in_listed(input));
        all.extend(self.serde_changes(input));

        let mut tokens = self.unenforced_constant(input);
        for Conditional { condition, span, code, problem, help } in all {
            if input.attrs.allows(code) {
                continue;
            }
            let text = format!(
                "{problem}\n  help: {help}\n  \
                 note: `lexicon_testing::assert_conforms` tests a type against its schemas, \
                 and `#[lexicon(allow = [\"{code}\"])]` on `{}` silences this",
                input.name
            );
            tokens.extend(never_denied(warning_if(condition, span, code, &text)));
        }
        tokens
    }

    /// A warning for each document that was not found, which is given if the comparison needed it.
    fn missing_documents(&self, input: &DerivedType<'_>) -> Vec<Conditional> {
        let mut by_document = BTreeMap::<_, Vec<_>>::new();
        for (position, id) in self.reached.missing() {
            by_document.entry(id.nsid()).or_default().push(position);
        }
        let warnings = by_document.into_iter().map(|(nsid, positions)| {
            let (cause, mend) = match self.set.document(nsid) {
                Some(document) => (
                    format!("{} has errors, or lacks a def that is referred to", document.file()),
                    "`cargo lexicon check` says what is wrong".to_owned(),
                ),
                None => (
                    format!("no readable file near {} has that id", self.document.file()),
                    format!("put its file there, as `cargo lexicon add {nsid}` does, or give its types their own `schema`"),
                ),
            };
            Conditional {
                condition: quote!(__FINDINGS.needed_any_of(&[#(#positions),*])),
                span: path_span(input),
                code: MISSING_SCHEMA,
                problem: format!("`{}` cannot be checked against `{nsid}`: {cause}", input.name),
                help: mend,
            }
        });
        warnings.collect()
    }

    /// The warnings for nested types that omit a limit, in a place where the file's limits cannot be
    /// passed down to them.
    fn unattribute_limits(&self, input: &DerivedType<'_>) -> Vec<Conditional> {
        if !matches!(input.contents, Contents::Method(_)) {
            return vec![Conditional {
                condition: quote!(__FINDINGS.has_unsaid_limit()),
                span: path_span(input),
                code: UNSAID_LIMIT,
                problem: format!(
                    "a type in `{}` leaves out a limit or an optional property of its schema, and cannot take it \
                     from this file, since it lies inside a type from `lexicon!` or with a `schema` of its own",
                    input.name
                ),
                help: "give that type its own `schema`".to_owned(),
            }];
        }
        let defs = self.reached.targets.iter().enumerate();
        let defs = defs.filter_map(|(position, target)| Some((position, target.def()?)));
        let warnings = defs.map(|(position, def)| {
            let document = self.document_of(def);
            let help = match def.data() {
                Some(_) => {
                    format!("say it in Rust, or give that type `schema = {:?}`", document.file())
                }
                None => "add the field".to_owned(),
            };
            Conditional {
                condition: quote!(__FINDINGS.unsaid[#position]),
                span: input.name.span(),
                code: UNSAID_LIMIT,
                problem: format!(
                    "a type for `{}` leaves out a limit or an optional property of {}, \
                     and a method's parts cannot take those from its file",
                    def.id,
                    document.location(&def.pointer)
                ),
                help,
            }
        });
        warnings.collect()
    }

    /// Defines `__UNENFORCED`, which says for each type in `defs(…)` whether it needs the warning below.
    fn unenforced_constant(&self, input: &DerivedType<'_>) -> TokenStream {
        let listed = input.attrs.listed_defs();
        if listed.is_empty() || input.attrs.allows(UNSAID_LIMIT) {
            return TokenStream::new();
        }
        let root = own_outline();
        let len = listed.len();
        let outlines = listed.iter().map(|ty| lexicon_constant(ty, "__OUTLINE"));
        quote! {
            #[allow(long_running_const_eval)]
            const __UNENFORCED: [__rt::bool; #len] = __rt::drift::unenforced(__FILE, #root, [#(#outlines),*]);
        }
    }

    /// The warnings for types in `defs(…)` that omit a limit, and lie inside no type that enforces it.
    fn unsaid_in_listed(&self, input: &DerivedType<'_>) -> Vec<Conditional> {
        let warnings = input.attrs.listed_defs().iter().enumerate().map(|(index, ty)| {
            let name = ty.to_token_stream().to_string().replace(' ', "");
            Conditional {
                condition: quote!(__UNENFORCED[#index]),
                span: ty.span(),
                code: UNSAID_LIMIT,
                problem: format!(
                    "`{name}` leaves out a limit or an optional property of its schema, \
                     which is not checked when `{name}` is read or written by itself"
                ),
                help: format!("give `{name}` `schema = {:?}` too", self.document.file()),
            }
        });
        warnings.collect()
    }

    /// The warnings for serde attributes that can add or drop a value, on this type or on one inside it.
    fn serde_changes(&self, input: &DerivedType<'_>) -> Vec<Conditional> {
        const MEND: &str =
            "use an `Option`, with `skip_serializing_if = \"Option::is_none\"` and no `default`";
        let root = own_outline();
        let warning = |condition, span, problem| Conditional {
            condition,
            span,
            code: SERDE_FORM,
            problem,
            help: MEND.to_owned(),
        };
        let nested = |holder: String| {
            format!(
                "a `serde = manual` type in `{holder}` has a `default` or a `skip_serializing_if` \
                 that can add or drop a value, and so change a record's CID"
            )
        };
        let mut all = Vec::new();
        for (index, field) in self.compared_fields(input) {
            let name = field.ident.unraw();
            let span = field.ident.span();
            let inside = quote!(__rt::drift::field(__FILE, #root, #index).serde_changes_data);
            all.push(warning(
                quote!(__FINDINGS.serde_changes_data && #inside),
                span,
                nested(name.to_string()),
            ));
            if !input.is_manual {
                continue;
            }
            let change = quote!(__rt::drift::serde_change(__FILE, #root, #index));
            let invents = format!(
                "serde's `default` gives an absent `{name}` a value, which is then written, \
                 and which may not be what the schema means or allows"
            );
            all.push(warning(quote!(#change.invents()), span, invents));
            let drops = format!(
                "`skip_serializing_if` can leave out a value of `{name}` that the data had"
            );
            all.push(warning(quote!(#change.drops()), span, drops));
        }
        if all.is_empty() || input.attrs.defs.is_some() {
            // This warning is for the whole type, and is given only if none of the fields' warnings is.
            let fields: Vec<_> = all.iter().map(|field| &field.condition).collect();
            let condition = quote!(__FINDINGS.serde_changes_data #(&& !(#fields))*);
            all.push(warning(condition, input.name.span(), nested(input.name.to_string())));
        }
        all
    }
}

fn too_deep(input: &DerivedType<'_>) -> Conditional {
    Conditional {
        condition: quote!(__FINDINGS.is_too_deep),
        span: path_span(input),
        code: TOO_DEEP,
        problem: format!(
            "a type lies more than twelve types inside `{}`, too deep to be checked",
            input.name
        ),
        help: "put `schema = \"…\"` on a type between the two as well".to_owned(),
    }
}

/// Where the path of the file is written.
fn path_span(input: &DerivedType<'_>) -> Span {
    input.attrs.schema.as_ref().map_or(input.name.span(), |path| path.value_span)
}
