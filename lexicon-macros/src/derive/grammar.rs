//! `#[lexicon(…)]`: every attribute, the type of its value, and what it is for.

use std::collections::BTreeMap;

use lexicon_schema::__private::{Constraint, closest};
use proc_macro2::Span;
use syn::parse::ParseStream;
use syn::{Error, Result, Type};

use super::Errors;
use super::argument::{Argument, FilePath, Grant, Items, Prose, Translations, limit};
use super::space::Collection;
use crate::item::SchemaValue;
use crate::names::snake;
use crate::syntax::unknown;

/// An attribute that the user wrote.
pub struct Given<T> {
    pub value: T,
    pub span: Span,
    /// Where its value starts.
    pub value_span: Span,
}

// The places where attributes apply, as an error words them.
const VALUE: &str = "a field, a newtype or an enum of values";
const CALL: &str = "a `query` or a `procedure`";
const METHOD: &str = "a `query`, a `procedure` or a `subscription`";
const SET: &str = "a `permission_set`";
const TITLED: &str = "a `permission_set` or a `space`";
const GRANT: &str = "a `permission(…)`";

/// Defines `Name` and `Attrs` from a table. A row has the attribute's variant of `Name`, its field of
/// `Attrs` and that field's type, its spelling, an example of its value, and where it applies.
macro_rules! attributes {
    ($($variant:ident $field:ident: $ty:ty = $name:literal $example:literal, $purpose:expr;)*) => {
        /// The name of an attribute.
        #[derive(Clone, Copy, PartialEq)]
        pub enum Name {
            $($variant,)*
            /// The only attribute that may be given more than once.
            Permission,
            Limit(Constraint),
        }

        /// The attributes of one item.
        #[derive(Default)]
        pub struct Attrs {
            $(pub $field: Option<Given<$ty>>,)*
            pub permissions: Vec<Given<Grant>>,
            pub limits: BTreeMap<Constraint, Given<SchemaValue>>,
            /// Every attribute's name and span, in the order that they were written.
            pub given: Vec<(Name, Span)>,
            /// Whether some attribute could not be read. Errors about a missing attribute are then left
            /// out, since it may be that one.
            pub broken: bool,
            pub doc: Option<SchemaValue>,
        }

        impl Name {
            pub fn all() -> impl Iterator<Item = Name> {
                let limits = Constraint::ALL.iter().map(|&key| Name::Limit(key));
                [$(Name::$variant,)* Name::Permission].into_iter().chain(limits)
            }

            /// The name as the user writes it.
            pub fn text(self) -> String {
                match self {
                    $(Name::$variant => $name.to_owned(),)*
                    Name::Permission => "permission".to_owned(),
                    Name::Limit(key) => snake(key.name()),
                }
            }

            /// Where the attribute applies, for the error when it is put elsewhere.
            pub fn purpose(self) -> &'static str {
                match self {
                    $(Name::$variant => $purpose,)*
                    Name::Permission => SET,
                    Name::Limit(_) => VALUE,
                }
            }

            /// What kind of value the attribute takes, and an example.
            pub fn usage(self) -> (&'static str, &'static str) {
                match self {
                    $(Name::$variant => (<$ty>::TAKES, $example),)*
                    Name::Permission => (Grant::TAKES, "(resource = \"repo\", collection = […])"),
                    Name::Limit(key) => limit_usage(key),
                }
            }
        }

        impl Attrs {
            /// Reads the value of an attribute into its field.
            pub(super) fn read(
                &mut self,
                name: Name,
                [span, value_span]: [Span; 2],
                stream: ParseStream<'_>,
                errors: &mut Errors,
            ) -> Result<()> {
                match name {
                    $(Name::$variant => {
                        self.$field = Some(Given { value: <$ty>::parse(stream, errors)?, span, value_span });
                    })*
                    Name::Permission => {
                        self.permissions.push(Given { value: Grant::parse(stream, errors)?, span, value_span });
                    }
                    Name::Limit(key) => {
                        self.limits.insert(key, Given { value: limit(key, stream)?, span, value_span });
                    }
                }
                Ok(())
            }

            /// Moves an attribute to `other`.
            pub fn give(&mut self, name: Name, other: &mut Attrs) {
                other.given.extend(self.given.iter().filter(|given| given.0 == name));
                self.given.retain(|given| given.0 != name);
                match name {
                    $(Name::$variant => other.$field = self.$field.take(),)*
                    Name::Permission => other.permissions.append(&mut self.permissions),
                    Name::Limit(key) => other.limits.extend(self.limits.remove_entry(&key)),
                }
            }
        }
    };
}

