//! The impls of an object or a record.

use lexicon_schema::__private::{ReservedKey, sort_by};
use lexicon_schema::model::KeyType;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use super::tokens::limits_of_def;
use super::{Read, Wire, indices, optional};
use crate::facts;
use crate::item::{Fallback, LaxRefs, LimitSource, Returns, Struct, StructField};

pub fn wire(body: &Struct, lax_refs: LaxRefs) -> Wire {
    let shape = shape(body, lax_refs);
    let converted = body.fields.iter().zip(indices()).filter_map(|(field, i)| {
        let ident = &field.ident;
        let through = field.typed.through()?;
        Some(quote!(#i => #through::compute_from(&self.#ident),))
    });
    let converted: Vec<_> = converted.collect();
    let compute = (!converted.is_empty()).then(|| {
        super::compute_method(quote!(match __index { #(#converted)* _ => __rt::unreachable!() }))
    });
    let key = body.record.iter().map(|(_, key)| key.to_string());
    Wire {
        constants: quote! {
            const SHAPE: &'static __rt::Shape = &#shape;
            #(const __KEY: __rt::Option<&'static __rt::str> = __rt::Some(#key);)*
            #compute
        },
        read: read(body),
        scan: scan_derived(body),
        view: quote!(__rt::View::Struct(<Self as __rt::Wire>::SHAPE, self)),
        child: Some(child(body)),
    }
}

fn shape(body: &Struct, lax_refs: LaxRefs) -> TokenStream {
    let tag = optional(body.record.as_ref().map(|(nsid, _)| nsid.as_str()));
    let fields = body.fields.iter().map(|field| {
        let name = facts::string(&field.name);
        let limits = &field.limits;
        let [required, nullable] = field.presence.tokens(&field.typed);
        let plain = if field.is_always_valid && limits.entries.is_empty() {
            quote!(__rt::Field::always_valid(#name, #required, #nullable))
        } else {
            quote!(__rt::Field::new(#name, #required, #nullable, #limits))
        };
        let wire = field.typed.wire();
        let own = field.default.iter().map(|default| &default.value);
        // A type of the user's can have a default of its own.
        let inherited = field.typed.written_at.map(|_| quote!(.or_default(&#wire::TYPE.default())));
        let respelt = field.is_respelt.then(|| quote!(.respelt()));
        quote!(#plain #respelt #(.or_default(&__rt::Some(#own)))* #inherited)
    });
    // DAG-CBOR's order: the shorter key first, then by bytes.
    let mut sorted: Vec<_> = (0..body.fields.len()).collect();
    let key = |i: usize| (body.fields[i].name.len(), &body.fields[i].name);
    sort_by(&mut sorted, |&a, &b| key(a).cmp(&key(b)));
    let sorted = sorted.into_iter().map(Literal::usize_unsuffixed);
    let own_def = limits_of_def(0);
    let limits = match body.limits {
        LimitSource::Generated => None,
        LimitSource::File => Some(quote!(.with_file(#own_def))),
        LimitSource::Enclosing => Some(quote!(.inheriting())),
    };
    let needs_escape =
        |field: &StructField| field.name.contains(|c| matches!(c, ..' ' | '"' | '\\'));
    let escaped = body.fields.iter().any(needs_escape).then(|| quote!(.with_escaped_names()));
    let reserved = has_reserved_names(body).then(|| quote!(.with_reserved_names()));
    let extra = body.extra.is_none().then(|| quote!(.without_extra()));
    let lax = lax_refs.setter();
    quote!(__rt::Shape::new(#tag, &[#(#fields),*], &[#(#sorted),*]) #limits #escaped #reserved #extra #lax)
}

fn has_reserved_names(body: &Struct) -> bool {
    body.fields.iter().any(|field| ReservedKey::of(&field.name).is_some())
}

fn read(body: &Struct) -> Read {
    let len = Literal::usize_unsuffixed(body.fields.len());
    let shape = quote!(<Self as __rt::Wire>::SHAPE);
    // Past some hundreds of fields, the nested tuples would reach the compiler's recursion limit.
    let is_plain = body.fields.len() <= 128 && body.fields.iter().all(|field| !field.limits.shapes);
    let is_generated = body.limits == LimitSource::Generated;
    if !(is_generated && is_plain) {
        let value = read_one_by_one(body);
        let fields = if is_generated { quote!(fields) } else { quote!(derived_fields) };
        return Read::Node(quote! {
            let mut __slots = [0; #len];
            let __fields = __node.#fields(#shape, &mut __slots)?;
            #value
        });
    }
    // One call for all the fields is much less for the compiler to check.
    let idents: Vec<_> = body.fields.iter().map(|field| &field.ident).collect();
    let extra = &body.extra;
    let tuples = idents.chunks(8).rev().map(|chunk| quote!((#(#chunk,)*)));
    let pattern = tuples.reduce(|rest, tuple| quote!(__rt::Then(#tuple, #rest)));
    let pattern = pattern.unwrap_or(quote!(()));
    Read::Source(
        quote!(__source.object::<#len, _, _>(|#pattern, #extra| Self { #(#idents,)* #extra })),
    )
}

fn read_one_by_one(body: &Struct) -> TokenStream {
    let fields = body.fields.iter().zip(indices()).map(|(field, i)| {
        let wire = field.typed.wire();
        let value = match body.limits {
            LimitSource::File | LimitSource::Enclosing => {
                quote!(#wire::__derived_field(&__fields, #i)?)
            }
            LimitSource::Generated if field.limits.shapes => {
                quote!(#wire::__shaped_field(&__fields, #i)?)
            }
            LimitSource::Generated => quote!(#wire::field(&__fields, #i)?),
        };
        initializer(field, value, quote!(__fields.has(#i)))
    });
    let skipped = body.skipped.iter().map(|(ident, value)| quote!(#ident: #value));
    match &body.extra {
        Some(extra) => {
            quote!(__rt::Ok(Self { #(#fields,)* #(#skipped,)* #extra: __fields.extra()? }))
        }
        None => quote! {
            let __value = Self { #(#fields,)* #(#skipped,)* };
            __fields.discard_extra()?;
            __rt::Ok(__value)
        },
    }
}

/// A field in a struct expression. `value` reads its wire type, and `is_present` says whether the input
/// has its key.
fn initializer(
    field: &StructField,
    mut value: TokenStream,
    is_present: TokenStream,
) -> TokenStream {
    if let Some(through) = field.typed.through() {
        value = quote!(#through::into_value(#value));
    }
    if let Some(if_absent) = &field.if_absent {
        value = quote!(if #is_present { #value } else { #if_absent });
    }
    let ident = &field.ident;
    quote!(#ident: #value)
}

/// The body of `__scan` for a derived struct.
///
/// A struct from `lexicon!` runs the same loop over a tuple of its fields. Here each field has its own
/// variable, so that a type with no `Wire` impl is reported once, at the field, and not again for a tuple.
fn scan_derived(body: &Struct) -> Option<TokenStream> {
    if body.limits == LimitSource::Generated || has_reserved_names(body) {
        return None;
    }
    let shape = quote!(<Self as __rt::Wire>::SHAPE);
    let mut slots = Vec::new();
    let mut matches = Vec::new();
    let mut fields = Vec::new();
    for (field, i) in body.fields.iter().zip(indices()) {
        let wire = field.typed.wire();
        let slot = format_ident!("__slot{i}", i = i.to_string());
        matches.push(quote! {
            if #shape.field(#i).is_named(__key) {
                return #wire::__scan_field(&mut #slot, #shape.field(#i), __inherited, __cursor);
            }
        });
        let value = quote!(#wire::__scanned_field(#slot, #shape.field(#i))?);
        fields.push(initializer(field, value, quote!(__rt::Option::is_some(&#slot))));
        slots.push(slot);
    }
    let skipped = body.skipped.iter().map(|(ident, value)| quote!(#ident: #value));
    let extra = body.extra.iter();
    Some(quote! {
        #(let mut #slots = __rt::None;)*
        let __extra = __rt::scan_derived(__cursor, #shape, |__key, __inherited, __cursor| {
            #(#matches)*
            __rt::Some(false)
        })?;
        __rt::Some(Self { #(#fields,)* #(#skipped,)* #(#extra: __extra)* })
    })
}

fn child(body: &Struct) -> TokenStream {
    let fields = body.fields.iter().zip(indices()).map(|(field, i)| {
        let ident = &field.ident;
        let view = field.typed.view(quote!(&self.#ident), &i);
        let skipped = field
            .skip_if
            .as_ref()
            .map(|skip| quote!(#i if #skip(&self.#ident) => __rt::View::Absent,));
        quote!(#skipped #i => #view,)
    });
    let extra = match &body.extra {
        Some(extra) => quote!(__rt::View::Object(&self.#extra)),
        None => quote!(__rt::View::Absent),
    };
    quote!(match __index { #(#fields)* _ => #extra })
}

pub fn record(name: &Ident, body: &Struct) -> Option<TokenStream> {
    let (nsid, key): &(String, KeyType) = body.record.as_ref()?;
    let key_name = key.to_string();
    let key_type = facts::format_ident(key.format());
    let collection = super::space::collection(nsid);
    Some(quote! {
        impl __rt::Record for #name {
            const NSID: &'static __rt::str = #nsid;
            const KEY: &'static __rt::str = #key_name;
            type Key = __rt::#key_type;
            #[doc(hidden)]
            type __Collection = #collection;
        }
    })
}

/// A method such as `limit_or_default()` for each field that has a default.
pub fn accessors(name: &Ident, body: &Struct) -> Option<TokenStream> {
    let with_default =
        body.fields.iter().filter_map(|field| accessor(field, field.default.as_ref()?));
    let accessors: Vec<_> = with_default.collect();
    (!accessors.is_empty()).then(|| quote!(impl #name { #(#accessors)* }))
}

fn accessor(
    StructField { ident, typed, .. }: &StructField,
    default: &Fallback,
) -> Option<TokenStream> {
    let Fallback { value, visibility, returns } = default;
    let ty = &typed.ty;
    let literal = quote!(const { #value });
    let function = format!("{}_or_default", ident.unraw().to_string().trim_end_matches('_'));
    let function = Ident::new(&function, Span::call_site());
    let doc = format!("The value of `{}`, or the schema's default.", ident.unraw());
    let any = quote!({ __rt::or_default(&self.#ident, #literal) });
    let rest = match returns {
        Returns::Nothing => return None,
        Returns::Str => {
            let text = facts::bare(value.json()?);
            quote!(&__rt::str { __rt::Optional::value(&self.#ident).map_or(#text, __rt::String::as_str) })
        }
        Returns::Value(returns) => quote!(#returns #any),
        // With `for<'__a>`, a bound is checked only where the method is called. So a field whose type
        // cannot have the method is an error only if the program uses the method.
        Returns::Contents => {
            let wire = typed.wire();
            quote! {
                <#ty as __rt::Optional>::Value
                where
                    for<'__a> #ty: __rt::Optional<Value: __rt::Clone>,
                    for<'__a> __rt::HasVia<{ #wire::TYPE.has_via() }>: __rt::TakesDefault,
                #any
            }
        }
    };
    Some(quote! {
        #[doc = #doc]
        #[inline]
        #visibility fn #function(&self) -> #rest
    })
}
