//! From a document's defs to items.

mod data;
mod limits;
mod linked;
mod method;
mod types;

use std::collections::{BTreeMap, HashMap};

use lexicon_schema::__private::{STRONG_REF, sort_by};
use lexicon_schema::model::{Def, DefKind};
use lexicon_schema::{DefId, Document, Format, Nsid, SchemaSet};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use self::limits::Constants;
use super::args::Options;
use super::boxing::Cycles;
use super::docs::{code, docs};
use super::{declare, naming};
use crate::item::{Body, Item, LaxRefs, Origin};
use crate::names::{ident, pascal};
use crate::{emit, facts};

/// What every module of one call needs to know.
pub struct Context<'a> {
    pub set: &'a SchemaSet,
    pub options: &'a Options,
    /// Where each emitted document's items are, from the call's root.
    pub modules: BTreeMap<&'a Nsid, Vec<String>>,
    /// The name of each def and inline type, by its document and its JSON Pointer.
    names: HashMap<&'a Nsid, HashMap<String, String>>,
    cycles: Cycles<'a>,
}

impl<'a> Context<'a> {
    /// The `lone` document's items go at the root.
    pub fn new(
        set: &'a SchemaSet,
        options: &'a Options,
        lone: Option<&'a Nsid>,
    ) -> syn::Result<Self> {
        let is_emitted = |id: &&Nsid| {
            // `StrongRef` is built in, and has a module only if its file is one of the inputs.
            if *id == STRONG_REF {
                return set.inputs().any(|input| input.id() == *id);
            }
            !options.external.iter().any(|(pattern, _)| pattern.matches(id))
        };
        let mut modules = naming::modules(set.documents().map(Document::id).filter(is_emitted));
        if let Some(id) = lone {
            modules.insert(id, Vec::new());
        }
        let names =
            set.documents().map(|document| Ok((document.id(), naming::items(document, options)?)));
        let names = names.collect::<syn::Result<_>>()?;
        Ok(Context { set, options, modules, names, cycles: Cycles::new(set) })
    }

    /// The position of the `external` pattern that a document matches.
    fn external(&self, id: &Nsid) -> Option<usize> {
        self.options.external.iter().position(|(pattern, _)| pattern.matches(id))
    }

    /// The name of a def's item. Without its file, an external def is taken to have its plain name.
    pub fn name(&self, id: &DefId) -> Ident {
        let named = self.set.def(id).map(|def| ident(&self.names[id.nsid()][&def.pointer]));
        let renamed = self
            .options
            .rename
            .iter()
            .find(|(other, ..)| other == id)
            .map(|(_, name, _)| name.clone());
        named.or(renamed).unwrap_or_else(|| ident(&pascal(naming::plain_name(id))))
    }

    /// The path to a def's item from the module `from`.
    pub fn path(&self, from: &[String], id: &DefId) -> TokenStream {
        if id.nsid() == STRONG_REF && id.is_main() {
            return quote!(__rt::StrongRef);
        }
        let to = match self.external(id.nsid()) {
            Some(i) => {
                [vec![PATHS.to_owned(), format!("external{i}")], naming::module_path(id.nsid())]
                    .concat()
            }
            None => self.modules[id.nsid()].clone(),
        };
        relative(from, &to, &self.name(id))
    }

    /// The `derives` option, as the module `from` names them.
    fn derives(&self, from: &[String]) -> Vec<TokenStream> {
        let alias = |i| relative(from, &[PATHS.to_owned()], &format_ident!("Derive{i}"));
        let derives = self.options.derives.iter().enumerate();
        derives
            .filter(|(_, path)| !declare::is_derived_anyway(path))
            .map(|(i, _)| alias(i))
            .collect()
    }
}

/// The module in which the caller's own paths are resolved.
pub const PATHS: &str = "__paths";

/// The path from the module `from` to the item `name` in the module `to`.
pub fn relative(from: &[String], to: &[String], name: &Ident) -> TokenStream {
    let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    let up = from[shared..].iter().map(|_| quote!(super));
    let down = to[shared..].iter().map(|module| ident(module));
    quote!(#(#up::)* #(#down::)* #name)
}

/// Writes the contents of one module.
pub struct Module<'a> {
    context: &'a Context<'a>,
    path: &'a [String],
    /// `None` at the root of a tree, where only the `records` enum goes.
    document: Option<&'a Document>,
    derives: Vec<TokenStream>,
    constants: Constants,
    tokens: TokenStream,
}

impl<'a> Module<'a> {
    fn new(context: &'a Context<'a>, path: &'a [String], document: Option<&'a Document>) -> Self {
        Module {
            context,
            path,
            document,
            derives: context.derives(path),
            constants: Constants::default(),
            tokens: TokenStream::new(),
        }
    }

    /// The items of a document's reached defs.
    pub fn of_document(context: &'a Context<'a>, document: &'a Document) -> TokenStream {
        let module = Module::filled(context, document, HashMap::new());
        // Docs name the constants of limits, so a rare clash of those means writing the module again.
        let renamed = module.clashing_constants(document);
        if renamed.is_empty() {
            return module.tokens;
        }
        Module::filled(context, document, renamed).tokens
    }

