//! A method's marker type, with `Params`, `Input`, `Output`, `ErrorText` and `Error` beside it.

use lexicon_schema::model::{self, Def};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Module, Nesting, Openness, SchemaPosition};
use crate::emit;
use crate::import::declare;
use crate::import::docs::{code, docs};
use crate::import::naming::Parts;
use crate::item::{Body, Limits, Method, Origin, Payload};
use crate::names::{Case, Claim, ident};

impl<'a> Module<'a> {
    pub(super) fn method(
        &mut self,
        name: &Ident,
        header: TokenStream,
        def: &'a Def,
        method: &'a model::Method,
    ) {
        let position = SchemaPosition { def, nesting: Nesting::Indirect };
        let parts = Parts::of(def);
        let ty = |key: &str| ident(&parts.name(key));
        let about = |key: &str| format!("The {key} of {}.", code(&def.id.to_string()));
        for (key, schema) in method.schemas() {
            let header = docs(schema.description.as_deref(), &about(key));
            self.named_type(&ty(key), header, schema, position, None);
        }

        let params = ty("parameters");
        let message = ty("message");
        let errors = ty("error");
        if method.parameters.is_none() {
            let header = docs(None, &about("parameters"));
            self.tokens.extend(quote!(#header pub type #params = __rt::NoParams;));
        }
        if method.direction.is_some() && method.message.is_none() {
            let header = docs(None, &about("message"));
            self.tokens.extend(quote!(#header pub type #message = __rt::Object;));
        }
        let [input, output] = [("input", &method.input), ("output", &method.output)]
            .map(|(key, body)| Some(self.payload(&ty(key), &about(key), body.as_ref()?)));
        self.errors(&errors, docs(None, &about("declared errors")), method);

        self.tokens.extend(declare::marker(name, header));
        let method = Method {
            nsid: def.id.nsid().to_string(),
            verb: method.verb,
            path: method.path.clone(),
            owns_path: self.document.is_none_or(|document| !document.is_flexicon()),
            direction: method.direction,
            subprotocol: method.subprotocol,
            params: quote!(#params),
            errors: quote!(#errors),
            input,
            output,
            message: method.direction.map(|_| quote!(#message)),
        };
        self.emit(name, Body::Method(Box::new(method)), Origin::Marker);
    }

    /// Describes a body. If it has no schema, this also declares `name` as an alias for its type.
    fn payload(&mut self, name: &Ident, about: &str, body: &model::Body) -> Payload {
        let untyped = Payload::untyped(&body.encoding);
        let Some(schema) = &body.schema else {
            let header = docs(body.description.as_deref(), about);
            let ty = &untyped.ty;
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
    fn errors(&mut self, name: &Ident, header: TokenStream, method: &model::Method) {
        if method.errors.is_empty() {
            return self.tokens.extend(quote!(#header pub type #name = __rt::UndeclaredError;));
        }
        let claim = |name| Claim::new(name, Case::Pascal, "error");
        let values = method
            .errors
            .iter()
            .map(|e| (e.name.as_str(), claim(&e.name), e.description.as_deref()));
        let mut body =
            self.strings(name, header, values.collect(), Openness::Open, Limits::default());
        body.as_errors =
            Some(method.errors.iter().map(|error| (error.name.clone(), None)).collect());
        self.tokens.extend(emit::error_names(name, &body));
        self.tokens.extend(quote!(__rt::error!(#name);));
    }
}
