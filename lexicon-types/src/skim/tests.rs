use super::*;
use crate::data::Object;

fn any(random: &mut fastrand::Rng, depth: u8) -> Data {
    let text = |random: &mut fastrand::Rng| -> String {
        let signs = ['a', '"', '\\', '}', ']', '{', ',', '\n', 'é', '😀'];
        (0..random.usize(..20)).map(|_| signs[random.usize(..signs.len())]).collect()
    };
    match random.u8(..if depth == 0 { 6 } else { 8 }) {
        0 => Data::Null,
        1 => random.bool().into(),
        2 => (random.i64(..) >> random.u32(..64)).into(),
        3 => text(random).into(),
        4 => crate::data::Bytes::from(text(random).into_bytes()).into(),
        5 => CidLink::of_raw(text(random)).into(),
        6 => Data::Array((0..random.usize(..4)).map(|_| any(random, depth - 1)).collect()),
        _ => Data::Object(
            (0..random.usize(..4)).map(|_| (text(random), any(random, depth - 1))).collect(),
        ),
    }
}

#[test]
fn each_field_is_what_decoding_gives_and_a_cut_is_an_error() {
    for seed in 0..300 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let object: Object =
            ["a", "\"", "long key"].into_iter().map(|key| (key, any(random, 3))).collect();
        let pretty = serde_json::to_vec_pretty(&object).unwrap();
        let forms = [object.to_cbor().unwrap(), object.to_json().unwrap().into_bytes(), pretty];
        for (bytes, is_json) in forms.iter().zip([false, true, true]) {
            for (key, value) in object.iter() {
                let raw = Raw { bytes, is_json }.field(key).unwrap().unwrap();
                assert_eq!(&raw.read::<Data>(ReadOptions::new()).unwrap(), value, "{seed}");
                assert_eq!(raw.text().as_deref(), value.as_str(), "{seed}");
                assert_eq!(raw.integer(), value.as_i64(), "{seed}");
                assert_eq!(raw.binary().as_deref(), value.as_bytes(), "{seed}");
                assert_eq!(raw.link().as_ref(), value.as_cid_link(), "{seed}");
            }
            let bytes = &bytes[..random.usize(..bytes.len())];
            assert!(Raw { bytes, is_json }.field("a").is_err(), "{seed}");
        }
    }
}

#[test]
fn what_is_not_dag_cbor_is_stepped_over() {
    // A float, an array of indefinite length, and a string that is not UTF-8.
    let bytes = b"\xA4\x61a\xF9\x3C\x00\x61b\x9F\x01\x80\xFF\x61c\x61\xFF\x61d\x07";
    assert_eq!(Raw { bytes, is_json: false }.field("d").unwrap().unwrap().integer(), Some(7));
    assert!(Raw { bytes: &[0xBF; 100_000], is_json: false }.field("d").is_err());
}
