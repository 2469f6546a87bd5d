//! From the checked input to an item, its description, and the checks on its types.

use lexicon_schema::__private::Constraint;
use lexicon_schema::model::{Direction, KeyType, MethodKind, Subprotocol};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::ast::{Contents, DerivedType, SourceField, SourceVariant};
use super::attr::Slot;
use super::describe::{Description, FieldRules};
use super::file::SchemaFile;
use super::grammar::Attrs;
use super::manual;
use super::serde_attr::Skip;
use super::via::{Conversions, typed};
use crate::item::{
    Body, Fallback, Integers, Item, LaxRefs, LimitSource, Limits, Method, Newtype, Origin, Payload,
    Presence, Returns, SchemaValue, Strings, Struct, StructField, Typed, Union, Variant,
};
use crate::names::{ident, pascal};
use crate::{emit, facts};

/// All the code for a type that has passed the macro's own checks.
pub fn expand(input: &DerivedType<'_>, file: Option<&SchemaFile>) -> TokenStream {
    let mut lowering = Lowering {
        input,
        file,
        description: Description::default(),
        conversions: Conversions::default(),
    };
    let (body, contents) = lowering.body();
    let Lowering { mut description, conversions, .. } = lowering;
    description.check_document(input);

    let name = input.name;
    let has_extra = matches!(&body, Body::Struct(body) if body.extra.is_some());
    let define = |ty| description.definition(input, ty, has_extra, file.map(SchemaFile::embedded));
    let (ty, definition) = match (&body, input.attrs.id.value()) {
        // A newtype with no id is no def. It is described as its contents, with its attributes added.
        (Body::Newtype(Newtype { typed, .. }), None) => {
            let wire = typed.wire();
            let outline = quote! {
                pub struct __Outline<__D>(__D);
                impl<__D: __rt::Depth> __rt::Outlined for __Outline<__D> {
                    const OUTLINE: &'static __rt::Outline = <#wire::Outline<__D> as __rt::Outlined>::OUTLINE;
                }
            };
            (contents, outline)
        }
        (Body::Newtype(_), Some(id)) => {
            let ty = quote!(__rt::Type::of(__rt::Kind::Named, __rt::Some(#id), __ORIGIN));
            (ty, define(contents))
        }
        (_, Some(id)) => (quote!(#contents.named(#id)), define(contents)),
        (_, None) => (contents.clone(), define(contents)),
    };
    let token = token_id(input);
    let is_space = matches!(input.contents, Contents::Space);
    let space = is_space.then(|| super::space::impls(input, file.and_then(SchemaFile::space)));
    let origin = Origin::Derived { ty, has_id: input.id.is_some() };
    let item = Item {
        name: name.clone(),
        body,
        origin,
        serde: !input.is_manual,
        lax_refs: LaxRefs::default(),
        outline: quote!(__Outline<__D>),
    };
    let impls = emit::impls(&item);
    let conversions = conversions.tokens;
    let serde_warnings = manual::serde_warnings(input);
    let checks = &description.checks;
    let drift = file.map(|file| file.checks(input));
    quote!(#definition #conversions #impls #token #space #checks #drift #serde_warnings)
}

/// The constant `ID`, if the type is a token.
fn token_id(input: &DerivedType<'_>) -> Option<TokenStream> {
    let Contents::Token = input.contents else { return None };
    let id = input.attrs.id.value()?;
    let name = input.name;
    Some(quote! {
        impl #name {
            /// The token's full name, as data has it.
            pub const ID: &'static __rt::str = #id;
        }
    })
}

/// The `Type` of a derived def or inline type, before it has an id.
fn own_type(kind: &str, facts: TokenStream) -> TokenStream {
    let kind = ident(&pascal(kind));
    quote!(__rt::Type::of(__rt::Kind::#kind, __rt::None, __ORIGIN).facts(#facts))
}

/// The limits that attributes give.
fn attribute_limits(attrs: &Attrs) -> Limits {
    Limits::of(attrs.limits.iter().map(|(&key, given)| (key, given.value.clone())))
        .with_items(attrs.of_items().map(attribute_limits).unwrap_or_default())
}

/// The variant that has `#[lexicon(other)]`.
fn other(variants: &[SourceVariant<'_>]) -> Option<Ident> {
    variants.iter().find(|variant| variant.is_other()).map(|variant| variant.ident.clone())
}

/// Turns one type into a `Body`, and collects its description and conversions on the way.
struct Lowering<'a> {
    input: &'a DerivedType<'a>,
    file: Option<&'a SchemaFile>,
    description: Description,
    conversions: Conversions,
}

impl Lowering<'_> {
    /// The item's body, and the `Type` of its contents.
    fn body(&mut self) -> (Body, TokenStream) {
        let input = self.input;
        match &input.contents {
            Contents::Struct(fields) => self.structure(fields),
            Contents::Newtype(ty) => self.newtype(ty),
            Contents::Converted => self.newtype(&Type::Verbatim(input.name.to_token_stream())),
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
            Contents::Space => {
                (Body::Marker, own_type("space", super::space::declared_facts(input)))
            }
            Contents::Token => (Body::Marker, own_type("token", quote!(&[]))),
            Contents::Defs | Contents::Refused => (Body::Marker, own_type("defs", quote!(&[]))),
        }
    }

    fn nsid(&self) -> String {
        self.input.attrs.id.value().cloned().unwrap_or_default()
    }

    /// The limits of the type as a whole, or of the field `name`: the file's if there is one.
    fn limits(&self, name: Option<&str>, attrs: &Attrs) -> Limits {
        self.file
            .and_then(|file| file.limits(name, attrs))
            .unwrap_or_else(|| attribute_limits(attrs))
    }

    fn structure(&mut self, fields: &[SourceField<'_>]) -> (Body, TokenStream) {
        let input = self.input;
        let mut body = Struct::default();
        for field in fields {
            if field.attrs.extra.is_some() {
                body.extra = Some(field.ident.clone());
            } else if field.is_skipped() {
                let value = self
                    .if_absent(field)
                    .unwrap_or(quote_spanned!(field.ty.span()=> __rt::Default::default()));
                body.skipped.push((field.ident.clone(), value));
            } else {
                body.fields.push(self.field(field));
            }
        }
        body.limits = if self.file.is_some() { LimitSource::File } else { LimitSource::Enclosing };
        if input.attrs.record.is_none() {
            return (Body::Struct(body), own_type("object", quote!(&[])));
        }
        let declared = input.attrs.key.value().and_then(|key| KeyType::from_name(key));
        let key = declared.or(self.file.and_then(SchemaFile::key)).unwrap_or(KeyType::Any);
        let ty = own_type("record", facts::table([("key", &key.to_string().as_str().into())]));
        body.record = Some((self.nsid(), key));
        (Body::Struct(body), ty)
    }

    /// An expression for what serde's `default` gives an absent field, if the field or its struct has that.
    fn if_absent(&self, field: &SourceField<'_>) -> Option<TokenStream> {
        let ident = field.ident;
        let from_container = self
            .input
            .serde
            .default
            .as_ref()
            .map(|value| quote!({ let __all: Self = #value; __all.#ident }));
        field.serde.default.clone().or(from_container)
    }

    /// The `__rt::Fill` of a field that has serde's `default`. `has_default` is whether the field's
    /// attributes give the schema a `default`.
    fn fill(&mut self, field: &SourceField<'_>, typed: &Typed, has_default: bool) -> TokenStream {
        let wire = typed.wire();
        let skips = field.serde.skip_if.is_some();
        let fill = if field.serde.is_plain_default && !typed.is_converted {
            quote!(__rt::Fill::by_default(&#wire::TYPE, #skips))
        } else {
            quote!(__rt::Fill::Unknown)
        };
        // For a type with a file, `file/warnings.rs` warns of this case and of others.
        if self.file.is_some() {
            return fill;
        }
        let text = format!(
            "serde fills an absent `{}` with a value that cannot be compared with the schema's `default`\n  \
             help: make them the same, or use an `Option`",
            field.ident.unraw()
        );
        let condition =
            quote!(#fill.is_unknown() & (#has_default | #wire::TYPE.default().is_some()));
        self.description.checks.extend(manual::serde_warning_if(
            self.input,
            condition,
            field.ident.span(),
            &text,
        ));
        fill
    }

    fn field(&mut self, field: &SourceField<'_>) -> StructField {
        let SourceField { ident, name, attrs, .. } = field;
        let typed = self.conversions.reader(field.ty, attrs);
        let wire = typed.wire();
        let rust_name = ident.unraw().to_string();
        let says_nullable = attrs.nullable.is_some();
        let if_absent = self.if_absent(field);
        let is_filled = if_absent.is_some();
        let skips = field.serde.skip_if.is_some();
        let serde = if self.input.is_manual {
            quote!(__rt::Some(__rt::check::SerdeHints { skips: #skips, defaults: #is_filled }))
        } else {
            quote!(__rt::None)
        };
        let check = quote!(__rt::check::field(#rust_name, &#wire::TYPE, #says_nullable, #serde));
        self.description.check(ident.span(), check);

        let from_file = || self.file?.default(name).map(SchemaValue::Literal);
        let default = attrs.limit(Constraint::Default).cloned().or_else(from_file);
        let fill = if is_filled {
            self.fill(field, &typed, default.is_some())
        } else {
            quote!(__rt::Fill::Nothing)
        };
        let ty = self.description.with_attributes(quote!(&#wire::TYPE), attrs, attrs.prose());
        let member = self.description.next_member();
        // With a file, the drift check compares the fill with the file's limits, which are complete.
        let checked_fill =
            if self.file.is_some() { quote!(__rt::Fill::Nothing) } else { fill.clone() };
        self.check_limits(ident, quote!(&__DEFINITION.members[#member].ty), checked_fill, attrs);
        let presence = Presence::ByType { says_nullable, is_filled };
        let [required, nullable] = presence.tokens(&typed);
        let skip = field.serde.skipped_values();
        let rules = FieldRules { required, nullable, fill, skip };
        self.description.member([name, &rust_name], ty, Some(&wire), rules);
        let is_filled_with_none = field.serde.is_plain_default && is_spelt_optional(field.ty);

        let visibility = field.visibility.clone();
        let returns = if typed.is_converted { Returns::Nothing } else { Returns::Contents };
        StructField {
            ident: (*ident).clone(),
            name: name.clone(),
            limits: self.limits(Some(name), attrs),
            default: default.map(|value| Fallback { value, visibility, returns }),
            is_always_valid: false,
            is_respelt: skip != Skip::Absent || is_filled && !is_filled_with_none,
            skip_if: field.serde.skip_if.clone(),
            typed,
            presence,
            if_absent,
        }
    }

    /// Checks all the limits of a value together. `ty` is a `&Type` that has them.
    fn check_limits(&mut self, ident: &Ident, ty: TokenStream, fill: TokenStream, attrs: &Attrs) {
        let name = ident.unraw().to_string();
        let has_constants = attrs.has_constants();
        let has_file = self.file.is_some();
        self.description.check(
            ident.span(),
            quote!(__rt::check::limits(#name, #ty, #fill, #has_constants, #has_file)),
        );
    }

    /// Lowers a newtype around `inner`. A type that has `via` is lowered as a newtype around itself.
    fn newtype(&mut self, inner: &Type) -> (Body, TokenStream) {
        let DerivedType { name, attrs, id, contents, .. } = self.input;
        let is_whole = matches!(contents, Contents::Converted);
        let typed = self.conversions.reader(inner, attrs);
        let text = name.to_string();
        let named = id.is_some();
        let wire = typed.wire();
        self.description
            .check(inner.span(), quote!(__rt::check::newtype(#text, &#wire::TYPE, #named)));
        self.description.child(Some(&wire));
        let ty = self.description.with_attributes(quote!(&#wire::TYPE), attrs, attrs.prose());
        self.check_limits(name, quote!(&#ty), quote!(__rt::Fill::Nothing), attrs);
        (Body::Newtype(Newtype { limits: self.limits(None, attrs), typed, is_whole }), ty)
    }

    fn union(&mut self, variants: &[SourceVariant<'_>]) -> (Body, TokenStream) {
        let mut body = Union { variants: Vec::new(), other: other(variants) };
        for variant in variants.iter().filter(|variant| !variant.is_other()) {
            let Some(ty) = variant.ty else { continue };
            let typed = typed(ty);
            let wire = typed.wire();
            let rust_name = variant.ident.to_string();
            let written = &variant.name;
            let earlier = body.variants.iter().map(Variant::tag);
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
                Some(&wire),
                FieldRules::always_present(),
            );
            body.variants.push(Variant { ident: variant.ident.clone(), tag: None, typed });
        }
        let name = self.input.name;
        let closed = body.other.is_none().then(|| quote!(("closed", __rt::Literal::Bool(true))));
        let facts = quote!(&[("refs", __rt::Literal::Strs(<#name as __rt::Wire>::NAMES)), #closed]);
        (Body::Union(body), own_type("union", facts))
    }

    /// Lowers an enum of strings or of integers.
    fn values(&mut self, variants: &[SourceVariant<'_>]) -> (Body, TokenStream) {
        let attrs = &self.input.attrs;
        let other = other(variants);
        let limits = self.limits(None, attrs);
        let known = variants.iter().filter(|variant| !variant.is_other());
        let numbered: Option<Vec<_>> =
            known.clone().map(|v| Some((v.ident.clone(), v.number?))).collect();
        let key = if other.is_some() { Constraint::KnownValues } else { Constraint::Enum };
        let (kind, values, body) = match numbered {
            Some(variants) => {
                let values = facts::integers(variants.iter().map(|&(_, number)| number));
                ("integer", values, Body::Integers(Integers { variants, limits }))
            }
            None => {
                // The enum may also be a method's `errors`, whose names are not changed to camelCase.
                let as_errors = known.clone().map(|variant| {
                    let renamed = variant.attrs.rename.value().or(variant.serde.rename.as_ref());
                    let name =
                        renamed.cloned().unwrap_or_else(|| variant.ident.unraw().to_string());
                    (name, variant.attrs.prose().cloned())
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
        let own = own_type(kind, facts::table([(key.name(), &values)]));
        (body, self.description.with_attributes(quote!(&#own), attrs, None))
    }

    fn method(&mut self, kind: MethodKind) -> (Body, TokenStream) {
        let attrs = &self.input.attrs;
        let params = match attrs.params.value() {
            Some(ty) => self.part(["parameters", "params"], ty, None),
            None => quote!(__rt::NoParams),
        };
        let input = self.payload("input", attrs.input.value(), attrs.input_encoding.value());
        let output = self.payload("output", attrs.output.value(), attrs.output_encoding.value());
        let message = attrs.message.value().map(|ty| self.part(["message"; 2], ty, None));
        let (errors, names) = match attrs.errors.value() {
            Some(ty) => (quote!(#ty), quote_spanned!(ty.span()=> <#ty as __rt::ErrorName>)),
            None => {
                (quote!(__rt::UndeclaredError), quote!(<__rt::UndeclaredError as __rt::ErrorName>))
            }
        };
        if let Some(ty) = attrs.errors.value() {
            self.description.check(ty.span(), quote!(__rt::check::errors(#names::__NAMES)));
        }
        let declared = attrs.subprotocol.value().into_iter();
        let facts = quote! {
            &[#(("subprotocol", __rt::Literal::Str(#declared)),)* ("errors", __rt::Literal::Strs(#names::__NAMES)), ("errorDescriptions", __rt::Literal::List(#names::__DESCRIPTIONS))]
        };
        let method = Method {
            nsid: self.nsid(),
            verb: kind.verb(),
            path: format!("/xrpc/{}", self.nsid()),
            owns_path: true,
            direction: message.is_some().then_some(Direction::ToClient),
            subprotocol: (attrs.subprotocol.value().and_then(|name| Subprotocol::from_name(name)))
                .or_else(|| self.file?.subprotocol()),
            params,
            errors,
            input,
            output,
            message,
        };
        (Body::Method(Box::new(method)), own_type(kind.name(), facts))
    }

    /// Describes the type that an attribute gives. `names` are the schema's key and the attribute's name,
    /// and `encoding` is an expression for a body's.
    fn part(&mut self, names: [&str; 2], ty: &Type, encoding: Option<&TokenStream>) -> TokenStream {
        let [key, _] = names;
        let part = quote_spanned!(ty.span()=> <#ty as __rt::Part>);
        let outline = quote!(<#part::Outline<__rt::Full> as __rt::Outlined>::OUTLINE);
        let check = match key {
            "parameters" => quote!(__rt::check::params(&#part::TYPE, #outline)),
            "message" => quote!(__rt::check::message(&#part::TYPE)),
            body => quote!(__rt::check::body(#body, &#part::TYPE)),
        };
        self.description.check(ty.span(), check);
        let described = with_encoding(quote!(#part::TYPE), encoding);
        self.description.member(names, described, Some(&part), FieldRules::always_present());
        ty.to_token_stream()
    }

    /// Describes the body `name`, from the attributes that give its type and its encoding. With neither,
    /// the method has no such body.
    fn payload(
        &mut self,
        name: &str,
        ty: Option<&Type>,
        encoding: Option<&String>,
    ) -> Option<Payload> {
        let Some(ty) = ty else {
            let untyped = Payload::untyped(encoding?);
            let any = quote!(__rt::Type::new(__rt::Kind::Any));
            let described = with_encoding(any, Some(&untyped.encoding));
            self.description.member([name; 2], described, None, FieldRules::always_present());
            return Some(untyped);
        };
        let encoding = match encoding {
            Some(encoding) => quote!(#encoding),
            None => quote_spanned!(ty.span()=> <#ty as __rt::Part>::ENCODING),
        };
        Some(Payload { ty: self.part([name; 2], ty, Some(&encoding)), encoding })
    }
}

/// The `Type` of a method's part, with the `encoding` that it has if it is a body.
fn with_encoding(ty: TokenStream, encoding: Option<&TokenStream>) -> TokenStream {
    let encoding = encoding.into_iter();
    quote!(__rt::Type::with(&#ty, &[#(("encoding", __rt::Literal::Str(#encoding)))*]))
}

/// Whether a type is written as an `Option` or a `Nullable`.
fn is_spelt_optional(ty: &Type) -> bool {
    super::via::container(ty).is_some_and(|(name, _)| name == "Option" || name == "Nullable")
}