attributes! {
    Id id: String = "id" " = \"com.example.note\"", "a type";
    Description description: Prose = "description" " = \"…\"", "anything that has a description";
    Schema schema: FilePath = "schema" " = \"lexicons/com.example.note.json\"", "a type with an `id`";
    Export export: FilePath = "export" " = \"lexicons\"", "a document's main type";
    Defs defs: Vec<Type> = "defs" "(Author, Done)", "a document's main type";
    Serde serde: Type = "serde" " = manual", "a struct or an enum that holds data";
    Crate krate: Type = "crate" " = ::lexicon_types", "a type";
    Allow allow: Vec<String> = "allow" " = [\"unknown-key\"]", "a type";
    Record record: () = "record" "", "a struct with named fields";
    Key key: String = "key" " = \"tid\"", "a `record` or a `space`";
    Token token: () = "token" "", "a unit struct";
    Query query: () = "query" "", "a unit struct";
    Procedure procedure: () = "procedure" "", "a unit struct";
    Subscription subscription: () = "subscription" "", "a unit struct";
    PermissionSet permission_set: () = "permission_set" "", "a unit struct";
    Space space: () = "space" "", "a unit struct";
    Collections collections: Vec<Collection> = "collections" "(Thread, Reply)", "a `space`";
    Params params: Type = "params" " = Params", METHOD;
    Errors errors: Type = "errors" " = Errors", METHOD;
    Input input: Type = "input" " = Input", "a `procedure`";
    InputEncoding input_encoding: String = "input_encoding" " = \"image/*\"", "a `procedure`";
    Output output: Type = "output" " = Output", CALL;
    OutputEncoding output_encoding: String = "output_encoding" " = \"image/*\"", CALL;
    Message message: Type = "message" " = Message", "a `subscription`";
    Subprotocol subprotocol: String = "subprotocol" " = \"xrpc.v1.json\"", "a `subscription`";
    Title title: String = "title" " = \"…\"", TITLED;
    TitleLang title_lang: Translations = "title_lang" "(\"fr\" = \"…\")", TITLED;
    Detail detail: String = "detail" " = \"…\"", SET;
    DetailLang detail_lang: Translations = "detail_lang" "(\"fr\" = \"…\")", SET;
    Resource resource: String = "resource" " = \"repo\"", GRANT;
    Collection collection: Vec<String> = "collection" " = [\"com.example.note\"]", GRANT;
    Action action: Vec<String> = "action" " = [\"create\"]", GRANT;
    Lxm lxm: Vec<String> = "lxm" " = [\"com.example.getNote\"]", GRANT;
    Aud aud: String = "aud" " = \"*\"", GRANT;
    InheritAud inherit_aud: () = "inherit_aud" "", GRANT;
    SpaceType space_type: String = "space_type" " = \"com.example.forum\"", GRANT;
    Authority authority: String = "authority" " = \"*\"", GRANT;
    SpaceDid space_did: String = "space_did" " = \"*\"", GRANT;
    Skey skey: String = "skey" " = \"general\"", GRANT;
    Manage manage: Vec<String> = "manage" " = [\"create\"]", GRANT;
    Rename rename: String = "rename" " = \"wireName\"", "a field, or a variant of a string enum";
    Nullable nullable: () = "nullable" "", "a named field";
    Extra extra: () = "extra" "", "a named field";
    Skip skip: () = "skip" "", "a named field";
    Via via: Type = "via" " = String", "a field, or a struct or an enum that holds data";
    With with: Type = "with" " = module", "a field or a type that has `via`";
    Other other: () = "other" "", "a variant with one field";
    Items items: Items = "items" "(max_length = 640)", "a field or a newtype";
}

fn limit_usage(key: Constraint) -> (&'static str, &'static str) {
    const SIZE: &str = "an integer of 0 or more";
    const SCALAR: &str = "a boolean, an integer or a string";
    match key {
        Constraint::Format => ("a string", " = \"did\""),
        Constraint::MinLength | Constraint::MinGraphemes => (SIZE, " = 1"),
        Constraint::MaxLength => (SIZE, " = 640"),
        Constraint::MaxGraphemes => (SIZE, " = 64"),
        Constraint::MaxSize => (SIZE, " = 1_000_000"),
        Constraint::Minimum => ("an integer", " = 0"),
        Constraint::Maximum => ("an integer", " = 100"),
        Constraint::Accept => ("a list of strings", " = [\"image/*\"]"),
        Constraint::KnownValues => ("a list of strings", " = [\"a\", \"b\"]"),
        Constraint::Enum => ("a list of strings, or of integers", " = [\"a\", \"b\"]"),
        Constraint::Const => (SCALAR, " = 1"),
        Constraint::Default => (SCALAR, " = 50"),
    }
}

impl Name {
    /// Whether the attribute describes a value: a limit, `items(…)` or a description.
    pub fn is_of_value(self) -> bool {
        matches!(self, Name::Limit(_) | Name::Items | Name::Description)
    }
}

/// A message from the schema parser, with keys written as attributes.
pub fn in_attribute_terms(message: &str) -> String {
    Constraint::ALL.iter().fold(message.to_owned(), |text, &key| {
        text.replace(&format!("`{}`", key.name()), &format!("`{}`", Name::Limit(key).text()))
    })
}

pub fn unknown_attribute(name: &str, span: Span) -> Error {
    let all: Vec<_> = Name::all().map(Name::text).collect();
    let advice = match name {
        "required" | "optional" => "a field is required unless its type is `Option` or `Nullable`",
        "closed" | "open" => "a union is closed unless it has a `#[lexicon(other)]` variant",
        "rename_all" => "names become camelCase, as Lexicon asks; `rename` changes one",
        "min_len" | "max_len" | "length" => "use `min_length` and `max_length`",
        "nsid" => "did you mean `id`?",
        "from" | "into" | "try_from" | "as" => "use `via`, and `with` for the conversion",
        "min" | "max" => {
            "use `minimum` and `maximum` for integers, `min_length` and `max_length` for the rest"
        }
        _ if closest(name, all.iter().map(String::as_str)).is_some() => {
            return unknown("attribute", name, span, all.iter().map(String::as_str));
        }
        _ => "the documentation of `#[derive(Lexicon)]` lists them all",
    };
    Error::new(span, format!("unknown attribute `{name}`\n{advice}"))
}
