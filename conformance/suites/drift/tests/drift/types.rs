//! Derived types for some official documents, but for the ones that name the files. Each says all of
//! its limits, and none has `extra`.

#![allow(dead_code)]

use lexicon_types::prelude::*;

macro_rules! types {
    ($($item:item)*) => { $(#[derive(Lexicon)] $item)* };
}

/// Stands in for defs of other documents.
macro_rules! others {
    ($($name:ident $id:literal)*) => { types! { $(#[lexicon(id = $id)] pub struct $name {})* } };
}

others! {
    AspectRatio "app.bsky.embed.defs#aspectRatio"
    BlockedAuthor "app.bsky.feed.defs#blockedAuthor"
    CommitMeta "com.atproto.repo.defs#commitMeta"
    ExternalView "app.bsky.embed.external#view"
    GalleryView "app.bsky.embed.gallery#view"
    GeneratorView "app.bsky.feed.defs#generatorView"
    LabelerView "app.bsky.labeler.defs#labelerView"
    ListView "app.bsky.graph.defs#listView"
    MediaView "app.bsky.embed.recordWithMedia#view"
    Profile "app.bsky.actor.defs#profileViewBasic"
    StarterPack "app.bsky.graph.defs#starterPackViewBasic"
    VideoView "app.bsky.embed.video#view"
}

types! {
    #[lexicon(id = "app.bsky.embed.record#view")]
    pub struct RecordView { record: Embedded }
    pub enum Embedded {
        Record(Box<ViewRecord>), NotFound(NotFound), Blocked(Blocked), Detached(Detached),
        Generator(GeneratorView), List(ListView), Labeler(LabelerView), Pack(StarterPack),
        #[lexicon(other)] Other(Object),
    }
    #[lexicon(id = "app.bsky.embed.record#viewRecord")]
    pub struct ViewRecord {
        uri: AtUri, cid: Cid, author: Profile, value: Object, labels: Option<Vec<Label>>,
        reply_count: Option<i64>, repost_count: Option<i64>, like_count: Option<i64>,
        quote_count: Option<i64>, embeds: Option<Vec<Embed>>, indexed_at: Datetime,
    }
    pub enum Embed {
        Images(ImagesView), Video(VideoView), Gallery(GalleryView), External(ExternalView),
        Record(RecordView), Media(MediaView), #[lexicon(other)] Other(Object),
    }
    #[lexicon(id = "app.bsky.embed.record#viewNotFound")]
    pub struct NotFound { uri: AtUri, #[lexicon(const = true)] not_found: bool }
    #[lexicon(id = "app.bsky.embed.record#viewBlocked")]
    pub struct Blocked { uri: AtUri, #[lexicon(const = true)] blocked: bool, author: BlockedAuthor }
    #[lexicon(id = "app.bsky.embed.record#viewDetached")]
    pub struct Detached { uri: AtUri, #[lexicon(const = true)] detached: bool }

    #[lexicon(id = "app.bsky.embed.images#image")]
    pub struct Image {
        #[lexicon(accept = ["image/*"], max_size = 2_000_000)] image: Blob,
        alt: String, aspect_ratio: Option<AspectRatio>,
    }
    #[lexicon(id = "app.bsky.embed.images#view")]
    pub struct ImagesView { #[lexicon(max_length = 4)] images: Vec<ViewImage> }
    #[lexicon(id = "app.bsky.embed.images#viewImage")]
    pub struct ViewImage { thumb: Uri, fullsize: Uri, alt: String, aspect_ratio: Option<AspectRatio> }

    pub enum Rule {
        Mention(Mention), Follower(Follower), Following(Following), List(ListRule),
        #[lexicon(other)] Other(Object),
    }
    #[lexicon(id = "app.bsky.feed.threadgate#mentionRule")]
    pub struct Mention {}
    #[lexicon(id = "app.bsky.feed.threadgate#followerRule")]
    pub struct Follower {}
    #[lexicon(id = "app.bsky.feed.threadgate#followingRule")]
    pub struct Following {}
    #[lexicon(id = "app.bsky.feed.threadgate#listRule")]
    pub struct ListRule { list: AtUri }

    pub struct Writes { repo: AtIdentifier, validate: Option<bool>, writes: Vec<Write>, swap_commit: Option<Cid> }
    pub enum Write { Create(Create), Update(Update), Delete(Delete) }
    pub struct Written { commit: Option<CommitMeta>, results: Option<Vec<Outcome>> }
    pub enum Outcome { Create(Created), Update(Updated), Delete(Deleted) }
    pub enum WriteErrors { InvalidSwap }
    pub enum Status { Valid, Unknown, #[lexicon(other)] Other(String) }
    #[lexicon(id = "com.atproto.repo.applyWrites#create")]
    pub struct Create { collection: Nsid, #[lexicon(max_length = 512)] rkey: Option<RecordKey>, value: Object }
    #[lexicon(id = "com.atproto.repo.applyWrites#update")]
    pub struct Update { collection: Nsid, rkey: RecordKey, value: Object }
    #[lexicon(id = "com.atproto.repo.applyWrites#delete")]
    pub struct Delete { collection: Nsid, rkey: RecordKey }
    #[lexicon(id = "com.atproto.repo.applyWrites#createResult")]
    pub struct Created { uri: AtUri, cid: Cid, validation_status: Option<Status> }
    #[lexicon(id = "com.atproto.repo.applyWrites#updateResult")]
    pub struct Updated { uri: AtUri, cid: Cid, validation_status: Option<Status> }
    #[lexicon(id = "com.atproto.repo.applyWrites#deleteResult")]
    pub struct Deleted {}

    pub struct ListParams {
        repo: AtIdentifier, collection: Nsid, #[lexicon(minimum = 1, maximum = 100, default = 50)] limit: Option<u8>,
        cursor: Option<String>, reverse: Option<bool>,
    }
    pub struct Listed { cursor: Option<String>, records: Vec<ListedRecord> }
    #[lexicon(id = "com.atproto.repo.listRecords#record")]
    pub struct ListedRecord { uri: AtUri, cid: Cid, value: Object }

    #[lexicon(id = "com.atproto.label.defs#label")]
    pub struct Label {
        ver: Option<i64>, src: Did, uri: Uri, cid: Option<Cid>, #[lexicon(max_length = 128)] val: String,
        neg: Option<bool>, cts: Datetime, exp: Option<Datetime>, sig: Option<Bytes>,
    }
    #[lexicon(id = "com.atproto.label.defs#selfLabels")]
    pub struct SelfLabels { #[lexicon(max_length = 10)] values: Vec<SelfLabel> }
    #[lexicon(id = "com.atproto.label.defs#selfLabel")]
    pub struct SelfLabel { #[lexicon(max_length = 128)] val: String }
    #[lexicon(id = "com.atproto.label.defs#labelValueDefinition")]
    pub struct Definition {
        #[lexicon(max_length = 100, max_graphemes = 100)] identifier: String,
        #[lexicon(known_values = ["inform", "alert", "none"])] severity: String,
        #[lexicon(known_values = ["content", "media", "none"])] blurs: String,
        default_setting: Option<Setting>, adult_only: Option<bool>, locales: Vec<Strings>,
    }
    #[lexicon(default = "warn")]
    pub enum Setting { Ignore, Warn, Hide, #[lexicon(other)] Other(String) }
    #[lexicon(id = "com.atproto.label.defs#labelValueDefinitionStrings")]
    pub struct Strings {
        lang: Language, #[lexicon(max_graphemes = 64, max_length = 640)] name: String,
        #[lexicon(max_graphemes = 10_000, max_length = 100_000)] description: String,
    }
    #[lexicon(id = "com.atproto.label.defs#labelValue")]
    #[lexicon(known_values = ["!hide", "!warn", "!no-unauthenticated", "porn", "sexual", "nudity", "graphic-media", "bot"])]
    pub struct LabelValue(String);
}
