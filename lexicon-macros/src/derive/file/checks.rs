//! `schema = "…"`: comparing the type's own field names, and handing the rest to constants.

use lexicon_schema::__private::{Json, Value, closest, fingerprint, sort_by};
use lexicon_schema::model::{Def, DefKind, Method, Property, Schema, SchemaKind};
use proc_macro2::TokenStream;
use quote::quote;
use syn::spanned::Spanned;

use super::Errors;
use super::ast::{Contents, Input, SourceField};
use super::describe::{assert, lexicon_constant, own_outline};
use super::file::{File, properties};
use crate::emit::tokens::limits_of_def;
use crate::facts::{self, Facts};

/// The parts of a `__rt::Expected` that most schemas lack.
#[derive(Default)]
struct Inside {
    items: Option<TokenStream>,
    meaning: Option<TokenStream>,
    members: Vec<TokenStream>,
}

impl File {
    /// The file as constants, and the comparisons with it.
    pub fn checks(&self, input: &Input<'_>) -> TokenStream {
        let (mut tokens, outline) = (self.report(input), own_outline());
        tokens.extend(self.constants());
        for listed in input.attrs.listed_defs() {
            let other = lexicon_constant(listed, "__OUTLINE");
            tokens.extend(assert(
                listed.span(),
                quote!(__rt::drift::listed(__FILE, #outline, #other)),
            ));
        }
        let has_properties = || self.defs[0].data().is_some_and(|data| data.as_object().is_some());
        let fields = match &input.contents {
            Contents::Defs => return tokens,
            Contents::Struct(fields) if has_properties() => Some(fields),
            _ => None,
        };
        let with_members = fields.is_none();
        tokens.extend(assert(
            input.name.span(),
            quote!(__rt::drift::def(__FILE, #outline, #with_members)),
        ));
        let Some(fields) = fields else { return tokens };
        for (i, field) in fields.iter().filter(|field| field.is_property()).enumerate() {
            if self.property(&field.name).is_some() {
                tokens.extend(assert(
                    field.ident.span(),
                    quote!(__rt::drift::field(__FILE, #outline, #i)),
                ));
            }
        }
        tokens.extend(self.compare_names(input, fields).into_tokens());
        tokens
    }

    /// Defines `__FILE`, and a function for the limits of each def.
    fn constants(&self) -> TokenStream {
        let (id, name, len) = (self.document.id().as_str(), self.document.file(), self.defs.len());
        let defs = self.defs.iter().map(|def| {
            let (id, print, schema) = (def.id.to_string(), fingerprint(def), self.expected_def(def));
            let refs = def.refs().into_iter().filter_map(|reference| self.position(&reference.target));
            quote!(__rt::ExpectedDef { id: #id, print: #print, refs: &[#(#refs),*], schema: #schema })
        });
        let limits = self.defs.iter().enumerate().map(|(i, def)| {
            let (function, limits) = (
                limits_of_def(i),
                def.data().map(|data| self.limits_of(data, true)).unwrap_or_default(),
            );
            let limits = limits.constant();
            quote!(fn #function() -> &'static [__rt::Limit] #limits)
        });
        quote! {
            const __FILE: &__rt::File<#len> = &__rt::File { id: #id, name: #name, defs: [#(#defs),*] };
            #(#limits)*
        }
    }

    /// Finds fields that are surplus, missing or renamed. A renamed one is one error, not two.
    fn compare_names(&self, input: &Input<'_>, fields: &[SourceField<'_>]) -> Errors {
        let mut errors = Errors::default();
        let has_extra = fields.iter().any(|field| field.attrs.extra.is_some());
        let is_needed = |property: &Property| property.required || !has_extra;
        let mut omitted: Vec<_> = self.omitted(fields).collect();
        let surplus: Vec<_> =
            fields.iter().filter(|f| f.is_property() && self.property(&f.name).is_none()).collect();
        for SourceField { ident, name, .. } in &surplus {
            let needed: Vec<_> = omitted.iter().filter(|property| is_needed(property)).collect();
            let only = needed
                .first()
                .filter(|_| needed.len() == 1 && surplus.len() == 1)
                .map(|p| p.name.as_str());
            let meant =
                closest(name, omitted.iter().map(|property| property.name.as_str())).or(only);
            let message = match omitted
                .iter()
                .position(|property| Some(property.name.as_str()) == meant)
            {
                Some(i) => {
                    let Property { name: meant, schema, .. } = omitted.remove(i);
                    let owner = if input.is_manual { "serde" } else { "lexicon" };
                    format!(
                        "{}\nthe schema has `{meant}`, this field is `{name}`\nrename it, or add `#[{owner}(rename = {meant:?})]`",
                        self.document.location(&schema.pointer)
                    )
                }
                None => format!(
                    "{}\nthe schema has no property `{name}`\nremove this field, or add the property",
                    self.document.location(&self.defs[0].pointer)
                ),
            };
            errors.add(ident.span(), format!("`{ident}` does not match {message}"));
        }
        for Property { name, schema, required, .. } in
            omitted.into_iter().filter(|property| is_needed(property))
        {
            let (at, kind) = (self.document.location(&schema.pointer), schema.kind.name());
            let (presence, or) = if *required {
                ("required", "")
            } else {
                ("optional", ", or a `#[lexicon(extra)]` field to keep it in")
            };
            let message = format!(
                "the schema has the {presence} {kind} `{name}`, this struct has no such field\nadd the field{or}"
            );
            errors
                .add(input.name.span(), format!("`{}` does not match {at}\n{message}", input.name));
        }
        errors
    }

    fn expected_def(&self, def: &Def) -> TokenStream {
        let (facts, members) = match &def.kind {
            DefKind::Data(schema) => return self.expected(def, schema, Facts::new()),
            DefKind::Record(record) => (
                vec![("key", record.key.to_string().as_str().into())],
                self.members(def, &record.object),
            ),
            DefKind::Method(method) => {
                let errors = facts::strings(method.errors.iter().map(|error| &error.name));
                let errors = (!method.errors.is_empty()).then_some(("errors", errors));
                let framing = method.subprotocol.map(|known| ("subprotocol", known.name().into()));
                (errors.into_iter().chain(framing).collect(), self.parts(def, method))
            }
            _ => {
                let keys =
                    ["title", "title:lang", "detail", "detail:lang", "permissions"].into_iter();
                let json = |key| self.document.json().pointer(&def.pointer)?.get(key).cloned();
                (keys.filter_map(|key| Some((key, json(key)?))).collect(), Vec::new())
            }
        };
        self.node(&def.pointer, def.type_name(), facts, Inside { members, ..Inside::default() })
    }

    /// A method's parts. No parameters and empty ones are the same.
    fn parts(&self, def: &Def, method: &Method) -> Vec<TokenStream> {
        let bare = |pointer: &str, kind, facts| self.node(pointer, kind, facts, Inside::default());
        let params =
            method.parameters.as_ref().filter(|params| properties(def, params).next().is_some());
        let mut parts = vec![match params {
            Some(params) => {
                member("parameters", true, false, self.expected(def, params, Facts::new()))
            }
            None => member(
                "parameters",
                false,
                false,
                bare(&format!("{}/parameters", def.pointer), "object", Facts::new()),
            ),
        }];
        parts.extend(method.message.iter().map(|message| {
            member("message", true, false, self.expected(def, message, Facts::new()))
        }));
        for (name, body) in [("input", &method.input), ("output", &method.output)] {
            let Some(body) = body else { continue };
            let encoding = vec![("encoding", body.encoding.as_str().into())];
            parts.push(member(
                name,
                true,
                false,
                match &body.schema {
                    Some(schema) => self.expected(def, schema, encoding),
                    None => bare(&body.pointer, "any", encoding),
                },
            ));
        }
        parts
    }

    fn expected(&self, def: &Def, schema: &Schema, mut facts: Facts) -> TokenStream {
        let mut inside = Inside { members: self.members(def, schema), ..Inside::default() };
        match &schema.kind {
            SchemaKind::Array(array) => {
                inside.items = Some(self.expected(def, &array.items, Facts::new()))
            }
            SchemaKind::Ref(_) => inside.meaning = self.meaning(def, schema, facts.clone()),
            _ => {}
        }
        facts.extend(self.facts(schema));
        self.node(&schema.pointer, schema.kind.name(), facts, inside)
    }

    /// A schema's facts, in which a union has the variants that `lexicon!` gives it.
    fn facts(&self, schema: &Schema) -> Facts {
        let mut facts = facts::of_schema(schema);
        if let (SchemaKind::Union(union), Some(refs)) = (&schema.kind, facts.first_mut()) {
            refs.1 = facts::strings(self.set.variants(union).into_iter().map(ToString::to_string));
        }
        facts
    }

    /// What a ref stands for, if it names something that no derived def can be.
    fn meaning(&self, owner: &Def, schema: &Schema, mut facts: Facts) -> Option<TokenStream> {
        let written = &schema.refs().first()?.target;
        let def = self.set.resolve(written)?;
        let id = || Json::from(def.tag().to_string().as_str());
        let (kind, more) = match (&def.kind, def.data()) {
            (DefKind::Token, _) => ("string", vec![("const", id())]),
            (_, Some(data)) if matches!(data.kind, SchemaKind::Union(_) | SchemaKind::Unknown) => {
                (data.kind.name(), self.facts(data))
            }
            // An alias that is a def stands for its target, and a ref to one is a ref to that.
            (_, Some(data))
                if owner.pointer == schema.pointer && def.id.nsid() == owner.id.nsid() =>
            {
                return Some(self.expected(def, data, facts));
            }
            _ if def.id != *written => ("ref", vec![("ref", id())]),
            _ => return None,
        };
        facts.extend(more);
        let is_here = def.id.nsid() == self.document.id() && kind != "ref";
        Some(self.node(
            if is_here { &def.pointer } else { &schema.pointer },
            kind,
            facts,
            Inside::default(),
        ))
    }

    fn members(&self, def: &Def, schema: &Schema) -> Vec<TokenStream> {
        let expected = |p: &Property| {
            member(&p.name, p.required, p.nullable, self.expected(def, &p.schema, Facts::new()))
        };
        properties(def, schema).map(expected).collect()
    }

    fn node(&self, pointer: &str, kind: &str, facts: Facts, inside: Inside) -> TokenStream {
        let at = self.document.location(pointer);
        let facts = facts.into_iter().map(|(key, mut value)| {
            if let Value::Array(items) = &mut value.value {
                let integer =
                    |item: &Json| if let Value::Integer(value) = item.value { value } else { 0 };
                sort_by(items, |a, b| (a.as_str(), integer(a)).cmp(&(b.as_str(), integer(b))));
            }
            let (value, at) =
                (facts::literal(&value), self.document.location(&format!("{pointer}/{key}")));
            quote!((#key, #value, #at))
        });
        let [items, meaning] = [inside.items, inside.meaning]
            .map(|part| part.map_or(quote!(__rt::None), |part| quote!(__rt::Some(&#part))));
        let members = inside.members;
        quote! {
            __rt::Expected { at: #at, kind: #kind, facts: &[#(#facts),*], items: #items, meaning: #meaning, members: &[#(#members),*] }
        }
    }
}

fn member(name: &str, required: bool, nullable: bool, schema: TokenStream) -> TokenStream {
    let name = facts::string(name);
    quote!(__rt::ExpectedMember { name: #name, required: #required, nullable: #nullable, schema: #schema })
}
