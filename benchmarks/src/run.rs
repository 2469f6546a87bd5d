//! Reading and writing, beside atrium, jacquard and atproto-lexicon.

use atproto_lexicon::validation::{
    ValidateFlags, validate::BaseCatalog, validate::validate_record,
};
use atrium_api::app::bsky::feed as atrium;
use atrium_api::record::KnownRecord;
use jacquard_api::app_bsky::feed as jacquard;
use jacquard_common::CowStr;
use lexicon_types::Mode;
use lexicon_types::prelude::*;
use serde_json::Value;

use crate::app::bsky::feed::{get_timeline, post::Post};
use crate::com::atproto::sync::subscribe_repos::Commit;
use crate::timing::{Race, header, row};
use crate::{allocations, inputs};

type AtriumCommit = atrium_api::com::atproto::sync::subscribe_repos::Commit;

fn peer_catalog() -> BaseCatalog {
    let mut catalog = BaseCatalog::new();
    for document in crate::catalog()
        .schemas()
        .documents()
        .filter(|document| document.id() != "com.atproto.sync.subscribeRepos")
    {
        catalog.add_schema_json(&serde_json::to_string(document).unwrap()).unwrap();
    }
    catalog
}

pub fn report() {
    let inputs::Records { json, cbor } = inputs::posts();
    let reversed: Vec<_> = json.iter().map(|post| inputs::reversed(post)).collect();
    let pages: Vec<_> = json.chunks(50).take(100).map(inputs::timeline).collect();
    let commits: Vec<_> = cbor.iter().take(5000).map(|post| inputs::commit(post)).collect();
    let ours: Vec<_> = json.iter().map(|post| Post::from_json(post).unwrap()).collect();
    // Only as a `KnownRecord` does atrium write a post's `$type`.
    let theirs: Vec<_> = json
        .iter()
        .map(|post| serde_json::from_str::<atrium::post::Record>(post).unwrap())
        .collect();
    let theirs: Vec<_> = theirs.into_iter().map(|post| KnownRecord::from(post.data)).collect();
    let (validator, peer_catalog) = (crate::catalog().def(Post::NSID).unwrap(), peer_catalog());

    let mut race = Race::default();
    race.add("json", &json, Post::from_json);
    race.add("json atrium", &json, |post| serde_json::from_str::<atrium::post::Record>(post));
    race.add("json jacquard", &json, |post| {
        serde_json::from_str::<jacquard::post::Post<CowStr>>(post)
    });
    race.add("json jacquard owned", &json, |post| {
        serde_json::from_str::<jacquard::post::Post>(post)
    });
    race.add("json reversed", &reversed, Post::from_json);
    race.add("json serde", &json, |post| serde_json::from_str::<Post>(post));
    race.add("cbor", &cbor, Post::from_cbor);
    race.add("cbor atrium", &cbor, |post| {
        serde_ipld_dagcbor::from_slice::<atrium::post::Record>(post)
    });
    race.add("to json", &ours, Post::to_json);
    race.add("to json atrium", &theirs, serde_json::to_string);
    race.add("to cbor", &ours, Post::to_cbor);
    race.add("to cbor atrium", &theirs, serde_ipld_dagcbor::to_vec);
    race.add("page", &pages, get_timeline::Output::from_json);
    for (name, mode) in [("lenient", Mode::Lenient), ("tolerant", Mode::Tolerant)] {
        race.add(&format!("page {name}"), &pages, move |page| {
            get_timeline::Output::from_json_with(page, mode)
        });
        race.add(&format!("cbor {name}"), &cbor, move |post| Post::from_cbor_with(post, mode));
    }
    race.add("page atrium", &pages, |page| {
        serde_json::from_str::<atrium::get_timeline::Output>(page)
    });
    race.add("page jacquard", &pages, |page| {
        serde_json::from_str::<jacquard::get_timeline::GetTimelineOutput<CowStr>>(page)
    });
    race.add("commit", &commits, Commit::from_cbor);
    race.add("commit atrium", &commits, |commit| {
        serde_ipld_dagcbor::from_slice::<AtriumCommit>(commit)
    });
    race.add("catalog", &json, |post| validator.validate_json(post));
    race.add("catalog data", &json, |post| validator.validate(&Data::from_json(post)?));
    race.add("catalog peer", &json, |post| {
        validate_record(
            Post::NSID,
            &serde_json::from_str::<Value>(post).unwrap(),
            &peer_catalog,
            ValidateFlags::default(),
        )
    });
    let ns = race.run();

    let fastest = ns["json atrium"].min(ns["json jacquard"]).min(ns["json jacquard owned"]);
    header("Nanoseconds", "This library", "Other");
    row("`from_json`, against the faster of the two", ns["json"], fastest, Some(0.5));
    row("`serde_json::from_str`, against the faster", ns["json serde"], fastest, Some(0.55));
    row("`from_json` with `$type` last, against first", ns["json reversed"], ns["json"], Some(1.3));
    row("`from_cbor`, against atrium", ns["cbor"], ns["cbor atrium"], Some(0.35));
    row("`to_json`, against atrium", ns["to json"], ns["to json atrium"], Some(0.6));
    row("`to_cbor`, against atrium", ns["to cbor"], ns["to cbor atrium"], Some(0.3));
    row(
        "A timeline page of 50 from JSON, against the faster",
        ns["page"],
        ns["page atrium"].min(ns["page jacquard"]),
        None,
    );
    row("That page, tolerant against lenient", ns["page tolerant"], ns["page lenient"], Some(1.05));
    row(
        "A post from CBOR, tolerant against lenient",
        ns["cbor tolerant"],
        ns["cbor lenient"],
        Some(1.05),
    );
    row("A firehose commit from CBOR, against atrium", ns["commit"], ns["commit atrium"], None);
    row(
        "`Catalog` on JSON, against atproto-lexicon",
        ns["catalog"],
        ns["catalog peer"],
        Some(0.25),
    );
    row(
        "`Catalog` by way of `Data`, against atproto-lexicon",
        ns["catalog data"],
        ns["catalog peer"],
        Some(0.25),
    );
    let [atrium, borrowed, owned] =
        ["json atrium", "json jacquard", "json jacquard owned"].map(|name| ns[name]);
    println!(
        "\nThe peers' JSON decodes: atrium {atrium:.0}, jacquard {borrowed:.0} borrowed and {owned:.0} owned."
    );

    println!(
        "Allocations for a post (target 10): `from_json` {:.1}, `from_cbor` {:.1}; atrium {:.1}.",
        allocations::mean(&json, |post| Post::from_json(post)),
        allocations::mean(&cbor, |post| Post::from_cbor(post)),
        allocations::mean(&json, |post| serde_json::from_str::<atrium::post::Record>(post)),
    );
}
