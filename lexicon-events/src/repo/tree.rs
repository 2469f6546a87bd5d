//! A repository's commit, and the nodes of its Merkle search tree.

use lexicon_types::{
    Bytes, CidLink, Codec, Did, Error, ErrorKind, Extra, Lexicon, Mode, Nullable, Result, Tid,
};

/// A collection of 317 bytes, a slash and a key of 512 are within this.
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
    e: Vec<TreeEntry>,
}

#[derive(Lexicon)]
struct TreeEntry {
    /// How many bytes its key shares with the one before it; `k` is the rest.
    p: usize,
    k: Bytes,
    v: CidLink,
    /// The subtree after it.
    t: Nullable<CidLink>,
}

/// What is yet to be visited.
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

/// The contents of a node, in order.
pub(super) fn visits(cid: &CidLink, block: &[u8], depth: usize) -> Result<Vec<Visit>> {
    let bad = |why: &dyn std::fmt::Display| bad_tree(format_args!("in the node {cid}: {why}"));
    let TreeNode { l, e } = TreeNode::from_cbor(block).map_err(|error| bad(&error))?;
    let subtree = |link: Nullable<CidLink>| {
        link.into_value().map(|cid| Visit::Node { cid, depth: depth + 1 })
    };
    let (mut visits, mut key) = (Vec::from_iter(subtree(l)), Vec::new());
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
