//! The post and the like, written with the derive: once with only attributes, and once with `schema`.
//!
//! Both have the fields and the boxes that `lexicon!` generates, and the same limits.

macro_rules! records {
    (post: $($post_schema:meta)?; like: $($like_schema:meta)?;) => {
        use lexicon_types::prelude::*;

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.feed.like", record, key = "tid")]
        $(#[$like_schema])?
        pub struct Like {
            subject: StrongRef,
            created_at: Datetime,
            via: Option<StrongRef>,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.feed.post", record, key = "tid")]
        $(#[$post_schema])?
        pub struct Post {
            #[lexicon(max_length = 3000, max_graphemes = 300)]
            text: String,
            entities: Option<Vec<Entity>>,
            facets: Option<Vec<Facet>>,
            reply: Option<ReplyRef>,
            embed: Option<Embed>,
            #[lexicon(max_length = 3)]
            langs: Option<Vec<Language>>,
            labels: Option<Labels>,
            #[lexicon(max_length = 8, items(max_length = 640, max_graphemes = 64))]
            tags: Option<Vec<String>>,
            created_at: Datetime,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.feed.post#replyRef")]
        struct ReplyRef {
            root: StrongRef,
            parent: StrongRef,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.feed.post#entity")]
        struct Entity {
            index: TextSlice,
            r#type: String,
            value: String,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.feed.post#textSlice")]
        struct TextSlice {
            #[lexicon(minimum = 0)]
            start: i64,
            #[lexicon(minimum = 0)]
            end: i64,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.richtext.facet")]
        struct Facet {
            index: ByteSlice,
            features: Vec<Feature>,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.richtext.facet#byteSlice")]
        struct ByteSlice {
            #[lexicon(minimum = 0)]
            byte_start: i64,
            #[lexicon(minimum = 0)]
            byte_end: i64,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        enum Feature {
            Mention(Mention),
            Link(Link),
            Tag(Tag),
            #[lexicon(other)]
            Unknown(Object),
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.richtext.facet#mention")]
        struct Mention {
            did: Did,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.richtext.facet#link")]
        struct Link {
            uri: Uri,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.richtext.facet#tag")]
        struct Tag {
            #[lexicon(max_length = 640, max_graphemes = 64)]
            tag: String,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        enum Embed {
            Images(Images),
            Video(Box<Video>),
            Gallery(Gallery),
            External(Box<External>),
            Quote(Box<Quote>),
            QuoteWithMedia(Box<QuoteWithMedia>),
            #[lexicon(other)]
            Unknown(Object),
        }

        #[derive(Lexicon)]
        enum Media {
            Images(Images),
            Video(Box<Video>),
            Gallery(Gallery),
            External(Box<External>),
            #[lexicon(other)]
            Unknown(Object),
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.images")]
        struct Images {
            #[lexicon(max_length = 4)]
            images: Vec<Image>,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.images#image")]
        struct Image {
            #[lexicon(accept = ["image/*"], max_size = 2_000_000)]
            image: Blob,
            alt: String,
            aspect_ratio: Option<AspectRatio>,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.defs#aspectRatio")]
        struct AspectRatio {
            #[lexicon(minimum = 1)]
            width: i64,
            #[lexicon(minimum = 1)]
            height: i64,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.video")]
        struct Video {
            #[lexicon(accept = ["video/mp4"], max_size = 300_000_000)]
            video: Blob,
            #[lexicon(max_length = 20)]
            captions: Option<Vec<Caption>>,
            alt: Option<String>,
            aspect_ratio: Option<AspectRatio>,
            presentation: Option<String>,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.video#caption")]
        struct Caption {
            lang: Language,
            #[lexicon(accept = ["text/vtt"], max_size = 20_000)]
            file: Blob,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.gallery")]
        struct Gallery {
            #[lexicon(max_length = 20)]
            items: Vec<GalleryItem>,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        enum GalleryItem {
            GalleryImage(Box<GalleryImage>),
            #[lexicon(other)]
            Unknown(Object),
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.gallery#image")]
        struct GalleryImage {
            #[lexicon(accept = ["image/*"], max_size = 2_000_000)]
            image: Blob,
            alt: String,
            aspect_ratio: AspectRatio,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.external")]
        struct External {
            external: Card,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.external#external")]
        struct Card {
            uri: Uri,
            title: String,
            description: String,
            #[lexicon(accept = ["image/*"], max_size = 1_000_000)]
            thumb: Option<Blob>,
            associated_refs: Option<Vec<StrongRef>>,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.record")]
        struct Quote {
            record: StrongRef,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "app.bsky.embed.recordWithMedia")]
        struct QuoteWithMedia {
            record: Quote,
            media: Media,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        enum Labels {
            SelfLabels(SelfLabels),
            #[lexicon(other)]
            Unknown(Object),
        }

        #[derive(Lexicon)]
        #[lexicon(id = "com.atproto.label.defs#selfLabels")]
        struct SelfLabels {
            #[lexicon(max_length = 10)]
            values: Vec<SelfLabel>,
            #[lexicon(extra)]
            extra: Extra,
        }

        #[derive(Lexicon)]
        #[lexicon(id = "com.atproto.label.defs#selfLabel")]
        struct SelfLabel {
            #[lexicon(max_length = 128)]
            val: String,
            #[lexicon(extra)]
            extra: Extra,
        }
    };
}

pub mod with_attributes {
    records! {
        post: ;
        like: ;
    }
}

/// Only the two records name their files, so the types inside them inherit their limits.
pub mod with_schema {
    records! {
        post: lexicon(schema = concat!(env!("LEXICON_CORPUS"), "/official/app/bsky/feed/post.json"));
        like: lexicon(schema = concat!(env!("LEXICON_CORPUS"), "/official/app/bsky/feed/like.json"));
    }
}
