//! From the checked input to an item, its description, and the checks on its types.

use lexicon_schema::__private::Value;
use lexicon_schema::model::{Direction, KeyType, MethodKind};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::ast::{self, Contents, Input};
use super::attr::Attrs;
use super::describe::{Description, own_outline, typed};
use super::drift::File;
use crate::item::{
    Body, Fallback, Field, Integers, Item, LaxRefs, Limits, Method, Newtype, Payload, Strings,
    Struct, Union, Variant,
};
use crate::names::{ident, pascal};
use crate::{emit, facts};

pub fn expand(input: &Input<'_>, file: Option<&File>) -> TokenStream {
    let mut lowering = Lowering { input, file, description: Description::default() };
    let (body, contents) = lowering.body();
    let Lowering { mut description, .. } = lowering;
    description.check_document(input);

    let name = input.name;
    let origin = quote!(__rt::Origin::Derived(__definition));
    let lexicon = input.id.as_ref().map(|_| {
        let outline = own_outline();
        quote! {
            const __ORIGIN: __rt::Origin = #origin;
            const __OUTLINE: &'static __rt::Outline = #outline;
        }
    });
    let has_extra = matches!(&body, Body::Struct(body) if body.extra.is_some());
    let define = |ty| description.definition(input, ty, has_extra, file.map(File::text));
    let (ty, definition) = match (&body, input.attrs.text("id")) {
        // Without an id, a newtype is its contents with limits laid over.
        (Body::Newtype(Newtype { typed, .. }), None) => {
            let wire = &typed.wire;
            let outline = quote! {
                pub struct __Outline<__D>(__D);
                impl<__D: __rt::Depth> __rt::Outlined for __Outline<__D> {
                    const OUTLINE: &'static __rt::Outline = <#wire::Outline<__D> as __rt::Outlined>::OUTLINE;
                }
            };
            (contents, outline)
        }
        (Body::Newtype(_), Some(id)) => {
            let ty = quote!(__rt::Type::of(__rt::Kind::Named, __rt::Some(#id), #origin));
            (ty, define(contents))
        }
        (_, Some(id)) => (quote!(#contents.named(#id)), define(contents)),
        (_, None) => (contents.clone(), define(contents)),
    };
    let token =
        input.attrs.text("id").filter(|_| matches!(input.contents, Contents::Token)).map(|id| {
            quote! {
                impl #name {
                    /// The token's full name, as data has it.
                    pub const ID: &'static __rt::str = #id;
                }
            }
        });
    let outline = quote!(__Outline<__D>);
    let impls = emit::impls(&Item {
        name: name.clone(),
        body,
        ty,
        outline,
        lexicon,
        serde: !input.is_manual,
        lax_refs: LaxRefs::default(),
    });
    let (checks, drift) = (&description.checks, file.map(|file| file.checks(input)));
    quote!(#definition #impls #token #checks #drift)
}

/// The `Type` of a derived def or inline type, before it has an id.
fn own_type(kind: &str, facts: TokenStream) -> TokenStream {
    let kind = ident(&pascal(kind));
    quote!(__rt::Type::of(__rt::Kind::#kind, __rt::None, __rt::Origin::Derived(__definition)).facts(#facts))
}

fn said_limits(attrs: &Attrs) -> Limits {
    Limits::of(facts::pairs(&attrs.facts()))
        .with_items(attrs.items().map(said_limits).unwrap_or_default())
}

fn other(variants: &[ast::Variant<'_>]) -> Option<Ident> {
    variants.iter().find(|variant| variant.is_other()).map(|variant| variant.ident.clone())
}

struct Lowering<'a> {
    input: &'a Input<'a>,
    file: Option<&'a File>,
    description: Description,
}

impl Lowering<'_> {
    /// The item's body, and the `Type` of its contents.
    fn body(&mut self) -> (Body, TokenStream) {
        let input = self.input;
        match &input.contents {
            Contents::Struct(fields) => self.structure(fields),
            Contents::Newtype(ty) => self.newtype(ty),
            Contents::Union(variants) => self.union(variants),
            Contents::Values(variants) => self.values(variants),
            Contents::Method(kind) => self.method(*kind),
            Contents::PermissionSet => {
                let mut facts = input.attrs.permission_facts();
                // With a file and no permissions of its own, it takes the file's.
                facts.retain(|(_, value)| self.file.is_none() || value.to_string() != "[]");
                (
                    Body::PermissionSet(self.nsid()),
                    own_type("permission-set", facts::table(facts::pairs(&facts))),
                )
            }
            Contents::Token => (Body::Marker, own_type("token", quote!(&[]))),
            Contents::Defs | Contents::Refused => (Body::Marker, own_type("defs", quote!(&[]))),
        }
    }

    fn nsid(&self) -> String {
        self.input.attrs.text("id").unwrap_or_default().to_owned()
    }

    /// The limits of the type as a whole, or of the field `name`: the file's if there is one.
    fn limits(&self, name: Option<&str>, attrs: &Attrs) -> Limits {
        self.file.and_then(|file| file.limits(name, attrs)).unwrap_or_else(|| said_limits(attrs))
    }

    fn structure(&mut self, fields: &[ast::Field<'_>]) -> (Body, TokenStream) {
        let input = self.input;
        let mut body = Struct::default();
        for field in fields {
            if field.attrs.has("extra") {
                body.extra = Some(field.ident.clone());
            } else if field.serde.skip {
                let value = self.if_absent(field).unwrap_or(quote!(__rt::Default::default()));
                body.skipped.push((field.ident.clone(), value));
            } else {
                body.fields.push(self.field(field));
            }
        }
        body.omitted = self
            .file
            .map(|file| file.omitted(fields).map(|p| p.name.clone()).collect())
            .unwrap_or_default();
        if !input.attrs.has("record") {
            return (Body::Struct(body), own_type("object", quote!(&[])));
        }
        let said = input.attrs.text("key").and_then(KeyType::from_name);
        let key = said.or(self.file.and_then(File::key)).unwrap_or(KeyType::Any);
        let ty = own_type("record", facts::table([("key", &key.to_string().as_str().into())]));
        body.record = Some((self.nsid(), key));
        (Body::Struct(body), ty)
    }

    /// What serde puts in a field that the data lacks.
    fn if_absent(&self, field: &ast::Field<'_>) -> Option<TokenStream> {
        let ident = field.ident;
        let from_container = self
            .input
            .serde
            .default
            .as_ref()
            .map(|value| quote!({ let __all: Self = #value; __all.#ident }));
        field.serde.default.clone().or(from_container)
    }

    fn field(&mut self, field: &ast::Field<'_>) -> Field {
        let ast::Field { ident, name, attrs, .. } = field;
        let (typed, rust_name) = (typed(field.ty), ident.unraw().to_string());
        let (wire, said_nullable, if_absent) =
            (&typed.wire, attrs.has("nullable"), self.if_absent(field));
        let nullable = quote!(#said_nullable | #wire::TYPE.is_nullable());
        let required = match if_absent.is_some() && !said_nullable {
            true => quote!(false),
            false => quote!(#wire::TYPE.is_required(#said_nullable)),
        };
        let (skips, defaults) = (field.serde.skip_if.is_some(), if_absent.is_some());
        let serde = match self.input.is_manual {
            true => quote!(__rt::Some(__rt::check::Serde { skips: #skips, defaults: #defaults })),
            false => quote!(__rt::None),
        };
        let check = quote!(__rt::check::field(#rust_name, &#wire::TYPE, #said_nullable, #serde));
        self.description.check(ident.span(), check);
        let ty = self.description.with_attributes(quote!(&#wire::TYPE), attrs, attrs.description());
        self.description.member([name, &rust_name], ty, Some(wire), [&required, &nullable]);

        let default =
            attrs.json("default").cloned().or(self.file.and_then(|file| file.default(name)));
        Field {
            ident: (*ident).clone(),
            name: name.clone(),
            limits: self.limits(Some(name), attrs),
            default: default.map(|value| Fallback {
                value,
                visibility: field.visibility.to_token_stream(),
                returns: None,
            }),
            is_inert: false,
            skip_if: field.serde.skip_if.clone(),
            typed,
            required,
            nullable,
            if_absent,
        }
    }

    fn newtype(&mut self, inner: &syn::Type) -> (Body, TokenStream) {
        let Input { name, attrs, id, .. } = self.input;
        let (typed, text, named) = (typed(inner), name.to_string(), id.is_some());
        let wire = &typed.wire;
        self.description
            .check(inner.span(), quote!(__rt::check::newtype(#text, &#wire::TYPE, #named)));
        self.description.child(Some(wire));
        let ty = self.description.with_attributes(quote!(&#wire::TYPE), attrs, attrs.description());
        (Body::Newtype(Newtype { limits: self.limits(None, attrs), typed }), ty)
    }

    fn union(&mut self, variants: &[ast::Variant<'_>]) -> (Body, TokenStream) {
        let mut body = Union { variants: Vec::new(), other: other(variants) };
        for (variant, ty) in
            variants.iter().filter(|v| !v.is_other()).filter_map(|v| Some((v, v.ty?)))
        {
            let (typed, rust_name, written) = (typed(ty), variant.ident.to_string(), &variant.name);
            let (wire, earlier) = (&typed.wire, body.variants.iter().map(|variant| &variant.tag));
            let serde_tag = if self.input.is_manual {
                quote!(__rt::Some(#written))
            } else {
                quote!(__rt::None)
            };
            let check = quote!(__rt::check::variant(#rust_name, &#wire::TYPE, &[#(#earlier),*], #serde_tag));
            self.description.check(variant.ident.span(), check);
            self.description.member(
                [&rust_name; 2],
                quote!(#wire::TYPE),
                Some(wire),
                [&quote!(true), &quote!(false)],
            );
            body.variants.push(Variant {
                ident: variant.ident.clone(),
                tag: quote!(#wire::TYPE.tag()),
                typed,
            });
        }
        let name = self.input.name;
        let closed = body.other.is_none().then(|| quote!(("closed", __rt::Literal::Bool(true))));
        let facts = quote!(&[("refs", __rt::Literal::Strs(<#name as __rt::Wire>::NAMES)), #closed]);
        (Body::Union(body), own_type("union", facts))
    }

    fn values(&mut self, variants: &[ast::Variant<'_>]) -> (Body, TokenStream) {
        let (attrs, other) = (&self.input.attrs, other(variants));
        let (limits, known) =
            (self.limits(None, attrs), variants.iter().filter(|variant| !variant.is_other()));
        let numbered: Option<Vec<_>> =
            known.clone().map(|v| Some((v.ident.clone(), v.number?))).collect();
        let key = if other.is_some() { "knownValues" } else { "enum" };
        let (kind, values, body) = match numbered {
            Some(variants) => {
                let values = facts::integers(variants.iter().map(|&(_, number)| number));
                ("integer", values, Body::Integers(Integers { variants, limits }))
            }
            None => {
                // An error's name keeps its capital.
                let as_errors = known.clone().map(|variant| {
                    let renamed = variant.attrs.text("rename").or(variant.serde.rename.as_deref());
                    let name =
                        renamed.map_or_else(|| variant.ident.unraw().to_string(), str::to_owned);
                    (name, variant.attrs.description().unwrap_or_default().to_owned())
                });
                let variants = known
                    .clone()
                    .map(|variant| (variant.ident.clone(), variant.name.clone()))
                    .collect();
                let body =
                    Strings { variants, other, limits, as_errors: Some(as_errors.collect()) };
                ("string", facts::strings(known.map(|variant| &variant.name)), Body::Strings(body))
            }
        };
        let own = own_type(kind, facts::table([(key, &values)]));
        (body, self.description.with_attributes(quote!(&#own), attrs, None))
    }

    fn method(&mut self, kind: MethodKind) -> (Body, TokenStream) {
        let attrs = &self.input.attrs;
        let params = self.part("params", "parameters", None).unwrap_or(quote!(__rt::NoParams));
        let (input, output) = (self.payload("input"), self.payload("output"));
        let message = self.part("message", "message", None);
        let (errors, names) = match attrs.ty("errors") {
            Some(ty) => (quote!(#ty), quote_spanned!(ty.span()=> <#ty as __rt::ErrorName>)),
            None => {
                (quote!(__rt::UndeclaredError), quote!(<__rt::UndeclaredError as __rt::ErrorName>))
            }
        };
        let facts = quote! {
            &[("errors", __rt::Literal::Strs(#names::__NAMES)), ("errorDescriptions", __rt::Literal::Strs(#names::__DESCRIPTIONS))]
        };
        let method = Method {
            nsid: self.nsid(),
            verb: kind.verb(),
            path: format!("/xrpc/{}", self.nsid()),
            owns_path: true,
            direction: message.is_some().then_some(Direction::ToClient),
            params,
            errors,
            input,
            output,
            message,
        };
        (Body::Method(Box::new(method)), own_type(kind.name(), facts))
    }

    /// Describes the type that the attribute `name` gives, as the schema's `key`.
    fn part(&mut self, name: &str, key: &str, encoding: Option<&str>) -> Option<TokenStream> {
        let ty = self.input.attrs.ty(name).filter(|ty| !is_raw(ty));
        let typed = ty.map(typed);
        let base = match (&typed, ty) {
            (Some(crate::item::Typed { wire, .. }), Some(ty)) => {
                let outline = quote!(<#wire::Outline<__rt::Full> as __rt::Outlined>::OUTLINE);
                self.description.check(
                    ty.span(),
                    quote!(__rt::check::method_part(#name, &#wire::TYPE, #outline)),
                );
                quote!(#wire::TYPE)
            }
            _ => encoding.map(|_| quote!(__rt::Type::new(__rt::Kind::Any)))?,
        };
        let encoding = encoding.map(|encoding| Value::String(encoding.to_owned()).into());
        let facts = facts::table(encoding.iter().map(|encoding| ("encoding", encoding)));
        let (ty, wire) =
            (quote!(__rt::Type::with(&#base, #facts)), typed.as_ref().map(|typed| &typed.wire));
        self.description.member([key, name], ty, wire, [&quote!(true), &quote!(false)]);
        typed.map(|typed| typed.ty)
    }

    fn payload(&mut self, name: &str) -> Option<Payload> {
        let attrs = &self.input.attrs;
        let usual = attrs.ty(name).map(|ty| if is_raw(ty) { "*/*" } else { "application/json" });
        let untyped = Payload::untyped(attrs.text(&format!("{name}_encoding")).or(usual)?);
        let ty = self
            .part(name, name, Some(&untyped.encoding))
            .or(attrs.ty(name).map(ToTokens::to_token_stream));
        Some(Payload { ty: ty.unwrap_or(untyped.ty), ..untyped })
    }
}

/// Whether a body is written as `RawBody`, which has no schema to describe.
fn is_raw(ty: &syn::Type) -> bool {
    matches!(ty, syn::Type::Path(path) if path.path.segments.last().is_some_and(|last| last.ident == "RawBody"))
}
