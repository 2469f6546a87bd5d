//! A repository's commit, and the nodes of its Merkle search tree.

use lexicon_types::{
    Bytes, CidLink, Codec, Did, Error, ErrorKind, Extra, Lexicon, Mode, Nullable, Result, Tid,
};

/// The limit on a key of the tree. A valid one has at most 317 bytes of collection, a slash, and
/// 512 bytes of record key.
const LONGEST_KEY: usize = 1024;

#[derive(Lexicon)]
pub(super) struct Commit {
    pub did: Did,
    pub data: CidLink,
    pub rev: Option<Tid>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
struct TreeNode {
    /// The subtree before the first entry.
    l: Nullable<CidLink>,
    /// The entries, in the order of their keys.
    e: Vec<TreeEntry>,
}

#[derive(Lexicon)]
struct TreeEntry {
    /// How many bytes this entry's key shares with that of the entry before it.
    p: usize,
    /// The rest of the key.
    k: Bytes,
    /// The record.
    v: CidLink,
    /// The subtree after this entry.
    t: Nullable<CidLink>,
}

/// A node or a record that the walk has yet to visit.
pub(super) enum Visit {
    Node { cid: CidLink, depth: usize },
    Record { cid: CidLink, key: Vec<u8> },
}

pub(super) fn commit(block: &[u8]) -> Result<Commit> {
    Commit::from_cbor_with(block, Mode::Tolerant).map_err(|error| {
        Error::__new(error.kind(), &[], format!("the CAR's root is not a commit: {error}"))
    })
}

#[cold]
pub(super) fn bad_tree(why: impl std::fmt::Display) -> Error {
    Error::__new(ErrorKind::DataModel, &[], format!("bad repository tree: {why}"))
}

/// Decodes a node, and gives its subtrees and its records in the order of their keys.
pub(super) fn visits(cid: &CidLink, block: &[u8], depth: usize) -> Result<Vec<Visit>> {
    let bad = |why: &dyn std::fmt::Display| bad_tree(format_args!("in the node {cid}: {why}"));
    let TreeNode { l, e } = TreeNode::from_cbor(block).map_err(|error| bad(&error))?;
    let subtree = |link: Nullable<CidLink>| {
        link.into_value().map(|cid| Visit::Node { cid, depth: depth + 1 })
    };
    let mut visits = Vec::from_iter(subtree(l));
    let mut key = Vec::new();
    for TreeEntry { p, k, v, t } in e {
        if p > key.len() || p + k.len() > LONGEST_KEY {
            return Err(bad(&format_args!(
                "a key has a prefix of {p} bytes, and {} more",
                k.len()
            )));
        }
        key.truncate(p);
        key.extend_from_slice(&k);
        visits.push(Visit::Record { cid: v, key: key.clone() });
        visits.extend(subtree(t));
    }
    Ok(visits)
}
