//! Where a `Box` goes: in a field that would make a struct contain itself, and in a large variant.

use std::collections::HashMap;

use lexicon_schema::model::{Schema, SchemaKind};
use lexicon_schema::{DefId, SchemaSet};

/// The most properties that a variant has without a `Box`.
const SMALL: usize = 4;

/// Whether a variant needs no `Box`: it has few properties, and none is an object or a union. So no
/// cycle runs through a union unboxed.
pub fn is_small(set: &SchemaSet, id: &DefId) -> bool {
    let is_flat = |schema: &Schema| {
        let target = match &schema.kind {
            SchemaKind::Ref(reference) => set.resolve(&reference.target).and_then(|def| def.data()),
            _ => Some(schema),
        };
        target.is_some_and(|target| {
            !matches!(target.kind, SchemaKind::Object(_) | SchemaKind::Union(_))
        })
    };
    let object = set.resolve(id).and_then(|def| def.data()?.as_object());
    object.is_some_and(|o| {
        o.properties.len() <= SMALL && o.properties.iter().all(|p| is_flat(&p.schema))
    })
}

/// The defs, grouped so that those which contain one another, with no array or union between, share a group.
pub struct Cycles<'a> {
    group: HashMap<&'a DefId, usize>,
}

impl<'a> Cycles<'a> {
    pub fn new(set: &'a SchemaSet) -> Self {
        let defs = set.documents().flat_map(|document| document.defs());
        let defs: Vec<_> = defs.filter_map(|def| Some((&def.id, def.data()?))).collect();
        let index: HashMap<_, _> = defs.iter().enumerate().map(|(i, &(id, _))| (id, i)).collect();
        let edges = defs.iter().map(|&(_, schema)| {
            let targets = direct_refs(schema).into_iter().filter_map(|id| set.resolve(id));
            targets.filter_map(|def| index.get(&def.id).copied()).collect()
        });
        let groups = components(&edges.collect::<Vec<_>>());
        Cycles { group: defs.iter().map(|&(id, _)| id).zip(groups).collect() }
    }

    /// Whether a field of `owner` that has the type `target` would make `owner` contain itself.
    pub fn closes(&self, owner: &DefId, target: &DefId) -> bool {
        self.group.get(owner).is_some_and(|group| self.group.get(target) == Some(group))
    }
}

/// The refs in an object and in the objects inside it, but not those in arrays or unions.
fn direct_refs(schema: &Schema) -> Vec<&DefId> {
    let properties = schema.as_object().into_iter().flat_map(|object| &object.properties);
    let refs = properties.flat_map(|property| match &property.schema.kind {
        SchemaKind::Ref(reference) => vec![&reference.target],
        _ => direct_refs(&property.schema),
    });
    refs.collect()
}

/// The strongly connected component of each node, by Kosaraju's method. It does not recurse, since
/// a chain of refs can be as long as the input.
fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    enum Visit {
        Enter(usize),
        Leave(usize),
    }

    // A depth-first search lists the nodes in the order that it leaves them, and reverses the edges.
    let mut finished = Vec::new();
    let mut seen = vec![false; edges.len()];
    let mut reversed = vec![Vec::new(); edges.len()];
    let mut stack: Vec<_> = (0..edges.len()).map(Visit::Enter).collect();
    while let Some(visit) = stack.pop() {
        match visit {
            Visit::Leave(node) => finished.push(node),
            Visit::Enter(node) if seen[node] => {}
            Visit::Enter(node) => {
                seen[node] = true;
                stack.push(Visit::Leave(node));
                for &next in &edges[node] {
                    stack.push(Visit::Enter(next));
                    reversed[next].push(node);
                }
            }
        }
    }

    // From the last node to be left, all that the reversed edges reach is one component, and so on.
    let mut component = vec![None; edges.len()];
    for &root in finished.iter().rev() {
        let mut stack = vec![root];
        while let Some(node) = stack.pop() {
            if component[node].is_none() {
                component[node] = Some(root);
                stack.extend(&reversed[node]);
            }
        }
    }
    component.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_nodes_that_reach_each_other_share_a_component() {
        // 0 → 1 ⇄ 2 → 3, and 4 → 2.
        let found = super::components(&[vec![1], vec![2], vec![1, 3], vec![], vec![2]]);
        let together = |a: usize, b: usize| found[a] == found[b];
        assert!(together(1, 2));
        assert!(!together(0, 1) && !together(2, 3) && !together(4, 2) && !together(0, 4));
    }
}
