//! A method's marker type, with `Params`, `Input`, `Output`, `Message` and `Error` beside it.

use lexicon_schema::model::{self, Def, MethodKind};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Module, Place};
use crate::emit;
use crate::import::docs::{code, docs};
use crate::import::{declare, naming};
use crate::item::{Body, Limits, Method, Payload};
use crate::names::{Case, Claim};

impl<'a> Module<'a> {
    pub(super) fn method(
        &mut self,
        name: &Ident,
        header: TokenStream,
        def: &'a Def,
        method: &'a model::Method,
    ) {
        let place = Place { def, named: false, held: false };
        let about = |part: &str| {
            format!("The {} of {}.", part.to_lowercase(), code(def.id.nsid().as_str()))
        };
        for (part, schema) in naming::parts(method) {
            let header = docs(schema.description.as_deref(), &about(part));
            self.named_type(&format_ident!("{part}"), header, schema, place, None);
        }

        if method.parameters.is_none() {
            let header = docs(None, &about("Params"));
            self.tokens.extend(quote!(#header pub type Params = __rt::NoParams;));
        }
        let streams = method.kind == MethodKind::Subscription;
        if streams && method.message.is_none() {
            let header = docs(None, &about("Message"));
            self.tokens.extend(quote!(#header pub type Message = __rt::Object;));
        }
        let input = method.input.as_ref().map(|body| self.payload("Input", &about("Input"), body));
        let output =
            method.output.as_ref().map(|body| self.payload("Output", &about("Output"), body));
        self.errors(docs(None, &about("declared errors")), method);

        self.tokens.extend(declare::marker(name, header));
        let method = Method {
            nsid: def.id.to_string(),
            kind: method.kind,
            params: quote!(Params),
            errors: quote!(Error),
            input,
            output,
            message: streams.then(|| quote!(Message)),
        };
        self.emit(name, Body::Method(Box::new(method)), TokenStream::new());
    }

    fn payload(&mut self, name: &str, about: &str, body: &model::Body) -> Payload {
        let name = format_ident!("{name}");
        let untyped = Payload::untyped(&body.encoding);
        let Some(schema) = &body.schema else {
            let (header, ty) = (docs(body.description.as_deref(), about), &untyped.ty);
            self.tokens.extend(quote!(#header pub type #name = #ty;));
            return untyped;
        };
        // A ref to a token is a bare string, which only `Data` can be as a whole body.
        let mut targets = schema
            .refs()
            .iter()
            .filter_map(|reference| self.context.set.resolve(&reference.target));
        let is_token = schema.kind.name() == "ref" && targets.any(|def| def.data().is_none());
        Payload { ty: if is_token { quote!(__rt::Data) } else { quote!(#name) }, ..untyped }
    }

    /// An error is a name in a response, not data, so its enum has no codec.
    fn errors(&mut self, header: TokenStream, method: &model::Method) {
        if method.errors.is_empty() {
            return self.tokens.extend(quote!(#header pub type Error = __rt::NoErrors;));
        }
        let name = format_ident!("Error");
        let claim = |name| Claim::new(name, Case::Pascal, "error");
        let values = method
            .errors
            .iter()
            .map(|e| (e.name.as_str(), claim(&e.name), e.description.as_deref()));
        let mut body = self.strings(&name, header, values.collect(), true, Limits::default());
        body.as_errors =
            Some(method.errors.iter().map(|error| (error.name.clone(), String::new())).collect());
        self.tokens.extend(emit::error_names(&name, &body));
        self.tokens.extend(quote!(__rt::error!(Error);));
    }
}
