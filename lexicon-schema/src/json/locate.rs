//! Following many JSON Pointers in one tree, without searching its large objects each time.

use std::collections::HashMap;

use super::{Json, Member, Value, unescape_pointer};

/// Up to here a search beats hashing, above all in an unoptimised macro.
pub(super) const SMALL: usize = 32;

/// The keys of a tree's large objects. It holds for as long as that tree does not change.
pub(crate) struct Locator {
    /// Each object is known by the address of its members.
    positions: HashMap<(usize, String), usize>,
}

impl Locator {
    pub fn new(root: &Json) -> Self {
        let (mut positions, mut pending) = (HashMap::new(), vec![root]);
        while let Some(json) = pending.pop() {
            let members = json.members();
            if members.len() > SMALL {
                let keys =
                    members.iter().map(|member| (members.as_ptr().addr(), member.key.clone()));
                positions.extend(keys.zip(0..));
            }
            pending.extend(members.iter().map(|member| &member.value).chain(json.items()));
        }
        Locator { positions }
    }

    /// An object's member.
    pub fn member<'a>(&self, object: &'a Json, key: &str) -> Option<&'a Member> {
        match object.members() {
            few if few.len() <= SMALL => few.iter().find(|member| member.key == key),
            many => many.get(*self.positions.get(&(many.as_ptr().addr(), key.to_owned()))?),
        }
    }

    /// Where the key or item at `pointer` starts, with its value; or where its nearest ancestor that
    /// exists does.
    pub fn locate<'a>(&self, root: &'a Json, pointer: &str) -> (usize, Option<&'a Json>) {
        let (mut offset, mut json) = (root.offset, root);
        for segment in pointer.split('/').skip(1) {
            let next = match &json.value {
                Value::Array(items) => segment
                    .parse()
                    .ok()
                    .and_then(|i: usize| items.get(i))
                    .map(|item| (item.offset, item)),
                _ => self.member(json, &unescape_pointer(segment)).map(|m| (m.offset, &m.value)),
            };
            let Some(next) = next else { return (offset, None) };
            (offset, json) = next;
        }
        (offset, Some(json))
    }
}
