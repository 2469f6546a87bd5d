//! Typed access to the keys of one JSON object. It remembers which keys were asked for, so the
//! rest are the unknown ones.

use std::cell::{OnceCell, RefCell};
use std::collections::HashSet;
use std::hash::Hash;

use super::hint;
use super::language::Language;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::json::{self, Json, Locator, Value};
use crate::mistyped::{self, integer};
use crate::model::Bounds;
use crate::model::constraint::Constraint;
use crate::sort::sort_by;
use crate::source::SourceText;
use crate::suggest::{HintBudget, closest, did_you_mean, list};

/// What all parts of the parser share while they read one document, and the faults found so far.
pub(super) struct Parser<'a> {
    source: &'a SourceText,
    pub root: &'a Json,
    pub language: &'static dyn Language,
    /// Whether the tree was rewritten from a draft.
    pub is_draft: bool,
    pub hints: HintBudget,
    locator: OnceCell<Locator>,
    faults: RefCell<Vec<Diagnostic>>,
}

impl<'a> Parser<'a> {
    pub fn new(
        source: &'a SourceText,
        root: &'a Json,
        language: &'static dyn Language,
        is_draft: bool,
        faults: Vec<Diagnostic>,
    ) -> Self {
        Parser {
            source,
            root,
            language,
            is_draft,
            hints: HintBudget::default(),
            locator: OnceCell::new(),
            faults: RefCell::new(faults),
        }
    }

    fn locator(&self) -> &Locator {
        self.locator.get_or_init(|| Locator::new(self.root))
    }

    /// Whether `object` has `key`. This is fast even for a large object.
    pub fn has(&self, object: Option<&Json>, key: &str) -> bool {
        object.is_some_and(|object| self.locator().member(object, key).is_some())
    }

    /// Records a fault at a JSON Pointer.
    pub fn report(&self, pointer: &str, fault: Diagnostic) {
        let (offset, _) = self.locator().locate(self.root, pointer);
        let fault = fault.at(self.source, offset).with_pointer(pointer);
        self.faults.borrow_mut().push(fault);
    }

    /// Starts reading `json` as an object. If it is not one, the error calls it `what`.
    pub fn entries(&'a self, json: &'a Json, pointer: &str, what: &str) -> Option<Entries<'a>> {
        if !matches!(json.value, Value::Object(_)) {
            let message = format!("expected an object for {what}, found {}", json.describe());
            let fault = Diagnostic::error(Code::BadValue, message);
            self.report(pointer, fault.with_help(hint::for_shorthand(json)));
            return None;
        }
        Some(Entries { parser: self, json, pointer: pointer.to_owned(), asked: RefCell::default() })
    }

    /// The faults, in the order of the file.
    pub fn finish(self) -> Vec<Diagnostic> {
        let mut faults = self.faults.into_inner();
        sort_by(&mut faults, |a, b| a.offset().cmp(&b.offset()));
        faults
    }
}

/// One JSON object that is being read. Each getter reports a value of the wrong type, and then returns
/// `None` as it does for an absent key.
pub(super) struct Entries<'a> {
    pub parser: &'a Parser<'a>,
    pub json: &'a Json,
    pub pointer: String,
    asked: RefCell<Vec<&'a str>>,
}

impl<'a> Entries<'a> {
    /// The pointer to `key`, or to this object if `key` is empty.
    pub fn pointer_to(&self, key: &str) -> String {
        if key.is_empty() { self.pointer.clone() } else { json::child(&self.pointer, key) }
    }

    pub fn error(
        &self,
        key: &str,
        code: Code,
        message: impl Into<String>,
        help: impl Into<Option<String>>,
    ) {
        self.parser.report(&self.pointer_to(key), Diagnostic::error(code, message).with_help(help));
    }

    pub fn warn(
        &self,
        key: &str,
        code: Code,
        message: impl Into<String>,
        help: impl Into<Option<String>>,
    ) {
        let fault = Diagnostic::warning(code, message).with_help(help);
        self.parser.report(&self.pointer_to(key), fault);
    }

