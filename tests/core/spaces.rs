//! Spaces: their URIs, their def, and their scopes.

use lexicon_types::prelude::*;
use lexicon_types::schema::evolution::{Verdict, compare};
use lexicon_types::schema::model::DefKind;
use lexicon_types::schema::{Code, Level, Loader, SchemaSet};
use lexicon_types::scope::{Action, Scopes, SpaceAccess, SpaceAction};
use lexicon_types::space::{AnyCollection, Lists};
use lexicon_types::{ErrorKind, Mode, SpaceRef, space_ref};
use serde_json::{Value, json};

use crate::{Post, fault};

const GENERAL: SpaceRef = space_ref!("at:space/did:web:example.com/com.example.forum/general");

lexicon!(
    { "lexicon": 1, "id": "com.example.forum", "defs": { "main": {
        "type": "space", "key": "any", "title": "Forum", "title:lang": { "fr": "Salon" },
        "collections": ["com.example.thread", "app.bsky.feed.post", "com.example.thread"]
    } } },
    strict,
);

#[derive(Lexicon)]
#[lexicon(id = "com.example.thread", record, key = "tid")]
struct Thread {}

#[test]
fn a_uri_in_a_space_tells_the_author_from_the_authority() {
    let author = did!("did:web:example.org");
    let uri = AtUri::in_space(&GENERAL, &author, &Thread::COLLECTION, tid!("3jzfcijpj2z2a"));
    assert_eq!(uri.as_str().parse(), Ok(uri.clone()));
    assert_eq!(uri.space(), Some(GENERAL));
    assert_eq!(uri.authority(), GENERAL.authority());
    assert_eq!(uri.author(), Some(author.clone().into()));
    assert_eq!(Thread::key_in(&uri), Ok(tid!("3jzfcijpj2z2a")));

    let space = AtUri::from(GENERAL);
    assert_eq!(space.space(), Some(GENERAL));
    assert_eq!((space.author(), space.collection(), space.rkey()), (None, None, None));
    assert!(Thread::key_in(&space).is_err());

    let public = AtUri::new(&author, &Thread::COLLECTION, tid!("3jzfcijpj2z2a"));
    assert_eq!((public.space(), public.author()), (None, Some(author.into())));
    for text in [format!("{GENERAL}#/a"), format!("{uri}#/a"), format!("{GENERAL}/")] {
        assert!(text.parse::<AtUri>().is_err() && text.parse::<SpaceRef>().is_err(), "{text}");
    }
    assert!(uri.as_str().parse::<SpaceRef>().is_err());
}

macro_rules! pin {
    ($($options:tt)*) => {
        lexicon!(
            { "lexicon": 1, "id": "com.example.pin", "defs": {
                "main": { "type": "object", "required": ["space"], "properties": {
                    "space": { "type": "string", "format": "space-ref" },
                    "home": { "type": "string", "format": "space-ref", "default": "at:space/did:a:b/a.b.c/d" },
                    "others": { "type": "array", "items": { "type": "string", "format": "space-ref" } },
                    "named": { "type": "ref", "ref": "#named" }
                } },
                "named": { "type": "string", "format": "space-ref" }
            } },
            strict,
            catalog = catalog,
            $($options)*
        );
    };
}

