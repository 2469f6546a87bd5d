//! A JSON tree that keeps the order of its keys and the position of every value.

mod escape;
mod locate;
mod read;
mod scan;
mod skim;
mod write;

pub use self::escape::Escape;
pub(crate) use locate::Locator;
pub(crate) use read::read;
pub(crate) use skim::top_level_id;

/// A JSON value and its position in the source. Equality ignores positions and the order of keys.
#[derive(Debug, Clone)]
pub struct Json {
    /// The value.
    pub value: Value,
    /// Where it starts in its source, in bytes.
    pub offset: usize,
}

/// The kinds of JSON value.
#[derive(Debug, Clone)]
pub enum Value {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// Any other number. A float that was parsed from text is always finite.
    Float(f64),
    /// A string.
    String(String),
    /// An array.
    Array(Vec<Json>),
    /// An object. Its keys are distinct.
    Object(Vec<Member>),
}

/// An entry of an object.
#[derive(Debug, Clone)]
pub struct Member {
    /// The key.
    pub key: String,
    /// Where the key starts in its source, in bytes.
    pub offset: usize,
    /// The value.
    pub value: Json,
}

/// Escapes one segment of a JSON Pointer.
pub fn escape_pointer(key: &str) -> String {
    key.replace('~', "~0").replace('/', "~1")
}

fn unescape_pointer(segment: &str) -> String {
    segment.replace("~1", "/").replace("~0", "~")
}

/// The pointer to `key` within the value at `pointer`.
pub(crate) fn child(pointer: &str, key: &str) -> String {
    let mut child = String::with_capacity(pointer.len() + key.len() + 1);
    child.push_str(pointer);
    child.push('/');
    if key.bytes().any(|byte| matches!(byte, b'~' | b'/')) {
        child.push_str(&escape_pointer(key));
    } else {
        child.push_str(key);
    }
    child
}

impl From<Value> for Json {
    fn from(value: Value) -> Self {
        Json { value, offset: 0 }
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Self {
        Value::String(text.to_owned()).into()
    }
}

impl Json {
    /// An object with no members.
    pub fn object() -> Json {
        Value::Object(Vec::new()).into()
    }

    /// An object's members; none for any other value.
    pub fn members(&self) -> &[Member] {
        match &self.value {
            Value::Object(members) => members,
            _ => &[],
        }
    }

    /// An array's items; none for any other value.
    pub fn items(&self) -> &[Json] {
        match &self.value {
            Value::Array(items) => items,
            _ => &[],
        }
    }

    /// The value of an object's key.
    pub fn get(&self, key: &str) -> Option<&Json> {
        self.members().iter().find(|member| member.key == key).map(|member| &member.value)
    }

    /// Sets a key of an object. An existing key keeps its position, and a new one goes last.
    pub fn set(&mut self, key: &str, value: impl Into<Json>) {
        let Value::Object(members) = &mut self.value else { return };
        let value = value.into();
        match members.iter_mut().find(|member| member.key == key) {
            Some(member) => member.value = value,
            None => members.push(Member { key: key.to_owned(), offset: value.offset, value }),
        }
    }

    /// Takes a key out of an object.
    pub(crate) fn remove(&mut self, key: &str) -> Option<Json> {
        let Value::Object(members) = &mut self.value else { return None };
        let index = members.iter().position(|member| member.key == key)?;
        Some(members.remove(index).value)
    }

    /// A copy to insert into another file's tree. Every key and value in it gets `offset`, so a fault
    /// anywhere in the copy is reported at the text that caused the copying.
    pub(crate) fn placed_at(&self, offset: usize) -> Json {
        let member = |Member { key, value, .. }: &Member| Member {
            key: key.clone(),
            offset,
            value: value.placed_at(offset),
        };
        let value = match &self.value {
            Value::Array(items) => {
                Value::Array(items.iter().map(|i| i.placed_at(offset)).collect())
            }
            Value::Object(members) => Value::Object(members.iter().map(member).collect()),
            scalar => scalar.clone(),
        };
        Json { value, offset }
    }

    /// The text of a string.
    pub fn as_str(&self) -> Option<&str> {
        match &self.value {
            Value::String(text) => Some(text),
            _ => None,
        }
    }

    /// The value at a JSON Pointer.
    pub fn pointer(&self, pointer: &str) -> Option<&Json> {
        pointer.split('/').skip(1).try_fold(self, |json, segment| match &json.value {
            Value::Array(items) => items.get(segment.parse::<usize>().ok()?),
            _ => json.get(&unescape_pointer(segment)),
        })
    }

    /// The value at a JSON Pointer, to change it.
    pub fn pointer_mut(&mut self, pointer: &str) -> Option<&mut Json> {
        pointer.split('/').skip(1).try_fold(self, |json, segment| match &mut json.value {
            Value::Array(items) => items.get_mut(segment.parse::<usize>().ok()?),
            Value::Object(members) => {
                let key = unescape_pointer(segment);
                members.iter_mut().find(|member| member.key == key).map(|member| &mut member.value)
            }
            _ => None,
        })
    }

    /// Describes the value for a message, as in "found an array".
    pub(crate) fn describe(&self) -> String {
        match &self.value {
            Value::String(_) => format!("the string {self}"),
            Value::Array(_) => "an array".to_owned(),
            Value::Object(_) => "an object".to_owned(),
            _ => format!("`{self}`"),
        }
    }
}

impl PartialEq for Json {
    fn eq(&self, other: &Self) -> bool {
        fn by_key(members: &[Member]) -> std::collections::HashMap<&str, &Json> {
            members.iter().map(|member| (member.key.as_str(), &member.value)).collect()
        }
        match (&self.value, &other.value) {
            (Value::Null, Value::Null) => true,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Integer(a), Value::Integer(b)) => a == b,
            (Value::Float(a), Value::Float(b)) => a == b,
            (Value::String(a), Value::String(b)) => a == b,
            (Value::Array(a), Value::Array(b)) => a == b,
            (Value::Object(a), Value::Object(b)) => by_key(a) == by_key(b),
            _ => false,
        }
    }
}