    fn filled(
        context: &'a Context<'a>,
        document: &'a Document,
        renamed_constants: HashMap<String, String>,
    ) -> Self {
        let mut module = Module::new(context, &context.modules[document.id()], Some(document));
        module.constants.renamed = renamed_constants;
        let text = document.json().to_string();
        let id = document.id().as_str();
        let linked = relative(module.path, &[], &format_ident!("__LINKED"));
        let foreign = module.foreign_types(document);
        let reaches = if foreign.is_empty() { quote!(__rt::Vec::new) } else { quote!(__reaches) };
        let function = (!foreign.is_empty()).then(|| {
            quote! {
                #[inline]
                fn __reaches() -> __rt::Vec<&'static __rt::Type> { [#(&<#foreign as __rt::Wire>::TYPE),*].to_vec() }
            }
        });
        module.tokens.extend(quote! {
            const __SCHEMA: &__rt::Embedded = &__rt::Embedded { id: #id, text: #text, linked: #linked, reaches: #reaches };
            #function
            const __ORIGIN: __rt::Origin = __rt::Origin::Imported(__SCHEMA, "");
        });
        for def in document.defs().iter().filter(|def| context.set.is_reached(&def.id)) {
            module.def(def);
        }
        module
    }

    /// The types of other documents that this one's data and methods refer to.
    fn foreign_types(&self, document: &Document) -> Vec<TokenStream> {
        let set = self.context.set;
        let defs = document.defs().iter().filter(|def| set.is_reached(&def.id));
        let targets = defs.flat_map(Def::refs).map(|reference| &reference.target).filter(|id| {
            id.nsid() != document.id()
                && id.nsid() != STRONG_REF
                && set.resolve(id).is_none_or(|def| def.data().is_some())
        });
        let mut targets: Vec<_> = targets.collect();
        sort_by(&mut targets, Ord::cmp);
        targets.dedup();
        targets.into_iter().map(|id| self.context.path(self.path, id)).collect()
    }

    /// The `records` enum.
    pub fn of_records(context: &'a Context<'a>, name: &Ident) -> TokenStream {
        let mains = context.modules.keys().filter_map(|id| context.set.document(id)?.def("main"));
        let records = mains.filter(|def| {
            matches!(def.kind, DefKind::Record(_)) && context.set.is_reached(&def.id)
        });
        let mut module = Module::new(context, &[], None);
        let header = docs(None, "Any of the records here, chosen by its `$type`.");
        let ids: Vec<_> = records.map(|def| &def.id).collect();
        let body = module.union(name, header, &ids, Openness::Open);
        module.emit(name, body, Origin::Records);
        module.tokens
    }

    /// Adds the item for one def.
    fn def(&mut self, def: &'a Def) {
        let name = self.context.name(&def.id);
        let id = def.tag().to_string();
        let description =
            def.description.as_deref().or(def.data().and_then(|data| data.description.as_deref()));
        let header = docs(description, &format!("The {} {}.", def.type_name(), code(&id)));
        match &def.kind {
            _ if id == STRONG_REF && def.id.is_main() => {
                self.tokens.extend(quote!(pub use self::__rt::StrongRef as #name;))
            }
            DefKind::Token => {
                let id = facts::string(&id);
                self.tokens.extend(quote!(#header pub const #name: &__rt::str = #id;));
            }
            DefKind::Record(record) => {
                let position = SchemaPosition { def, nesting: Nesting::Def };
                self.named_type(&name, header, &record.object, position, Some(record.key.clone()));
            }
            DefKind::Data(schema) => self.named_type(
                &name,
                header,
                schema,
                SchemaPosition { def, nesting: Nesting::Def },
                None,
            ),
            DefKind::Method(method) => self.method(&name, header, def, method),
            DefKind::Space(space) => {
                let ids = space.collections.iter();
                let listed: Vec<_> =
                    ids.map(|id| emit::space::Listed::named(id.as_str())).collect();
                self.tokens.extend(declare::marker(&name, header));
                self.tokens.extend(emit::space::space(&name, &id, &space.key.to_string(), &listed));
                self.emit(&name, Body::Marker, Origin::Marker);
            }
            DefKind::PermissionSet(_) => {
                self.tokens.extend(declare::marker(&name, header));
                self.emit(&name, Body::PermissionSet(id), Origin::Marker);
            }
            _ => {}
        }
    }

    /// Adds the impls of a type that has been declared.
    fn emit(&mut self, name: &Ident, body: Body, origin: Origin) {
        let lax = &self.context.options.lax;
        let lax_refs =
            LaxRefs { uri: lax.contains(&Format::AtUri), cid: lax.contains(&Format::Cid) };
        let outline = self.context.outline(self.path);
        let item = Item { name: name.clone(), body, origin, serde: true, lax_refs, outline };
        self.tokens.extend(emit::impls(&item));
    }
}

/// Where in a def a schema stands.
#[derive(Clone, Copy)]
struct SchemaPosition<'a> {
    def: &'a Def,
    nesting: Nesting,
}

#[derive(Clone, Copy, PartialEq)]
enum Nesting {
    /// The schema is the def itself.
    Def,
    /// Its value is stored inside the def's own type, so a ref back to the def needs a `Box`.
    Direct,
    /// It is inside an array or a method, and so cannot make the def's type contain itself.
    Indirect,
}

impl SchemaPosition<'_> {
    /// The place of the schemas inside the one that is here.
    fn inside(self) -> Self {
        match self.nesting {
            Nesting::Def => SchemaPosition { nesting: Nesting::Direct, ..self },
            Nesting::Direct | Nesting::Indirect => self,
        }
    }
}

/// Whether an enum has a variant for the values that its schema does not list.
#[derive(Clone, Copy)]
enum Openness {
    Open,
    Closed,
}

impl Openness {
    /// `name`, if the enum has such a variant.
    fn catch_all(self, name: &str) -> Option<&str> {
        match self {
            Openness::Open => Some(name),
            Openness::Closed => None,
        }
    }
}
