//! Where aliases end, and what unions in unions hold. Each is worked out once for a whole set, since a
//! chain of either can be as long as the input.

use std::collections::{HashMap, HashSet};

use crate::model::{Def, DefId, DefKind, Ref, Schema, SchemaKind};

/// Where following a def that is only a ref ends.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum End {
    At(DefId),
    /// At a def that is not there, or in a cycle that this def is no part of.
    Nowhere,
    /// Back at this def.
    Cycle,
}

fn alias(def: &Def) -> Option<&DefId> {
    match &def.kind {
        DefKind::Data(Schema { kind: SchemaKind::Ref(alias), .. }) => Some(&alias.target),
        _ => None,
    }
}

/// The end of each of `defs` that is an alias.
pub(crate) fn aliases<'a>(
    defs: impl Iterator<Item = &'a Def>,
    find: impl Fn(&DefId) -> Option<&'a Def>,
) -> HashMap<DefId, End> {
    let mut ends = HashMap::new();
    for start in defs.filter(|def| alias(def).is_some()) {
        let (mut chain, mut on_chain, mut next) = (Vec::new(), HashSet::new(), Some(start));
        let end = loop {
            let Some(def) = next else { break End::Nowhere };
            match (alias(def), ends.get(&def.id)) {
                (None, _) => break End::At(def.id.clone()),
                (_, Some(End::At(end))) => break End::At(end.clone()),
                (_, Some(_)) => break End::Nowhere,
                (Some(target), None) if on_chain.insert(&def.id) => {
                    chain.push(&def.id);
                    next = find(target);
                }
                _ => {
                    let first = chain.iter().position(|&id| *id == def.id).unwrap_or(0);
                    ends.extend(chain.drain(first..).map(|id| (id.clone(), End::Cycle)));
                    break End::Nowhere;
                }
            }
        };
        ends.extend(chain.into_iter().map(|id| (id.clone(), end.clone())));
    }
    ends
}

/// What a member of a union is.
pub(crate) enum Member<'a> {
    Variant,
    /// The named union that it is, and that one's members.
    Union(&'a DefId, &'a [Ref]),
    LeftOut,
}

/// The most variants that a named union has for them to be kept. Keeping more could take memory by
/// the square of the input, and a longer list is its own cost to any caller.
const KEPT: usize = 64;

/// The variants of each named union among `defs` that has few and leads to no cycle.
pub(crate) fn small_unions<'a>(
    defs: impl Iterator<Item = &'a DefId>,
    member: impl Fn(&'a DefId) -> Member<'a>,
) -> HashMap<DefId, Vec<DefId>> {
    let (mut known, mut seen) = (HashMap::<_, Vec<_>>::new(), HashSet::new());
    // A union is met twice: before its members, and after them.
    let mut pending: Vec<_> = defs.map(|id| (id, false)).collect();
    while let Some((id, is_after)) = pending.pop() {
        if !is_after && !seen.insert(id) {
            continue;
        }
        let Member::Union(union, members) = member(id) else { continue };
        if union != id {
            pending.push((union, false));
        } else if !is_after {
            pending.push((id, true));
            pending.extend(members.iter().map(|member| (&member.target, false)));
        } else {
            let variants =
                members.iter().map(|member| &member.target).try_fold(Vec::new(), |mut all, id| {
                    let more = match member(id) {
                        Member::Variant => std::slice::from_ref(id),
                        Member::Union(inner, _) => known.get(inner)?,
                        Member::LeftOut => &[],
                    };
                    let new: Vec<_> =
                        more.iter().filter(|id| !all.contains(*id)).cloned().collect();
                    all.extend(new);
                    (all.len() <= KEPT).then_some(all)
                });
            known.extend(variants.map(|variants| (id.clone(), variants)));
        }
    }
    known
}
