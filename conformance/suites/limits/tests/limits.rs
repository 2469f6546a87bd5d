//! The official types at their deepest on a tokio worker's stack, and at their largest in memory.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash, RandomState};

use lexicon_testing::Sampler;
use lexicon_types::prelude::*;
use lexicon_types::schema::model::{Schema, SchemaKind};
use lexicon_types::schema::{DefId, Loader, SchemaSet};
use lexicon_types::{Catalog, ErrorKind, Mode, ReadOptions};
use serde_json::{Value, json};
use support::values::least;

lexicon!(
    concat!(env!("LEXICON_CORPUS"), "/official"),
    include = [
        "app.bsky.feed.getPostThread",
        "app.bsky.feed.sendInteractions",
        "chat.bsky.convo.getConvo"
    ],
);

const STACK: usize = 2 << 20;

fn on_a_worker<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().stack_size(STACK);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}

fn everything<T>(json: &str)
where
    T: Codec + Clone + Eq + Hash + Debug + serde::Serialize + serde::de::DeserializeOwned,
{
    let value = T::from_json(json).unwrap();
    let cbor = value.to_cbor().unwrap();
    assert!(T::from_cbor_with(&cbor, Mode::Tolerant).unwrap() == value.clone());
    assert!(T::from_data(&value.to_data().unwrap()).unwrap() == value);
    assert_eq!(serde_json::to_string(&value).unwrap(), value.to_json().unwrap());
    assert!(serde_json::from_value::<T>(serde_json::to_value(&value).unwrap()).unwrap() == value);
    assert_eq!((value.validate_strict(), value.violations()), (Ok(()), vec![]));
    let state = RandomState::new();
    assert_eq!(state.hash_one(&value), state.hash_one(value.clone()));
    assert!(format!("{value:?}").len() > json.len() / 2);
}

/// A way from an object to another: a property, the arrays around it, and whether it is a union.
#[derive(Clone)]
struct Edge {
    property: String,
    arrays: usize,
    is_tagged: bool,
    to: DefId,
}

fn edges(set: &SchemaSet, id: &DefId) -> Vec<Edge> {
    fn follow(set: &SchemaSet, schema: &Schema, edge: Edge, all: &mut Vec<Edge>) {
        match &schema.kind {
            SchemaKind::Array(array) => {
                follow(set, &array.items, Edge { arrays: edge.arrays + 1, ..edge }, all)
            }
            SchemaKind::Union(union) => {
                all.extend(set.variants(union).into_iter().map(|to| Edge {
                    is_tagged: true,
                    to: to.clone(),
                    ..edge.clone()
                }));
            }
            SchemaKind::Ref(reference) => {
                match set.def(&reference.target).and_then(|def| def.data()) {
                    Some(data) if data.as_object().is_none() => follow(set, data, edge, all),
                    _ => all.push(Edge { to: reference.target.clone(), ..edge }),
                }
            }
            _ => {}
        }
    }
    let (object, mut all) = (set.def(id).and_then(|def| def.data()?.as_object()), Vec::new());
    for property in object.into_iter().flat_map(|object| &object.properties) {
        let edge =
            Edge { property: property.name.clone(), arrays: 0, is_tagged: false, to: id.clone() };
        follow(set, &property.schema, edge, &mut all);
    }
    all
}

/// For each edge of `id` that leads back to it, the shortest way round.
fn cycles(set: &SchemaSet, id: &DefId) -> Vec<Vec<Edge>> {
    let round = |first: Edge| {
        let (mut ways, mut seen) = (VecDeque::from([vec![first]]), BTreeSet::new());
        while let Some(way) = ways.pop_front() {
            let at = &way.last().unwrap().to;
            if at == id {
                return Some(way);
            }
            let onward = seen.insert(at.clone()).then(|| edges(set, at)).into_iter().flatten();
            ways.extend(onward.map(|edge| [&way[..], &[edge]].concat()));
        }
        None
    };
    edges(set, id).into_iter().filter_map(round).collect()
}

/// A valid value of `id` that goes round `cycle` for as many levels as are allowed.
fn deepest(set: &SchemaSet, id: &DefId, cycle: &[Edge]) -> String {
    let catalog = Catalog::try_from(set.clone()).unwrap();
    let ids = cycle.iter().map(|edge| &edge.to).chain([id]);
    let smallest: BTreeMap<_, _> =
        ids.map(|id| (id, least(&Sampler::def(&catalog, &id.to_string()).unwrap()))).collect();
    let build = |steps: usize| {
        let way: Vec<_> = cycle.iter().cycle().take(steps).collect();
        let mut value = smallest[way.last().map_or(id, |edge| &edge.to)].clone();
        for (index, edge) in way.iter().enumerate().rev() {
            if edge.is_tagged {
                value["$type"] = json!(edge.to.to_string());
            }
            let inner = (0..edge.arrays).fold(value, |item, _| Value::Array(vec![item]));
            value = smallest[if index == 0 { id } else { &way[index - 1].to }].clone();
            value[&edge.property] = inner;
        }
        value.to_string()
    };
    (1..=128).rev().map(build).find(|json| Data::from_json(json).is_ok()).unwrap()
}

