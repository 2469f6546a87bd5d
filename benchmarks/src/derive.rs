//! Reading a derived record, beside the same record from `lexicon!`.

use lexicon_types::prelude::*;

use crate::app::bsky::feed::{like::Like, post::Post};
use crate::derived::{with_attributes, with_schema};
use crate::inputs::{self, Records};
use crate::timing::{Race, header, row};

fn add<'a, T: Codec>(race: &mut Race<'a>, name: &str, records: &'a Records) {
    race.add(&format!("{name} JSON"), &records.json, T::from_json);
    race.add(&format!("{name} CBOR"), &records.cbor, T::from_cbor);
}

fn compare<Generated: Codec, Attributes: Codec, Schema: Codec>(name: &str, records: &Records) {
    for cbor in &records.cbor {
        assert_eq!(&Attributes::from_cbor(cbor).unwrap().to_cbor().unwrap(), cbor);
        assert_eq!(&Schema::from_cbor(cbor).unwrap().to_cbor().unwrap(), cbor);
    }
    let mut race = Race::default();
    add::<Generated>(&mut race, "generated", records);
    add::<Attributes>(&mut race, "attributes", records);
    add::<Schema>(&mut race, "`schema`", records);
    let ns = race.run();
    for limits in ["attributes", "`schema`"] {
        for encoding in ["JSON", "CBOR"] {
            let title = format!("{name} with {limits}, from {encoding}");
            let generated = ns[&format!("generated {encoding}")];
            row(&title, ns[&format!("{limits} {encoding}")], generated, Some(1.1));
        }
    }
}

pub fn report() {
    header("Nanoseconds", "Derived", "`lexicon!`");
    compare::<Like, with_attributes::Like, with_schema::Like>("A like", &inputs::likes());
    compare::<Post, with_attributes::Post, with_schema::Post>("A post", &inputs::posts());
}
