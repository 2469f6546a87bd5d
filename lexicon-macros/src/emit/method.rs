//! The impls of a method's marker type, and of its errors.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::optional;
use crate::facts;
use crate::item::{Method, Payload, SchemaValue, Strings};

pub fn method(name: &Ident, method: &Method) -> TokenStream {
    let Method { nsid, path, params, errors, .. } = method;
    let shared = (!method.owns_path).then(|| {
        quote!(
            #[doc(hidden)]
            const __OWNS_PATH: __rt::bool = false;
        )
    });
    let direction = method.direction.map(|direction| format_ident!("{}", format!("{direction:?}")));
    let subprotocol = format_ident!("{}", format!("{:?}", method.subprotocol.unwrap_or_default()));
    let specific = match &method.message {
        Some(message) => quote! {
            impl __rt::Subscription for #name {
                const DIRECTION: __rt::Direction = __rt::Direction::#direction;
                const SUBPROTOCOL: __rt::Subprotocol = __rt::Subprotocol::#subprotocol;
                type Message = #message;
            }
        },
        None => call(name, method),
    };
    let kind = if method.message.is_some() { quote!(AsSubscription) } else { quote!(AsCall) };
    quote! {
        #[doc(hidden)]
        #[doc(hidden)]
        impl __rt::Subject for #name { type Kind = __rt::#kind; }

        impl __rt::Method for #name {
            const NSID: &'static __rt::str = #nsid;
            const PATH: &'static __rt::str = #path;
            #shared
            type Params = #params;
            type Error = #errors;
        }

        #specific
    }
}

fn call(name: &Ident, method: &Method) -> TokenStream {
    let verb = method.verb;
    let parts = |payload: &Option<Payload>| match payload {
        Some(Payload { encoding, ty }) => (optional(Some(encoding)), ty.clone()),
        None => (quote!(__rt::None), quote!(())),
    };
    let (input_encoding, input) = parts(&method.input);
    let (output_encoding, output) = parts(&method.output);
    quote! {
        impl __rt::Call for #name {
            const VERB: &'static __rt::str = #verb;
            const INPUT_ENCODING: __rt::Option<&'static __rt::str> = #input_encoding;
            const OUTPUT_ENCODING: __rt::Option<&'static __rt::str> = #output_encoding;
            type Input = #input;
            type Output = #output;
        }
    }
}

pub fn error_names(name: &Ident, body: &Strings) -> Option<TokenStream> {
    let errors = body.as_errors.as_ref()?;
    let idents: Vec<_> = body.variants.iter().map(|(ident, _)| ident).collect();
    let names: Vec<_> = errors.iter().map(|(name, _)| facts::string(name)).collect();
    let is_described = errors.iter().any(|(_, said)| said.is_some());
    let errors = if is_described { &errors[..] } else { &[] };
    let descriptions =
        errors.iter().map(|(_, said)| said.clone().unwrap_or(SchemaValue::Literal("".into())));
    let undeclared = match &body.other {
        Some(other) => quote!(__rt::Some(Self::#other(__rt::From::from(__name)))),
        None => quote!(__rt::None),
    };
    let other = body.other.iter();
    Some(quote! {
        impl __rt::ErrorName for #name {
            #[doc(hidden)]
            const __NAMES: &'static [&'static __rt::str] = &[#(#names),*];
            #[doc(hidden)]
            const __DESCRIPTIONS: &'static [__rt::Literal] = &[#(#descriptions),*];

            #[inline]
            fn from_name(__name: &__rt::str) -> __rt::Option<Self> {
                match __name { #(#names => __rt::Some(Self::#idents),)* _ => #undeclared }
            }

            #[inline]
            fn name(&self) -> &__rt::str {
                match self { #(Self::#idents => #names,)* #(Self::#other(__name) => __name,)* }
            }
        }
    })
}
