//! From text to a JSON tree.

use std::collections::HashMap;

use jsonc_parser::errors::{ParseError, ParseErrorKind};
use jsonc_parser::{CollectOptions, ParseOptions, ast};

use super::locate::SMALL;
use super::{Json, Member, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Source;

const MAX_DEPTH: usize = 128;

/// Parses a source. Comments and trailing commas are read, with a warning. An empty file is `null`.
pub(crate) fn read(source: &Source, faults: &mut Vec<Diagnostic>) -> Option<Json> {
    let mut reader = Reader { source, faults };
    let mut parsed = parse(&source.text, false);
    if let Err(error) = &parsed {
        let extension = match error.kind() {
            ParseErrorKind::CommentsNotAllowed => Some("comments"),
            ParseErrorKind::TrailingCommasNotAllowed => Some("trailing commas"),
            _ => None,
        };
        if let Some(extension) = extension {
            let message = format!("JSON has no {extension}; other tools will refuse this file");
            let help = "remove comments and trailing commas before you publish it".to_owned();
            let fault = Diagnostic::warning(Code::JsonExtension, message).with_help(help);
            reader.report(fault, error.range().start);
            parsed = parse(&source.text, true);
        }
    }
    match parsed {
        Ok(Some(value)) => reader.value(value, 0),
        Ok(None) => Some(Value::Null.into()),
        Err(error) => {
            reader.broken(&error);
            None
        }
    }
}

fn parse(text: &str, extensions: bool) -> Result<Option<ast::Value<'_>>, ParseError> {
    let options = ParseOptions {
        allow_comments: extensions,
        allow_trailing_commas: extensions,
        allow_loose_object_property_names: false,
        allow_missing_commas: false,
        allow_single_quoted_strings: false,
        allow_hexadecimal_numbers: false,
        allow_unary_plus_numbers: false,
        allow_bare_decimal_point_numbers: false,
        allow_non_finite_numbers: false,
        allow_extended_string_escapes: false,
    };
    jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &options).map(|tree| tree.value)
}

struct Reader<'a> {
    source: &'a Source,
    faults: &'a mut Vec<Diagnostic>,
}

impl Reader<'_> {
    fn report(&mut self, fault: Diagnostic, offset: usize) {
        self.faults.push(fault.at(self.source, offset));
    }

    fn broken(&mut self, error: &ParseError) {
        let offset = error.range().start;
        if matches!(error.kind(), ParseErrorKind::NestingDepthExceeded) {
            return self.too_deep(offset);
        }
        let cause = error.kind().to_string().to_lowercase();
        self.report(Diagnostic::error(Code::Json, format!("this is not JSON: {cause}")), offset);
    }

    fn too_deep(&mut self, offset: usize) {
        let message = format!("this file is nested past the limit of {MAX_DEPTH} levels");
        self.report(Diagnostic::error(Code::TooLarge, message), offset);
    }

    fn value(&mut self, value: ast::Value<'_>, depth: usize) -> Option<Json> {
        let offset = jsonc_parser::common::Ranged::start(&value);
        if depth > MAX_DEPTH {
            self.too_deep(offset);
            return None;
        }
        let value = match value {
            ast::Value::NullKeyword(_) => Value::Null,
            ast::Value::BooleanLit(literal) => Value::Bool(literal.value),
            ast::Value::NumberLit(literal) => self.number(literal.value, offset)?,
            ast::Value::StringLit(literal) => Value::String(literal.value.into_owned()),
            ast::Value::Array(array) => {
                let items = array.elements.into_iter().map(|item| self.value(item, depth + 1));
                Value::Array(items.collect::<Option<_>>()?)
            }
            ast::Value::Object(object) => Value::Object(self.members(object, depth)?),
        };
        Some(Json { value, offset })
    }

    fn number(&mut self, text: &str, offset: usize) -> Option<Value> {
        if let Ok(integer) = text.parse() {
            return Some(Value::Integer(integer));
        }
        let float = text.parse::<f64>().ok().filter(|float| float.is_finite());
        if float.is_none() {
            self.report(Diagnostic::error(Code::Json, "this number is out of range"), offset);
        }
        float.map(Value::Float)
    }

    fn members(&mut self, object: ast::Object<'_>, depth: usize) -> Option<Vec<Member>> {
        let mut members: Vec<Member> = Vec::with_capacity(object.properties.len());
        let mut index = (object.properties.len() > SMALL).then(HashMap::new);
        for property in object.properties {
            let (offset, key) = (property.range.start, property.name.into_string());
            let value = self.value(property.value, depth + 1)?;
            let first = match &mut index {
                Some(index) => Some(*index.entry(key.clone()).or_insert(members.len())),
                None => members.iter().position(|member| member.key == key),
            };
            let Some(first) = first.and_then(|i| members.get(i)) else {
                members.push(Member { key, offset, value });
                continue;
            };
            let fault = if first.value == value {
                Diagnostic::warning(Code::Duplicate, format!("`{key}` comes twice"))
            } else {
                let message = format!("`{key}` comes twice, with different values");
                Diagnostic::error(Code::Duplicate, message)
            };
            let line = self.source.position(first.offset).line;
            let help = format!("remove this one or the one on line {line}");
            self.report(fault.with_help(help), offset);
        }
        Some(members)
    }
}
