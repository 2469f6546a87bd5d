//! A `schema = "…"` file, as the constants that the derive makes of it.

use crate::constant::{each, same};
use crate::limit::Literal;

/// The defs of a file that a type can meet.
pub struct File<const N: usize> {
    /// Its NSID.
    pub id: &'static str,
    /// Its path, as the attribute has it.
    pub name: &'static str,
    /// The first is the type's own, if it is a def.
    pub defs: [ExpectedDef; N],
}

/// A def from the file.
pub struct ExpectedDef {
    /// Its id.
    pub id: &'static str,
    /// Its fingerprint.
    pub print: u64,
    /// The defs of the same file that it names.
    pub refs: &'static [usize],
    /// Its schema.
    pub schema: Expected,
}

/// A schema from the file.
pub struct Expected {
    /// Its `file:line:column`.
    pub at: &'static str,
    /// Its `type`.
    pub kind: &'static str,
    /// Its other keys, each with its value and place. Refs are written in full, and lists are sorted.
    pub facts: &'static [(&'static str, Literal, &'static str)],
    /// An array's items.
    pub items: Option<&'static Expected>,
    /// What a ref means, if it names a union, a token or another ref, which no derived type can be.
    pub meaning: Option<&'static Expected>,
    /// An object's properties, or a method's parts.
    pub members: &'static [ExpectedMember],
}

/// A property from the file.
pub struct ExpectedMember {
    /// Its name.
    pub name: &'static str,
    /// Whether it is required.
    pub required: bool,
    /// Whether it is nullable.
    pub nullable: bool,
    /// Its schema.
    pub schema: Expected,
}

impl<const N: usize> File<N> {
    pub(super) const fn position(&self, id: &str) -> Option<usize> {
        let mut index = 0;
        while index < N && !same(self.defs[index].id, id) {
            index += 1;
        }
        if index < N { Some(index) } else { None }
    }

    /// The first def, of those that the one at `start` reaches, which is not among `prints`.
    pub(super) const fn first_difference(
        &self,
        start: usize,
        prints: &[u64],
    ) -> Option<&ExpectedDef> {
        let (mut queue, mut seen, mut next, mut len) = ([start; N], [false; N], 0, 1);
        seen[start] = true;
        while next < len {
            let (def, mut is_same) = (&self.defs[queue[next]], false);
            each!(print in prints => is_same |= *print == def.print);
            if !is_same {
                return Some(def);
            }
            each!(&target in def.refs => if !seen[target] {
                (seen[target], queue[len], len) = (true, target, len + 1);
            });
            next += 1;
        }
        None
    }
}

impl Expected {
    /// A key's value and place.
    pub(super) const fn get(&self, key: &str) -> Option<(Literal, &'static str)> {
        each!((other, value, at) in self.facts => if same(other, key) { return Some((*value, *at)) });
        None
    }

    /// The least and the greatest integer that it allows.
    pub(super) const fn range(&self) -> (i64, i64) {
        match (self.get("const"), self.get("enum")) {
            (Some((Literal::Int(only), _)), _) => (only, only),
            (_, Some((Literal::Ints([min, .., max]), _))) => (*min, *max),
            (_, Some((Literal::Ints([only]), _))) => (*only, *only),
            _ => (self.integer("minimum", i64::MIN), self.integer("maximum", i64::MAX)),
        }
    }

    pub(super) const fn allows_zero(&self) -> bool {
        let (min, max) = self.range();
        min <= 0
            && max >= 0
            && !matches!(self.get("enum"), Some((all, _)) if !all.contains(Literal::Int(0)))
    }

    const fn integer(&self, key: &str, otherwise: i64) -> i64 {
        if let Some((Literal::Int(value), _)) = self.get(key) { value } else { otherwise }
    }
}
