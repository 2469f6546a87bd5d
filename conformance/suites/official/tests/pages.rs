//! Faulty pages of the kinds that real servers give, read as the official types.

use lexicon_types::Mode;
use lexicon_types::prelude::*;
use official::app::bsky::feed::{get_timeline, post::Post};
use official::com::atproto::repo::list_records;
use official::com::atproto::sync::{list_repos, subscribe_repos::Commit};

fn case(name: &str) -> Vec<u8> {
    std::fs::read(support::shared(&format!("cases/pages/{name}.json"))).unwrap()
}

/// Reads a case, which must hold one fault, under `path`.
fn read<T: Codec>(name: &str, path: &str) -> T {
    let page = T::from_json_with(case(name), Mode::Tolerant).unwrap();
    let [fault] = &page.violations()[..] else { panic!("{name}: {:?}", page.violations()) };
    assert!(fault.path().to_string().starts_with(path), "{name}: {fault}");
    assert_eq!(T::from_json_lenient(case(name)).err().as_ref(), Some(fault));
    assert_eq!(page.to_cbor().as_ref(), Err(fault));
    page
}

#[test]
fn a_bad_record_stays_in_its_page() {
    for name in ["list-bigint", "list-float", "list-link-extra"] {
        let page: list_records::Output = read(name, "/records/1/value");
        let readable: Vec<_> =
            page.records.iter().map(|r| Data::from_data(&r.value).is_ok()).collect();
        assert_eq!((page.cursor.as_deref(), &readable[..]), (Some("c"), &[true, false][..]));
    }
    for name in ["timeline-float", "timeline-surrogate"] {
        let page: get_timeline::Output = read(name, "/feed/1/post/record");
        let readable: Vec<_> =
            page.feed.iter().map(|i| Post::from_data(&i.post.record).is_ok()).collect();
        assert_eq!(readable, [true, false]);
    }
}

#[test]
fn a_bad_part_of_a_view_is_set_aside() {
    let page: get_timeline::Output = read("timeline-empty-avatar", "/feed/1/post/author/avatar");
    assert_eq!((page.feed.len(), &page.feed[1].post.author.avatar), (2, &None));
    assert_eq!(read::<get_timeline::Output>("timeline-cursor-null", "/cursor").cursor, None);
    let page: list_repos::Output = read("repos-empty-head", "/repos/1");
    assert_eq!((page.repos.len(), page.cursor.is_some()), (1, true));
    assert_eq!(read::<Commit>("commit-blobs-null", "/blobs").blobs, []);
}

#[test]
fn a_like_with_an_empty_cid_is_read_under_lax() {
    lexicon!(concat!(env!("LEXICON_CORPUS"), "/official/app/bsky/feed/like.json"), lax = ["cid"]);
    let like = Like::from_json_lenient(case("like-empty-cid")).unwrap();
    assert_eq!(like.validate().unwrap_err().path(), "/subject/cid");
}
