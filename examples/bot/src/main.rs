//! A bot that replies to a post, with a mention, a link and an image.

use std::{env, fs};

use lexicon_types::prelude::*;
use lexicon_xrpc::client::Client;
use lexicon_xrpc::resolve::Resolver;

use crate::app::bsky::embed::images::{Image, Images};
use crate::app::bsky::feed::post::{Post, ReplyRef};
use crate::app::bsky::richtext::facet::{ByteSlice, Facet, FacetFeaturesItem, Link, Mention};

lexicon!("../../lexicons", include = ["app.bsky.feed.post"]);

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Adds text that is a mention or a link. A facet counts bytes, as `len` does.
fn push_facet(post: &mut Post, text: &str, feature: impl Into<FacetFeaturesItem>) {
    let start = post.text.len() as i64;
    post.text.push_str(text);
    let index = ByteSlice::new(start, post.text.len() as i64);
    post.facets.get_or_insert_default().push(Facet::new(index, vec![feature.into()]));
}

/// A reply names the post that it answers, and the first post of the thread.
async fn reply_to(resolver: &Resolver, uri: &AtUri) -> Result<ReplyRef> {
    let stored = resolver.get::<Post>(uri).await?;
    let parent = StrongRef::from(&stored);
    let root = stored.record.reply.map_or(parent.clone(), |reply| reply.root);
    Ok(ReplyRef::new(root, parent))
}

#[tokio::main]
async fn main() -> Result {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [parent, handle, link, png, alt] = &arguments[..] else {
        return Err("usage: POST_URI HANDLE LINK IMAGE.png ALT_TEXT".into());
    };
    let resolver = resolver()?;
    let client = Client::new(&setting("PDS")?)?;
    let client = client.login(setting("ATP_USERNAME")?, setting("ATP_PASSWORD")?).await?;
    let repo = client.repo(client.did().ok_or("not logged in")?);

    let mut post = Post::new("👋 ", Datetime::now());
    let mentioned = resolver.resolve_handle(&handle.parse()?).await?;
    push_facet(&mut post, &format!("@{handle}"), Mention::new(mentioned));
    post.text.push_str(", have a look at ");
    push_facet(&mut post, link, Link::new(link.parse()?));
    post.reply = Some(reply_to(&resolver, &parent.parse()?).await?);

    let blob = repo.upload_blob("image/png", fs::read(png)?).await?;
    post.embed = Some(Images::new(vec![Image::new(blob, alt)]).into());

    println!("{}", repo.create(&post).await?.uri);
    Ok(())
}

fn setting(name: &str) -> Result<String> {
    Ok(env::var(name).map_err(|_| format!("set {name}"))?)
}

/// The public network's resolver, or with `TEST_PLC` and `TEST_DNS`, that of a local one.
fn resolver() -> Result<Resolver> {
    let mut builder = Resolver::builder();
    if let Ok(plc) = env::var("TEST_PLC") {
        builder = builder.plc_directory(plc).dns_server(setting("TEST_DNS")?.parse()?);
        builder = builder.allow_private(true);
    }
    Ok(builder.build()?)
}
