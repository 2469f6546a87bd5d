//! Following many JSON Pointers in one tree, without searching its large objects each time.

use std::collections::HashMap;

use super::{Json, Member, Value, unescape_pointer};

/// Objects with up to this many members are searched linearly. That is faster than hashing, especially
/// in an unoptimised macro.
pub(super) const SMALL: usize = 32;

/// An index of the keys of a tree's large objects. It is valid only while that tree is unchanged.
pub(crate) struct Locator {
    /// The index of each member, by the address of its object's members and its key.
    positions: HashMap<(usize, String), usize>,
}

impl Locator {
    pub fn new(root: &Json) -> Self {
        let mut positions = HashMap::new();
        let mut pending = vec![root];
        while let Some(json) = pending.pop() {
            let members = json.members();
            if members.len() > SMALL {
                for (index, member) in members.iter().enumerate() {
                    positions.insert((members.as_ptr().addr(), member.key.clone()), index);
                }
            }
            pending.extend(members.iter().map(|member| &member.value).chain(json.items()));
        }
        Locator { positions }
    }

    /// The member of `object` that has this key.
    pub fn member<'a>(&self, object: &'a Json, key: &str) -> Option<&'a Member> {
        match object.members() {
            few if few.len() <= SMALL => few.iter().find(|member| member.key == key),
            many => many.get(*self.positions.get(&(many.as_ptr().addr(), key.to_owned()))?),
        }
    }

    /// The offset at which the key or item at `pointer` starts, and its value. If there is no such
    /// value, the offset is that of the nearest ancestor that exists.
    pub fn locate<'a>(&self, root: &'a Json, pointer: &str) -> (usize, Option<&'a Json>) {
        let mut offset = root.offset;
        let mut json = root;
        for segment in pointer.split('/').skip(1) {
            if let Value::Array(items) = &json.value {
                let item = segment.parse().ok().and_then(|index: usize| items.get(index));
                let Some(item) = item else { return (offset, None) };
                offset = item.offset;
                json = item;
            } else {
                let member = self.member(json, &unescape_pointer(segment));
                let Some(member) = member else { return (offset, None) };
                offset = member.offset;
                json = &member.value;
            }
        }
        (offset, Some(json))
    }
}
