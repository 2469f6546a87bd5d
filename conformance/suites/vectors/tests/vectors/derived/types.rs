// Included twice, so that each type is tried both as the source of its schema and against the
// file. `checked!` adds `schema = "…"` in one copy and nothing in the other.

use lexicon_types::prelude::*;

use crate::catalog::app::bsky::actor::defs::Preferences;
use crate::post::app::bsky::richtext::facet::Facet;

checked! { "/official/app/bsky/feed/post.json",
    #[lexicon(id = "app.bsky.feed.post", record, key = "tid")]
    pub struct Post {
        #[lexicon(max_length = 3000, max_graphemes = 300)]
        text: String,
        entities: Option<Vec<Entity>>,
        facets: Option<Vec<Facet>>,
        reply: Option<ReplyRef>,
        embed: Option<crate::post::PostEmbed>,
        #[lexicon(max_length = 3)]
        langs: Option<Vec<Language>>,
        labels: Option<Labels>,
        #[lexicon(max_length = 8, items(max_length = 640, max_graphemes = 64))]
        tags: Option<Vec<String>>,
        created_at: Datetime,
        #[lexicon(extra)]
        extra: Extra,
    }
}

#[derive(Lexicon)]
#[lexicon(id = "app.bsky.feed.post#replyRef")]
struct ReplyRef {
    root: StrongRef,
    parent: StrongRef,
}

#[derive(Lexicon)]
#[lexicon(id = "app.bsky.feed.post#entity")]
struct Entity {
    index: TextSlice,
    r#type: String,
    value: String,
}

#[derive(Lexicon)]
#[lexicon(id = "app.bsky.feed.post#textSlice")]
struct TextSlice {
    start: u64,
    end: u64,
}

#[derive(Lexicon)]
enum Labels {
    Own(crate::post::com::atproto::label::defs::SelfLabels),
    #[lexicon(other)]
    Other(Object),
}

checked! { "/interop/lexicon/catalog/record.json",
    #[lexicon(id = "example.lexicon.record", record, key = "literal:demo", defs(DemoToken))]
    pub struct Demo {
        boolean: Option<bool>,
        integer: i64,
        string: Option<String>,
        nullable_string: Nullable<String>,
        bytes: Option<Bytes>,
        #[lexicon(rename = "cid-link")]
        cid_link: Option<CidLink>,
        blob: Option<Blob>,
        unknown: Option<Object>,
        array: Option<Vec<i64>>,
        object: Option<Pair>,
        r#ref: Option<DemoObject>,
        union: Option<Open>,
        formats: Option<Box<Formats>>,
        #[lexicon(const = 42)]
        const_integer: Option<i64>,
        #[lexicon(default = 42)]
        default_integer: Option<i64>,
        enum_integer: Option<Square>,
        #[lexicon(minimum = 10, maximum = 20)]
        range_integer: Option<i64>,
        #[lexicon(min_length = 10, max_length = 20)]
        len_string: Option<String>,
        #[lexicon(min_graphemes = 10, max_graphemes = 20)]
        grapheme_string: Option<String>,
        enum_string: Option<Thing>,
        known_string: Option<Color>,
        #[lexicon(min_length = 10, max_length = 20)]
        size_bytes: Option<Bytes>,
        #[lexicon(min_length = 2, max_length = 5)]
        len_array: Option<Vec<i64>>,
        #[lexicon(max_size = 20)]
        size_blob: Option<Blob>,
        #[lexicon(accept = ["image/*"])]
        accept_blob: Option<Blob>,
        closed_union: Option<Closed>,
        #[lexicon(extra)]
        extra: Extra,
    }
}