    /// The value of `key`, which from now on counts as a known key.
    pub fn get(&self, key: &'static str) -> Option<&'a Json> {
        self.asked.borrow_mut().push(key);
        self.json.get(key)
    }

    /// Marks keys as known without reading them.
    pub fn ignore(&self, keys: &[&'static str]) {
        self.asked.borrow_mut().extend(keys);
    }

    /// The value of a key that must be present. If it is absent, the help suggests `example`.
    pub fn required(&self, key: &'static str, example: &str) -> Option<&'a Json> {
        let found = self.get(key);
        if found.is_none() {
            match closest(key, self.unasked()) {
                Some(typo) => {
                    self.asked.borrow_mut().push(typo);
                    let message = format!("expected `{key}`, found `{typo}`");
                    self.error(typo, Code::MissingKey, message, format!("did you mean `{key}`?"));
                }
                None => {
                    let help = self.unasked().find_map(|other| hint::for_missing(key, other));
                    let help = help.unwrap_or_else(|| format!("add `\"{key}\": {example}`"));
                    self.error("", Code::MissingKey, format!("`{key}` is missing"), help);
                }
            }
        }
        found
    }

    pub fn type_name(&self) -> Option<&'a str> {
        self.required("type", "\"string\"")?;
        self.string("type")
    }

    pub fn description(&self) -> Option<String> {
        let json = self.get("description")?;
        if json.as_str().is_none() {
            let message = format!("expected a string for `description`, found {}", json.describe());
            self.warn("description", Code::BadValue, message, None);
        }
        json.as_str().map(str::to_owned)
    }

    /// The value of `key`, converted by `cast`. If that fails, the error says what was `expected`.
    pub fn typed<T>(&self, key: &'static str, expected: &str, cast: Cast<'a, T>) -> Option<T> {
        let json = self.get(key)?;
        let value = cast(json);
        if value.is_none() {
            self.parser.report(
                &self.pointer_to(key),
                mistyped::mistyped(Level::Error, key, expected, json),
            );
        }
        value
    }

    /// Like [`typed`](Self::typed), and also warns of an integer that is written as `1.0` or `"1"`.
    fn whole<T>(&self, key: &'static str, expected: &str, cast: Cast<'a, T>) -> Option<T> {
        let value = self.typed(key, expected, cast)?;
        if let Some(fault) = mistyped::misspelt_integer(key, self.json.get(key)?) {
            self.parser.report(&self.pointer_to(key), fault);
        }
        Some(value)
    }

    pub fn string(&self, key: &'static str) -> Option<&'a str> {
        self.typed(key, "a string", Json::as_str)
    }

    pub fn boolean(&self, key: &'static str) -> Option<bool> {
        self.typed(key, "a boolean", |json| match json.value {
            Value::Bool(value) => Some(value),
            _ => None,
        })
    }

    pub fn integer(&self, key: &'static str) -> Option<i64> {
        self.whole(key, "an integer", integer)
    }

    pub fn size(&self, key: &'static str) -> Option<u64> {
        self.whole(key, "an integer of 0 or more", |json| integer(json)?.try_into().ok())
    }

    /// The items of a list. A lone item is read as a list of one, with a warning.
    pub fn array(&self, key: &'static str) -> Option<&'a [Json]> {
        if let Some(fault) = self.get(key).and_then(|json| mistyped::lone_item(key, json)) {
            self.parser.report(&self.pointer_to(key), fault);
            return self.json.get(key).map(std::slice::from_ref);
        }
        self.typed(key, "an array", |json| match &json.value {
            Value::Array(items) => Some(items),
            _ => None,
        })
    }

    pub fn object(&self, key: &'static str, what: &str) -> Option<Entries<'a>> {
        self.parser.entries(self.get(key)?, &self.pointer_to(key), what)
    }

    /// The distinct items of a list, each with its pointer.
    fn set<T: Eq + Hash + Copy>(
        &self,
        key: &'static str,
        expected: &str,
        cast: Cast<'a, T>,
    ) -> Option<Vec<(T, String)>> {
        let mut seen = HashSet::new();
        let mut found = Vec::new();
        for (i, item) in self.array(key)?.iter().enumerate() {
            let pointer = format!("{}/{key}/{i}", self.pointer);
            match cast(item) {
                Some(value) if seen.insert(value) => found.push((value, pointer)),
                Some(_) => {
                    let message = format!("{item} comes twice in `{key}`");
                    self.parser.report(&pointer, Diagnostic::warning(Code::Duplicate, message));
                }
                None => self
                    .parser
                    .report(&pointer, mistyped::mistyped(Level::Error, key, expected, item)),
            }
        }
        Some(found)
    }

    pub fn strings_with_pointers(&self, key: &'static str) -> Option<Vec<(&'a str, String)>> {
        self.set(key, "strings", Json::as_str)
    }

    pub fn strings(&self, key: &'static str) -> Option<Vec<String>> {
        Some(
            self.strings_with_pointers(key)?.into_iter().map(|(text, _)| text.to_owned()).collect(),
        )
    }

    pub fn integers(&self, key: &'static str) -> Option<Vec<i64>> {
        let values = self.set(key, "integers", integer)?;
        for (i, item) in self.json.get(key)?.items().iter().enumerate() {
            if let Some(fault) = mistyped::misspelt_integer(key, item) {
                self.parser.report(&format!("{}/{i}", self.pointer_to(key)), fault);
            }
        }
        Some(values.into_iter().map(|(value, _)| value).collect())
    }

    /// A pair of limits, which must leave room for some value.
    pub fn bounds<T: PartialOrd + Copy + std::fmt::Display>(
        &self,
        keys: [Constraint; 2],
        read: fn(&Self, &'static str) -> Option<T>,
    ) -> Bounds<T> {
        let [min_key, max_key] = keys.map(Constraint::name);
        let min = read(self, min_key);
        let max = read(self, max_key);
        if let Some((low, high)) = min.zip(max).filter(|(low, high)| low > high) {
            let message = format!("`{min_key}` is {low}, above `{max_key}` of {high}");
            let help = "no value can meet both; swap or correct them".to_owned();
            self.error(min_key, Code::Contradiction, message, help);
            return Bounds { min: None, max: None };
        }
        Bounds { min, max }
    }

    /// The keys that nothing has asked for yet.
    pub fn unasked(&self) -> impl Iterator<Item = &'a str> {
        let keys = self.json.members().iter().map(|member| member.key.as_str());
        keys.filter(|key| !self.asked.borrow().contains(key))
    }

    /// Reports the keys that nothing asked for.
    pub fn finish(&self) {
        for key in self.unasked() {
            let mut known = self.asked.borrow().clone();
            sort_by(&mut known, Ord::cmp);
            known.dedup();
            let help = hint::for_key(key, &known)
                .or_else(|| did_you_mean(key, known.iter().copied()))
                .unwrap_or_else(|| format!("the keys here are {}", list(known)));
            let message = format!("unknown key `{key}` has no effect");
            let fault = Diagnostic::new(Level::Warning, Code::UnknownKey, message);
            self.parser.report(&json::child(&self.pointer, key), fault.with_help(help));
        }
    }
}

/// Converts a JSON value, or returns `None` if it has the wrong type.
type Cast<'a, T> = fn(&'a Json) -> Option<T>;
