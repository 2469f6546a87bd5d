//! Paths to the parts of a JSON value.

use lexicon_schema::__private::escape_pointer;
use lexicon_types::Segment;
use serde_json::Value;

/// A path from the top of a value. The default is the value itself.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ValuePath(pub Vec<Segment>);

impl ValuePath {
    pub fn of(error: &lexicon_types::Error) -> Self {
        ValuePath(error.path().segments().cloned().collect())
    }

    pub fn field(&self, name: &str) -> Self {
        self.with(Segment::Field(name.to_owned()))
    }

    pub fn item(&self, index: usize) -> Self {
        self.with(Segment::Index(index))
    }

    fn with(&self, segment: Segment) -> Self {
        let mut path = self.clone();
        path.0.push(segment);
        path
    }

    /// The path of the enclosing value, and the step from there.
    pub fn split_last(&self) -> Option<(ValuePath, &Segment)> {
        let (last, rest) = self.0.split_last()?;
        Some((ValuePath(rest.to_vec()), last))
    }

    /// The path as a JSON Pointer.
    pub fn pointer(&self) -> String {
        let step = |segment: &Segment| match segment {
            Segment::Field(name) => format!("/{}", escape_pointer(name)),
            Segment::Index(index) => format!("/{index}"),
        };
        self.0.iter().map(step).collect()
    }

    /// Whether this path is at or below `pattern`, a JSON Pointer in which `*` matches any one step.
    pub fn is_within(&self, pattern: &str) -> bool {
        let pointer = self.pointer();
        let mut steps = pointer.split('/');
        pattern
            .split('/')
            .all(|wanted| steps.next().is_some_and(|step| wanted == "*" || wanted == step))
    }

    /// The part of `whole` at this path, or `null` if it has none.
    pub fn get<'v>(&self, whole: &'v Value) -> &'v Value {
        self.0.iter().fold(whole, |value, segment| match segment {
            Segment::Field(name) => &value[name],
            Segment::Index(index) => &value[index],
        })
    }

    /// A copy of `whole` that has `part` at this path. The last step may name a new field.
    pub fn replace(&self, whole: &Value, part: Value) -> Value {
        let mut copy = whole.clone();
        self.set(&mut copy, part);
        copy
    }

    /// Puts `part` at this path in `whole`. The last step may name a new field.
    pub fn set(&self, whole: &mut Value, part: Value) {
        *self.get_mut(whole) = part;
    }

    /// A copy of `whole` without the field or the item at this path.
    pub fn remove(&self, whole: &Value) -> Value {
        let mut copy = whole.clone();
        if let Some((parent, last)) = self.split_last() {
            match (parent.get_mut(&mut copy), last) {
                (Value::Object(map), Segment::Field(name)) => {
                    map.remove(name);
                }
                (Value::Array(items), Segment::Index(index)) => {
                    items.remove(*index);
                }
                _ => {}
            }
        }
        copy
    }

    fn get_mut<'v>(&self, whole: &'v mut Value) -> &'v mut Value {
        self.0.iter().fold(whole, |value, segment| match segment {
            Segment::Field(name) => &mut value[name],
            Segment::Index(index) => &mut value[index],
        })
    }
}