#[derive(Lexicon)]
struct Pair {
    a: Option<i64>,
    b: Option<i64>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
#[lexicon(id = "example.lexicon.record#demoToken", token)]
struct DemoToken;

#[derive(Lexicon)]
#[lexicon(id = "example.lexicon.record#demoObject")]
struct DemoObject {
    a: Option<i64>,
    b: Option<i64>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
#[lexicon(id = "example.lexicon.record#demoObjectTwo")]
struct DemoObjectTwo {
    c: Option<i64>,
    d: Option<i64>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
#[lexicon(id = "example.lexicon.record#stringFormats")]
struct Formats {
    did: Option<Did>,
    handle: Option<Handle>,
    atidentifier: Option<AtIdentifier>,
    nsid: Option<Nsid>,
    aturi: Option<AtUri>,
    cid: Option<Cid>,
    datetime: Option<Datetime>,
    language: Option<Language>,
    uri: Option<Uri>,
    tid: Option<Tid>,
    recordkey: Option<RecordKey>,
    #[lexicon(extra)]
    extra: Extra,
}

#[derive(Lexicon)]
enum Open {
    One(DemoObject),
    Two(Box<DemoObjectTwo>),
    #[lexicon(other)]
    Other(Object),
}

#[derive(Lexicon)]
enum Closed {
    One(DemoObject),
}

#[derive(Lexicon)]
enum Square {
    Two = 4,
    Three = 9,
    Four = 16,
    Five = 25,
}

#[derive(Lexicon)]
enum Thing {
    Fish,
    Tree,
    Rock,
}

#[derive(Lexicon)]
enum Color {
    Blue,
    Green,
    Red,
    #[lexicon(other)]
    Other(String),
}

checked! { "/interop/lexicon/catalog/query.json",
    #[lexicon(id = "example.lexicon.query", query, params = QueryParams, output = Pair, errors = DemoErrors)]
    struct Query;
}

#[derive(Lexicon)]
struct QueryParams {
    boolean: Option<bool>,
    integer: Option<i64>,
    string_field: String,
    handle: Option<Handle>,
    array: Option<Vec<i64>>,
}

#[derive(Lexicon)]
enum DemoErrors {
    DemoError,
    AnotherDemoError,
}

checked! { "/interop/lexicon/catalog/procedure.json",
    #[lexicon(id = "example.lexicon.procedure", procedure, params = Options, input = Settings, output = Outcome)]
    struct Procedure;
}

#[derive(Lexicon)]
struct Options {
    boolean: Option<bool>,
    integer: Option<i64>,
    string_field: Option<String>,
}

#[derive(Lexicon)]
struct Settings {
    preferences: Preferences,
}

#[derive(Lexicon)]
struct Outcome {
    blob: Option<Blob>,
    unknown: Option<Object>,
    array: Option<Vec<i64>>,
    object: Option<Pair>,
}

checked! { "/interop/lexicon/catalog/subscription.json",
    #[lexicon(id = "example.lexicon.subscription", subscription, params = Cursor, message = Event, errors = StreamErrors)]
    struct Stream;
}

#[derive(Lexicon)]
struct Cursor {
    cursor: Option<i64>,
}

#[derive(Lexicon)]
enum StreamErrors {
    FutureCursor,
}

#[derive(Lexicon)]
enum Event {
    Yo(Yo),
    Info(Info),
    #[lexicon(other)]
    Other(Object),
}

#[derive(Lexicon)]
#[lexicon(id = "example.lexicon.subscription#yo")]
struct Yo {
    seq: i64,
    yo: bool,
}

#[derive(Lexicon)]
#[lexicon(id = "example.lexicon.subscription#info")]
struct Info {
    #[lexicon(known_values = ["OutdatedCursor"])]
    name: String,
    message: Option<String>,
}

checked! { "/interop/lexicon/catalog/permission-set.json",
    #[lexicon(
        id = "example.lexicon.permissionset",
        permission_set,
        title = "Example for Moderation",
        title_lang("fr" = "Example for Modération"),
        detail = "Create moderation reports",
        detail_lang("fr-FR" = "Créer des rapports de modération"),
        permission(resource = "repo", collection = ["com.example.calendar.event", "com.example.calendar.rsvp"], action = ["delete", "create"]),
        permission(resource = "repo", collection = ["com.example.calendar.event", "app.bsky.feed.post"], action = ["create", "update", "delete"]),
        permission(resource = "repo", collection = ["com.example.calendar.eventV2"], action = ["create"]),
        permission(resource = "rpc", lxm = ["com.example.calendar.listEvents"], aud = "*"),
        permission(resource = "rpc", lxm = ["*"], inherit_aud),
        permission(resource = "rpc", lxm = ["com.example.calendar.listEvents"], inherit_aud),
    )]
    struct Permissions;
}

checked! { "/official/com/atproto/sync/listBlobs.json",
    #[lexicon(id = "com.atproto.sync.listBlobs", query, params = BlobsParams, output = BlobsPage, errors = RepoErrors)]
    struct ListBlobs;
}

#[derive(Lexicon)]
struct BlobsParams {
    did: Did,
    since: Option<Tid>,
    #[lexicon(minimum = 1, maximum = 1000, default = 500)]
    limit: Option<u16>,
    cursor: Option<String>,
}

#[derive(Lexicon)]
struct BlobsPage {
    cursor: Option<String>,
    cids: Vec<Cid>,
}

#[derive(Lexicon)]
#[expect(clippy::enum_variant_names, reason = "the schema's names")]
enum RepoErrors {
    RepoNotFound,
    RepoTakendown,
    RepoSuspended,
    RepoDeactivated,
}

checked! { "/official/com/atproto/repo/uploadBlob.json",
    #[lexicon(id = "com.atproto.repo.uploadBlob", procedure, input_encoding = "*/*", output = Uploaded)]
    struct UploadBlob;
}

#[derive(Lexicon)]
struct Uploaded {
    blob: Blob,
}

checked! { "/official/com/atproto/label/subscribeLabels.json",
    #[lexicon(id = "com.atproto.label.subscribeLabels", subscription, params = Cursor, message = LabelEvent, errors = StreamErrors)]
    struct SubscribeLabels;
}

#[derive(Lexicon)]
enum LabelEvent {
    Labels(LabelBatch),
    Info(LabelInfo),
    #[lexicon(other)]
    Other(Object),
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.label.subscribeLabels#labels")]
struct LabelBatch {
    seq: i64,
    labels: Vec<super::labels::Label>,
}

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.label.subscribeLabels#info")]
struct LabelInfo {
    #[lexicon(known_values = ["OutdatedCursor"])]
    name: String,
    message: Option<String>,
}

/// Each document, with the corpus file that it should equal.
pub fn documents() -> Vec<(lexicon_types::Document, &'static str)> {
    vec![
        (Post::document(), "official/app/bsky/feed/post.json"),
        (Demo::document(), "interop/lexicon/catalog/record.json"),
        (Query::document(), "interop/lexicon/catalog/query.json"),
        (Procedure::document(), "interop/lexicon/catalog/procedure.json"),
        (Stream::document(), "interop/lexicon/catalog/subscription.json"),
        (Permissions::document(), "interop/lexicon/catalog/permission-set.json"),
        (ListBlobs::document(), "official/com/atproto/sync/listBlobs.json"),
        (UploadBlob::document(), "official/com/atproto/repo/uploadBlob.json"),
        (SubscribeLabels::document(), "official/com/atproto/label/subscribeLabels.json"),
    ]
}