macro_rules! types {
    ($($id:literal => $ty:ty,)*) => { BTreeMap::from([$(($id, everything::<$ty> as fn(&str))),*]) };
}

#[test]
fn every_operation_on_every_recursive_type_fits() {
    use app::bsky::{actor, embed, feed};
    use chat::bsky as chat;
    let types = types! {
        "app.bsky.actor.defs#knownFollowers" => actor::defs::KnownFollowers,
        "app.bsky.actor.defs#profileViewBasic" => actor::defs::ProfileViewBasic,
        "app.bsky.actor.defs#statusView" => actor::defs::StatusView,
        "app.bsky.actor.defs#viewerState" => actor::defs::ViewerState,
        "app.bsky.embed.external#view" => embed::external::View,
        "app.bsky.embed.external#viewExternal" => embed::external::ViewExternal,
        "app.bsky.embed.record#view" => embed::record::View,
        "app.bsky.embed.record#viewRecord" => embed::record::ViewRecord,
        "app.bsky.embed.recordWithMedia#view" => embed::record_with_media::View,
        "app.bsky.feed.defs#threadViewPost" => feed::defs::ThreadViewPost,
        "chat.bsky.actor.defs#groupConvoMember" => chat::actor::defs::GroupConvoMember,
        "chat.bsky.actor.defs#profileViewBasic" => chat::actor::defs::ProfileViewBasic,
        "chat.bsky.convo.defs#convoView" => chat::convo::defs::ConvoView,
        "chat.bsky.convo.defs#messageAndReactionView" => chat::convo::defs::MessageAndReactionView,
        "chat.bsky.convo.defs#messageView" => chat::convo::defs::MessageView,
        "chat.bsky.embed.joinLink#view" => chat::embed::join_link::View,
        "chat.bsky.group.defs#joinLinkPreviewView" => chat::group::defs::JoinLinkPreviewView,
    };
    let set = Loader::new().path(support::corpus("official")).load();
    let mut tried = BTreeSet::new();
    for def in set.documents().flat_map(|document| document.defs()) {
        for cycle in cycles(&set, &def.id) {
            let (id, json) = (def.id.to_string(), deepest(&set, &def.id, &cycle));
            on_a_worker(|| types.get(&*id).unwrap_or_else(|| panic!("{id} holds itself"))(&json));
            tried.insert(id);
        }
    }
    assert_eq!(tried.len(), types.len());
    let data = format!("{}1{}", r#"{"a":"#.repeat(128), "}".repeat(128));
    on_a_worker(|| everything::<Data>(&data));
}

fn thread(parents: usize) -> String {
    let post = r#""$type":"app.bsky.feed.defs#threadViewPost","post":{"uri":"at://a.test/a.b.c/1","cid":"bafkreiaaaa",
        "author":{"did":"did:web:a.test","handle":"a.test"},"record":{},"indexedAt":"2024-01-01T00:00:00Z"}"#;
    format!(
        r#"{{"thread":{}{{{post}}}{}}}"#,
        format!(r#"{{{post},"parent":"#).repeat(parents),
        "}".repeat(parents)
    )
}

#[test]
fn a_thousand_parents_are_read_or_refused_by_the_size_of_the_stack() {
    let read = || {
        let options = ReadOptions::new().max_depth(2000);
        app::bsky::feed::get_post_thread::Output::from_json_with(thread(1000), options).map(drop)
    };
    let verdict = on_a_worker(read).map_err(|error| error.kind());
    assert!(matches!(verdict, Ok(()) | Err(ErrorKind::TooDeep)), "{verdict:?}");
    assert_eq!(
        std::thread::Builder::new().stack_size(32 << 20).spawn(read).unwrap().join().unwrap(),
        Ok(())
    );
}

#[test]
fn sixteen_mebibytes_of_empty_objects_are_refused() {
    let count = (16 << 20) - 20;
    let cbor =
        [&b"\xa1\x6cinteractions\x9a"[..], &(count as u32).to_be_bytes(), &vec![0xa0; count]]
            .concat();
    let error = app::bsky::feed::send_interactions::Input::from_cbor(cbor).unwrap_err();
    assert!(error.kind() == ErrorKind::TooLarge && error.message().contains("budget"), "{error}");
}

/// Runs the test above in a process that has 1 GiB of address space.
#[cfg(target_os = "linux")]
#[test]
fn the_refusal_comes_under_a_memory_cap() {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "ulimit -v 1048576 && exec \"$0\" sixteen_mebibytes"]);
    assert!(support::succeed(shell.arg(std::env::current_exe().unwrap())).contains("1 passed"));
}