#[test]
fn a_space_ref_is_a_checked_string_unless_its_type_is_asked_for() {
    pin!();
    let mut pin = Pin::new(GENERAL.as_str());
    pin.named = Some(GENERAL.as_str().into());
    let home: &str = pin.home_or_default();
    assert_eq!(home, "at:space/did:a:b/a.b.c/d");
    assert_eq!(pin.validate(), Ok(()));
    pin.others = Some(vec!["general".to_owned()]);
    assert_eq!(fault(pin.to_json()), (ErrorKind::Format, "/others/0".into()));
    assert!(Pin::from_json_with(r#"{"space": "general"}"#, Mode::Lenient).is_err());
    lexicon_testing::Conformance::new(catalog()).exact().check::<Pin>().unwrap();
}

#[test]
fn the_formats_option_gives_a_space_ref_its_type() {
    pin!(formats = ["space-ref"]);
    assert_eq!(Pin::new(GENERAL).space.skey(), "general");
    lexicon_testing::Conformance::new(catalog()).exact().check::<Pin>().unwrap();
}

#[test]
fn a_space_def_becomes_a_marker_that_lists_its_collections_by_nsid() {
    fn lists<S: Lists<R>, R>() {}
    lists::<Forum, Thread>();
    lists::<Forum, Post>();
    lists::<AnyCollection, crate::com::example::review::Review>();
    assert_eq!((Forum::NSID, Forum::KEY), ("com.example.forum", "any"));
    assert_eq!(Forum::COLLECTIONS, ["com.example.thread", "app.bsky.feed.post"]);
    assert_eq!(SpaceRef::new(GENERAL.authority(), &Forum::SPACE_TYPE, GENERAL.skey()), GENERAL);
}

#[test]
fn a_call_that_allowed_the_unknown_type_still_compiles_under_strict() {
    lexicon!(
        { "lexicon": 1, "id": "com.example.old", "defs": {
            "main": { "type": "space", "key": "any", "name": "Old", "collections": [] }
        } },
        strict,
        allow = ["unknown-type"],
    );
    assert_eq!(Old::NSID, "com.example.old");
}

/// Loads `com.example.forum` with this main def, beside a record, an object and a `defs` document.
fn load(main: Value) -> SchemaSet {
    let object = json!({ "type": "object", "properties": {} });
    let documents = [
        ("forum", json!({ "main": main })),
        ("thread", json!({ "main": { "type": "record", "key": "tid", "record": object } })),
        ("point", json!({ "main": object })),
        ("defs", json!({ "point": object })),
    ];
    let add = |loader: Loader, (name, defs): (&str, Value)| {
        let document = json!({ "lexicon": 1, "id": format!("com.example.{name}"), "defs": defs });
        loader.text(name, document.to_string())
    };
    documents.into_iter().fold(Loader::new(), add).load()
}

/// `base` with the entries of `changes`, of which a `null` removes one.
fn changed(mut base: Value, changes: &Value) -> Value {
    let map = base.as_object_mut().unwrap();
    map.extend(changes.as_object().unwrap().clone());
    map.retain(|_, value| !value.is_null());
    base
}

fn space(changes: Value) -> SchemaSet {
    let base = json!({ "type": "space", "key": "any", "collections": ["com.example.thread"] });
    load(changed(base, &changes))
}

#[test]
fn each_fault_of_a_space_def_is_reported_at_its_place() {
    use Level::{Error, Warning};
    assert_eq!(space(json!({ "collections": ["org.example.elsewhere"] })).diagnostics(), []);
    assert_eq!(space(json!({ "collections": [], "title": "é".repeat(32) })).diagnostics(), []);
    for (changes, level, code, at) in [
        (json!({ "collections": null }), Warning, Code::MissingKey, ""),
        (json!({ "collections": ["*"] }), Warning, Code::BadValue, "/collections/0"),
        (json!({ "collections": ["a.b.c", 1] }), Warning, Code::BadValue, "/collections/1"),
        (
            json!({ "collections": ["a.b.c", "com.example.point"] }),
            Error,
            Code::RefTarget,
            "/collections/1",
        ),
        (json!({ "collections": ["com.example.defs"] }), Error, Code::RefTarget, "/collections/0"),
        (json!({ "key": null }), Warning, Code::RecordKey, ""),
        (json!({ "key": "self" }), Warning, Code::RecordKey, "/key"),
        (json!({ "title": "" }), Warning, Code::BadValue, "/title"),
        (json!({ "title": "é".repeat(33) }), Warning, Code::BadValue, "/title"),
        (json!({ "name": "Forum" }), Warning, Code::UnknownKey, "/name"),
        (json!({ "colour": "red" }), Warning, Code::UnknownKey, "/colour"),
    ] {
        let set = space(changes.clone());
        let [found] = set.diagnostics() else { panic!("{changes}: {:?}", set.diagnostics()) };
        assert_eq!((found.level(), found.code()), (level, code), "{found}");
        assert_eq!(found.pointer(), format!("/defs/main{at}"), "{found}");
    }
}

#[test]
fn the_alphas_name_is_read_as_the_title() {
    let set = space(json!({ "name": "Forum", "name:lang": { "fr": "Salon" } }));
    let helps: Vec<_> = set.diagnostics().iter().filter_map(|fault| fault.help()).collect();
    assert_eq!(helps, ["rename it to `title`", "rename it to `title:lang`"]);
    let def = set.def(&Forum::SPACE_TYPE.into()).unwrap();
    let DefKind::Space(space) = &def.kind else { panic!("{def:?}") };
    assert_eq!(space.title.as_deref(), Some("Forum"));
    assert_eq!(space.title_lang, [("fr".to_owned(), "Salon".to_owned())]);
}

#[test]
fn a_collection_in_a_searched_folder_is_checked_but_not_loaded() {
    let with = |collection: &str| {
        let main = json!({ "type": "space", "key": "any", "collections": [collection] });
        let document = json!({ "lexicon": 1, "id": "com.example.forum", "defs": { "main": main } });
        Loader::new().text("forum", document.to_string()).search("lexicons").load()
    };
    let set = with("com.example.review");
    assert_eq!((set.diagnostics().len(), set.documents().count()), (0, 1));
    assert!(with("com.example.listReviews").has_errors());
}

fn permission(changes: Value) -> SchemaSet {
    let base =
        json!({ "type": "permission", "resource": "space", "spaceType": "com.example.room" });
    load(json!({ "type": "permission-set", "permissions": [changed(base, &changes)] }))
}

#[test]
fn a_space_permission_is_checked_under_either_name_of_its_did() {
    for changes in [
        json!({}),
        json!({ "authority": "*", "collection": ["*"], "skey": "*" }),
        json!({ "spaceDid": "did:web:example.com", "action": ["read_self"], "manage": ["create"] }),
        json!({ "spaceDid": "self", "skey": "general", "collection": ["org.example.note"] }),
    ] {
        assert_eq!(permission(changes).diagnostics(), []);
    }
    for (changes, expected) in [
        (json!({ "spaceType": null }), "it has no `spaceType`"),
        (json!({ "spaceType": "*" }), "a set can have no wildcard"),
        (json!({ "authority": "example.com" }), "its `authority` is `example.com`"),
        (json!({ "spaceDid": ["*"] }), "its `spaceDid` is not a string"),
        (json!({ "authority": "*", "spaceDid": "*" }), "both `authority` and `spaceDid`"),
        (json!({ "skey": "a/b" }), "its `skey` is `a/b`"),
        (json!({ "action": ["write"] }), "one of `read_self`, `read`"),
        (json!({ "manage": ["read"] }), "its `manage` is `read`"),
        (json!({ "manage": [] }), "one or more strings"),
        (json!({ "did": "*" }), "its key `did` is unknown"),
    ] {
        let set = permission(changes.clone());
        let [found] = set.diagnostics() else { panic!("{changes}: {:?}", set.diagnostics()) };
        assert!(!found.is_error() && found.message().contains(expected), "{found}");
    }
}

#[test]
fn each_change_to_a_space_or_its_permission_has_a_verdict() {
    use Verdict::{Breaking, Compatible, Risky};
    let verdicts = |old: &SchemaSet, new: &SchemaSet| {
        compare(old, new).iter().map(|finding| finding.verdict()).collect::<Vec<_>>()
    };
    for (changes, expected) in [
        (json!({ "key": "tid" }), &[Breaking][..]),
        (json!({ "collections": [] }), &[Risky]),
        (json!({ "collections": ["a.b.c", "com.example.thread"] }), &[Compatible]),
        (json!({ "title": "Forum" }), &[]),
        (json!({ "type": "token", "key": null, "collections": null }), &[Breaking]),
    ] {
        assert_eq!(verdicts(&space(json!({})), &space(changes.clone())), expected, "{changes}");
    }
    let old = permission(json!({ "authority": "*" }));
    for (changes, expected) in [
        (json!({ "spaceDid": "*", "skey": "*" }), &[][..]),
        (json!({ "authority": "self" }), &[Risky]),
        (json!({ "authority": "*", "spaceType": "com.example.hall" }), &[Risky]),
        (json!({ "authority": "*", "skey": "general" }), &[Risky]),
        (json!({ "authority": "*", "manage": ["delete"] }), &[Risky]),
    ] {
        assert_eq!(verdicts(&old, &permission(changes.clone())), expected, "{changes}");
    }
}

#[test]
fn a_scope_is_written_in_canonical_form() {
    use SpaceAction::{Create, Delete, Read, ReadSelf, Update};
    assert_eq!(Scopes::new().space::<Forum>().to_string(), "atproto space:com.example.forum");
    let new = SpaceAccess::new;
    for (access, expected) in [
        (new().actions([Delete, Update, Create, Read]), ""),
        (new().actions([Read, ReadSelf]), "?action=read_self&action=read"),
        (new().actions([]).manage([Action::Create]), "?action=read_self&manage=create"),
        (new().any_collection().collection::<Thread>(), "?collection=*"),
        (new().authority(&did!("did:web:localhost%3A80")), "?authority=did:web:localhost%253A80"),
        (
            new()
                .manage([Action::Delete, Action::Update])
                .actions([Update, Create])
                .collection::<Thread>()
                .collection::<Post>()
                .skey(record_key!("a:b~c"))
                .any_authority(),
            "?authority=*&skey=a:b%7Ec&collection=app.bsky.feed.post&collection=com.example.thread\
             &action=create&action=update&manage=update&manage=delete",
        ),
    ] {
        let scopes = Scopes::new().space_with::<Forum>(access);
        assert_eq!(scopes.to_string(), format!("atproto space:com.example.forum{expected}"));
    }
    assert_eq!(Scopes::new().space_with::<Forum>(new().actions([])).to_string(), "atproto");
}

#[test]
fn a_derived_space_exports_its_def_and_lists_its_collections() {
    /// A place to talk.
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.forum", space, key = "any", title = "Forum", title_lang("fr" = "Salon"))]
    #[lexicon(collections(Thread, "app.bsky.feed.post"))]
    struct Derived;

    fn lists<S: Lists<R>, R>() {}
    lists::<Derived, Thread>();
    lists::<Derived, Post>();
    assert_eq!((Derived::KEY, Derived::COLLECTIONS), (Forum::KEY, Forum::COLLECTIONS));
    let file: Value = include_str!("schemas/spaces/forum.json").parse().unwrap();
    assert_eq!(json!(Derived::document()), file);
}

#[test]
fn a_derived_space_takes_from_its_file_what_it_leaves_unsaid() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.forum", space, schema = "tests/core/schemas/spaces/forum.json")]
    struct Silent;

    #[derive(Lexicon)]
    #[lexicon(id = "com.example.forum", space, schema = "tests/core/schemas/spaces/forum.json")]
    #[lexicon(key = "any", title = "Forum", title_lang("fr" = "Salon"), collections(Post, Thread))]
    struct Outspoken;

    fn lists<S: Lists<R>, R>() {}
    lists::<Silent, Thread>();
    lists::<Outspoken, Post>();
    assert_eq!((Silent::KEY, Silent::COLLECTIONS), (Forum::KEY, Forum::COLLECTIONS));
}

#[test]
fn a_derived_type_may_have_either_type_for_a_files_space_ref() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.link", schema = "tests/core/schemas/spaces/link.json")]
    struct Plain {
        space: String,
        others: Option<Vec<String>>,
    }

    #[derive(Lexicon)]
    #[lexicon(id = "com.example.link", schema = "tests/core/schemas/spaces/link.json")]
    struct Typed {
        space: SpaceRef,
        others: Option<Vec<SpaceRef>>,
    }

    // A method's parameters cannot take the format from its file, which is a warning.
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.visit", query, params = Params, allow = ["unsaid-limit"])]
    #[lexicon(schema = "tests/core/schemas/spaces/visit.json")]
    struct Visit;

    #[derive(Lexicon)]
    struct Params {
        space: String,
    }

    let catalog = lexicon_types::Catalog::from_path("tests/core/schemas/spaces").unwrap();
    lexicon_testing::assert_conforms::<Plain>(&catalog);
    lexicon_testing::assert_conforms::<Typed>(&catalog);
    assert_eq!(Visit::NSID, "com.example.visit");
}

#[test]
fn a_derived_permission_set_can_grant_a_space() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.authForum", permission_set)]
    #[lexicon(permission(resource = "space", space_type = "com.example.forum", authority = "*"))]
    #[lexicon(permission(
        resource = "space",
        space_type = "com.example.forum",
        space_did = "did:web:example.com",
        skey = "general",
        action = ["read_self"],
        manage = ["update"]
    ))]
    struct AuthForum;

    let [any, one] = &AuthForum::permissions()[..] else { panic!("expected two permissions") };
    assert_eq!(any.authority.as_deref(), Some("*"));
    assert_eq!(one.authority.as_deref(), Some("did:web:example.com"));
    assert_eq!(
        (one.skey.as_deref(), &one.manage[..]),
        (Some("general"), &["update".to_owned()][..])
    );
    assert_eq!(one.unknown_keys, [""; 0]);
}
