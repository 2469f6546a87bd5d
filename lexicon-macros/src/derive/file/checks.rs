//! The constants that compare a type with its file, and fail the build at a mismatch.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::spanned::Spanned;

use super::SchemaFile;
use crate::derive::ast::{Contents, DerivedType, SourceField};
use crate::derive::describe::{assert, lexicon_constant, own_outline};

impl SchemaFile {
    /// The file as constants, the comparisons with it, and their warnings.
    pub fn checks(&self, input: &DerivedType<'_>) -> TokenStream {
        let root = own_outline();
        let len = self.reached.targets.len();
        let listed = input.attrs.listed_defs().iter().map(|ty| lexicon_constant(ty, "__OUTLINE"));
        let mut tokens = self.schema_warnings(input);
        tokens.extend(self.expected_file());
        tokens.extend(self.limit_tables());
        tokens.extend(quote! {
            #[allow(long_running_const_eval)]
            const __FINDINGS: &__rt::Findings<#len> = &__rt::drift::whole(__FILE, #root, &[#(#listed),*]);
        });
        tokens.extend(self.errors(input));
        tokens.extend(self.check_warnings(input));
        tokens
    }

    /// The fields that stand for a property of the type's own def, each with its index among the members.
    pub(super) fn compared_fields<'a>(
        &'a self,
        input: &'a DerivedType<'_>,
    ) -> impl Iterator<Item = (usize, &'a SourceField<'a>)> {
        let fields = if let Contents::Struct(fields) = &input.contents { &fields[..] } else { &[] };
        let members = fields.iter().filter(|field| field.is_property()).enumerate();
        members.filter(|(_, field)| self.property(&field.name).is_some())
    }

    /// One check for each field and each entry of `defs(…)`, so that an error points at its cause.
    fn errors(&self, input: &DerivedType<'_>) -> TokenStream {
        let root = own_outline();
        let mut tokens = TokenStream::new();
        for ty in input.attrs.listed_defs() {
            let listed = lexicon_constant(ty, "__OUTLINE");
            tokens.extend(error_of(ty.span(), quote!(__rt::drift::listed(__FILE, #root, #listed))));
        }
        let Some(own) = &self.own else { return tokens };
        let is_object = own.data().is_some_and(|data| data.as_object().is_some());
        let span = input.name.span();
        let fields = match &input.contents {
            Contents::Struct(fields) if is_object => fields,
            _ => {
                tokens.extend(error_of(span, quote!(__rt::drift::whole(__FILE, #root, &[]))));
                return tokens;
            }
        };
        tokens.extend(error_of(span, quote!(__rt::drift::without_fields(__FILE, #root))));
        for (index, field) in self.compared_fields(input) {
            let report = quote!(__rt::drift::field(__FILE, #root, #index));
            tokens.extend(error_of(field.ident.span(), report));
        }
        tokens.extend(self.compare_names(own, input, fields).into_tokens());
        tokens
    }
}

/// Fails the build at `span` if the comparison `report` finds an error. The compiler runs `report` only
/// if the comparison of the whole type has failed, so a correct type is walked just once.
fn error_of(span: Span, report: TokenStream) -> TokenStream {
    assert(
        span,
        quote!(if __FINDINGS.error.is_some() { #report.error } else { __rt::ErrorText::new() }),
    )
}
