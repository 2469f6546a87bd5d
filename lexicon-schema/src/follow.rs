//! Resolving aliases, which are defs that are only a ref, and flattening unions that list unions.
//!
//! Both are computed once for a whole set and without recursion, since a chain of either can be as
//! long as the input.

use std::collections::{HashMap, HashSet};

use crate::model::{Def, DefId, DefKind, Ref, Schema, SchemaKind};

/// The result of following an alias through any further aliases.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum AliasEnd {
    /// The chain ends at this def, which is not an alias.
    At(DefId),
    /// The chain leads to a missing def, or into a cycle that the alias is not part of.
    Nowhere,
    /// The chain leads back to the alias itself.
    Cycle,
}

/// The target of `def`, if `def` is an alias.
fn alias(def: &Def) -> Option<&DefId> {
    match &def.kind {
        DefKind::Data(Schema { kind: SchemaKind::Ref(alias), .. }) => Some(&alias.target),
        _ => None,
    }
}

/// Follows each alias among `defs` to its end.
///
/// Given `a → b → c → b`, the aliases `b` and `c` end in `Cycle`, and `a` ends in `Nowhere`.
pub(crate) fn aliases<'a>(
    defs: impl Iterator<Item = &'a Def>,
    find: impl Fn(&DefId) -> Option<&'a Def>,
) -> HashMap<DefId, AliasEnd> {
    let mut ends = HashMap::new();
    for start in defs.filter(|def| alias(def).is_some()) {
        let mut chain: Vec<&DefId> = Vec::new();
        let mut on_chain = HashSet::new();
        let mut next = Some(start);
        let end = loop {
            let Some(def) = next else { break AliasEnd::Nowhere };
            let Some(target) = alias(def) else { break AliasEnd::At(def.id.clone()) };
            match ends.get(&def.id) {
                Some(AliasEnd::At(end)) => break AliasEnd::At(end.clone()),
                Some(AliasEnd::Nowhere | AliasEnd::Cycle) => break AliasEnd::Nowhere,
                None => {}
            }
            if !on_chain.insert(&def.id) {
                // The chain has come back to `def`, so the cycle is the part from `def` onwards.
                let first = chain.iter().position(|&id| *id == def.id).unwrap_or(0);
                ends.extend(chain.drain(first..).map(|id| (id.clone(), AliasEnd::Cycle)));
                break AliasEnd::Nowhere;
            }
            chain.push(&def.id);
            next = find(target);
        };
        ends.extend(chain.into_iter().map(|id| (id.clone(), end.clone())));
    }
    ends
}

/// What an entry of a union's `refs` names.
pub(crate) enum UnionMember<'a> {
    /// An object or a record, which becomes one variant.
    Variant,
    /// Another union: its id, with aliases resolved, and its own `refs`.
    Union(&'a DefId, &'a [Ref]),
    /// A def whose data cannot have a `$type`, such as a token.
    LeftOut,
}

/// A union with more variants than this is not cached. Caching them all could take memory quadratic
/// in the input, and a caller spends as long on reading a long list as on computing it.
const MAX_CACHED_VARIANTS: usize = 64;

/// The depth-first search visits each union twice: before its members, and after them.
enum Visit<'a> {
    Enter(&'a DefId),
    Leave(&'a DefId, &'a [Ref]),
}

/// The flattened variants of each union among `defs` that is small and does not lead to a cycle.
pub(crate) fn small_unions<'a>(
    defs: impl Iterator<Item = &'a DefId>,
    member: impl Fn(&'a DefId) -> UnionMember<'a>,
) -> HashMap<DefId, Vec<DefId>> {
    let mut cache = HashMap::new();
    let mut seen = HashSet::new();
    let mut stack: Vec<_> = defs.map(Visit::Enter).collect();
    while let Some(visit) = stack.pop() {
        match visit {
            Visit::Enter(id) => {
                if !seen.insert(id) {
                    continue;
                }
                let UnionMember::Union(union, members) = member(id) else { continue };
                if union == id {
                    stack.push(Visit::Leave(id, members));
                    stack.extend(members.iter().map(|member| Visit::Enter(&member.target)));
                } else {
                    // `id` is an alias, and the union is cached under its own id.
                    stack.push(Visit::Enter(union));
                }
            }
            Visit::Leave(id, members) => {
                if let Some(variants) = flatten(members, &member, &cache) {
                    cache.insert(id.clone(), variants);
                }
            }
        }
    }
    cache
}

/// The distinct variants of a union, or `None` if they are too many or an inner union is not cached.
fn flatten<'a>(
    members: &'a [Ref],
    member: &impl Fn(&'a DefId) -> UnionMember<'a>,
    cache: &HashMap<DefId, Vec<DefId>>,
) -> Option<Vec<DefId>> {
    let mut variants = Vec::new();
    for Ref { target, .. } in members {
        let added = match member(target) {
            UnionMember::Variant => std::slice::from_ref(target),
            UnionMember::Union(inner, _) => cache.get(inner)?,
            UnionMember::LeftOut => &[],
        };
        for id in added {
            if !variants.contains(id) {
                variants.push(id.clone());
            }
        }
        if variants.len() > MAX_CACHED_VARIANTS {
            return None;
        }
    }
    Some(variants)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Document;

    #[test]
    fn only_the_aliases_on_a_cycle_end_in_one() {
        let text = r##"{"lexicon": 1, "id": "com.example.defs", "defs": {
            "a": {"type": "ref", "ref": "#b"},
            "b": {"type": "ref", "ref": "#c"},
            "c": {"type": "ref", "ref": "#b"},
            "d": {"type": "ref", "ref": "#text"},
            "e": {"type": "ref", "ref": "#d"},
            "f": {"type": "ref", "ref": "#missing"},
            "text": {"type": "string"}
        }}"##;
        let document: Document = text.parse().unwrap();
        let id = |name: &str| DefId::new(document.id().clone(), name);
        let ends = aliases(document.defs().iter(), |id| document.def(id.name()));
        let expected = HashMap::from([
            (id("a"), AliasEnd::Nowhere),
            (id("b"), AliasEnd::Cycle),
            (id("c"), AliasEnd::Cycle),
            (id("d"), AliasEnd::At(id("text"))),
            (id("e"), AliasEnd::At(id("text"))),
            (id("f"), AliasEnd::Nowhere),
        ]);
        assert_eq!(ends, expected);
    }
}
