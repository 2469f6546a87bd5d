//! Correct types that `schema = "…"` must accept. `ui-tests` has those that it must refuse.

#![deny(warnings)]

use lexicon_types::prelude::*;
use lexicon_types::{Catalog, ErrorKind as Kind, Mode};
use serde::{Deserialize, Serialize};

use crate::fault;

macro_rules! codes {
    ($($code:ident)*) => { #[derive(Debug, PartialEq, Lexicon)] enum Code { $($code),* } };
}

codes! {
    Aaa Aab Aac Aad Aae Aba Abb Abc Abd Abe Aca Acb Acc Acd Ace Ada Adb Adc Add Ade Aea Aeb Aec Aed Aee
    Afa Afb Afc Afd Afe Aga Agb Agc Agd Age Aha Ahb Ahc Ahd Ahe Aia Aib Aic Aid Aie Aja Ajb Ajc Ajd Aje
    Baa Bab Bac Bad Bae Bba Bbb Bbc Bbd Bbe Bca Bcb Bcc Bcd Bce Bda Bdb Bdc Bdd Bde Bea Beb Bec Bed Bee
    Bfa Bfb Bfc Bfd Bfe Bga Bgb Bgc Bgd Bge Bha Bhb Bhc Bhd Bhe Bia Bib Bic Bid Bie Bja Bjb Bjc Bjd Bje
    Caa Cab Cac Cad Cae Cba Cbb Cbc Cbd Cbe Cca Ccb Ccc Ccd Cce Cda Cdb Cdc Cdd Cde Cea Ceb Cec Ced Cee
    Cfa Cfb Cfc Cfd Cfe Cga Cgb Cgc Cgd Cge Cha Chb Chc Chd Che Cia Cib Cic Cid Cie Cja Cjb Cjc Cjd Cje
    Daa Dab Dac Dad Dae Dba Dbb Dbc Dbd Dbe Dca Dcb Dcc Dcd Dce Dda Ddb Ddc Ddd Dde Dea Deb Dec Ded Dee
    Dfa Dfb Dfc Dfd Dfe Dga Dgb Dgc Dgd Dge Dha Dhb Dhc Dhd Dhe Dia Dib Dic Did Die Dja Djb Djc Djd Dje
    Eaa Eab Eac Ead Eae Eba Ebb Ebc Ebd Ebe Eca Ecb Ecc Ecd Ece Eda Edb Edc Edd Ede Eea Eeb Eec Eed Eee
    Efa Efb Efc Efd Efe Ega Egb Egc Egd Ege Eha Ehb Ehc Ehd Ehe Eia Eib Eic Eid Eie Eja Ejb Ejc Ejd Eje
    Faa Fab Fac Fad Fae Fba Fbb Fbc Fbd Fbe Fca Fcb Fcc Fcd Fce Fda Fdb Fdc Fdd Fde Fea Feb Fec Fed Fee
    Ffa Ffb Ffc Ffd Ffe Fga Fgb Fgc Fgd Fge Fha Fhb Fhc Fhd Fhe Fia Fib Fic Fid Fie Fja Fjb Fjc Fjd Fje
    Gaa Gab Gac Gad Gae Gba Gbb Gbc Gbd Gbe Gca Gcb Gcc Gcd Gce Gda Gdb Gdc Gdd Gde Gea Geb Gec Ged Gee
    Gfa Gfb Gfc Gfd Gfe Gga Ggb Ggc Ggd Gge Gha Ghb Ghc Ghd Ghe Gia Gib Gic Gid Gie Gja Gjb Gjc Gjd Gje
    Haa Hab Hac Had Hae Hba Hbb Hbc Hbd Hbe Hca Hcb Hcc Hcd Hce Hda Hdb Hdc Hdd Hde Hea Heb Hec Hed Hee
    Hfa Hfb Hfc Hfd Hfe Hga Hgb Hgc Hgd Hge Hha Hhb Hhc Hhd Hhe Hia Hib Hic Hid Hie Hja Hjb Hjc Hjd Hje
    Iaa Iab Iac Iad Iae Iba Ibb Ibc Ibd Ibe Ica Icb Icc Icd Ice Ida Idb Idc Idd Ide Iea Ieb Iec Ied Iee
    Ifa Ifb Ifc Ifd Ife Iga Igb Igc Igd Ige Iha Ihb Ihc Ihd Ihe Iia Iib Iic Iid Iie Ija Ijb Ijc Ijd Ije
    Jaa Jab Jac Jad Jae Jba Jbb Jbc Jbd Jbe Jca Jcb Jcc Jcd Jce Jda Jdb Jdc Jdd Jde Jea Jeb Jec Jed Jee
    Jfa Jfb Jfc Jfd Jfe Jga Jgb Jgc Jgd Jge Jha Jhb Jhc Jhd Jhe Jia Jib Jic Jid Jie Jja Jjb Jjc Jjd Jje
}

#[test]
fn an_enum_of_five_hundred_values_is_compared() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.example.codes", schema = "tests/core/schemas/codes.json")]
    struct Codes {
        code: Code,
    }
    assert_eq!(Codes::from_json(r#"{"code":"jje"}"#).unwrap().code, Code::Jje);
}

#[test]
fn kinds_that_all_hold_each_other_are_not_too_deep() {
    macro_rules! blocks {
        ($($name:ident $id:literal)*) => {
            #[derive(Lexicon)]
            enum Block { $($name($name)),* }
            $(#[derive(Lexicon)] #[lexicon(id = $id)] struct $name { children: Vec<Block> })*
        };
    }
    blocks! {
        Quote "com.ex.doc#quote" List "com.ex.doc#list" Item "com.ex.doc#item"
        Table "com.ex.doc#table" Row "com.ex.doc#row" Cell "com.ex.doc#cell"
    }
    #[derive(Lexicon)]
    #[lexicon(id = "com.ex.doc", schema = "tests/core/schemas/blocks.json")]
    struct Doc {
        children: Vec<Block>,
    }
    let doc = Doc { children: vec![Block::Row(Row { children: vec![] })] };
    assert_eq!(
        doc.to_json().unwrap(),
        r#"{"children":[{"$type":"com.ex.doc#row","children":[]}]}"#
    );
}

#[test]
fn what_lexicon_accepts_is_accepted() {
    macro_rules! bent {
        ($($item:item)*) => {$(
            #[derive(Lexicon)]
            #[lexicon(schema = "tests/core/schemas/bends.json", allow = ["misplaced-type", "ref-target"])]
            $item
        )*};
    }
    lexicon!("tests/core/schemas/bends.json" as bends, allow = ["misplaced-type", "ref-target"]);
    #[derive(Lexicon)]
    struct Nothing {}
    #[derive(Lexicon)]
    enum Union {
        A(bends::A),
        #[lexicon(other)]
        Other(Object),
    }
    bent! {
        #[lexicon(id = "com.ex.ok", query, params = Nothing)] struct WithParams;
        #[lexicon(id = "com.ex.ok", query)] struct Without;
        #[lexicon(id = "com.ex.ok#h")] struct Derived { u: Option<Union> }
        #[lexicon(id = "com.ex.ok#h")] struct Generated { u: Option<bends::U> }
        #[lexicon(id = "com.ex.ok#g")] struct Token { t: Option<String> }
    }
    let json = r#"{"u":{"$type":"com.ex.ok#a"}}"#;
    assert_eq!(
        Derived::from_json(json).unwrap().to_json(),
        Generated::from_json(json).unwrap().to_json()
    );
    assert_eq!(WithParams::document(), Without::document());
    assert!(Token::from_json(r#"{"t":"com.ex.ok#t"}"#).is_ok());
    assert_eq!(fault(Token::from_json(r#"{"t":"other"}"#)), (Kind::Const, "/t".into()));
}

#[test]
fn strict_mode_takes_a_declared_field_that_a_nested_extra_keeps() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.ex.n#author")]
    struct Author {
        #[lexicon(extra)]
        extra: Extra,
    }
    #[derive(Lexicon)]
    #[lexicon(id = "com.ex.n", schema = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/core/schemas/", "nested.json"))]
    struct Outer {
        by: Option<Author>,
        note: Option<String>,
    }
    assert!(Outer::from_json_with(r#"{"by":{"bio":"x"}}"#, Mode::Strict).is_ok());
    let undeclared = Outer::from_json_with(r#"{"by":{"age":1}}"#, Mode::Strict);
    assert_eq!(fault(undeclared), (Kind::UnknownField, "/by/age".into()));
}

#[test]
fn lexicon_takes_paths_that_are_put_together() {
    lexicon!(
        concat!(env!("CARGO_MANIFEST_DIR"), "/lexicons/com.example.review.json"),
        search = [concat!("lexi", "cons")]
    );
    assert_eq!(Review::NSID, "com.example.review");
}

#[test]
fn a_document_has_the_defs_that_it_reaches_through_another() {
    #[derive(Lexicon)]
    #[lexicon(id = "com.ex.a")]
    struct A {
        b: B,
    }
    #[derive(Lexicon)]
    #[lexicon(id = "com.ex.b")]
    struct B {
        leaves: Vec<Leaf>,
        again: Option<Box<Self>>,
    }
    #[derive(Lexicon)]
    #[lexicon(id = "com.ex.a#leaf")]
    struct Leaf {}
    assert!(A::document().def("leaf").is_some());
    assert!(
        Catalog::from_texts(
            [A::document(), B::document()].map(|d| serde_json::to_string(&d).unwrap())
        )
        .is_ok()
    );
}

#[test]
fn a_default_of_a_fields_type_is_sent() {
    #[derive(Lexicon)]
    #[lexicon(default = "new")]
    enum Sort {
        New,
        Top,
    }
    #[derive(Lexicon)]
    struct Limit(#[lexicon(default = 50)] u8);
    #[derive(Lexicon)]
    struct Params {
        sort: Option<Sort>,
        limit: Option<Limit>,
    }
    assert_eq!(
        Params { sort: None, limit: None }.to_query_with_defaults().unwrap(),
        "sort=new&limit=50"
    );
    assert_eq!(Params { sort: Some(Sort::Top), limit: None }.to_query().unwrap(), "sort=top");
}

#[test]
fn a_manual_union_writes_its_tag_once() {
    #[derive(Serialize, Lexicon)]
    #[lexicon(serde = manual)]
    #[serde(tag = "$type")]
    enum Union {
        #[serde(rename = "com.atproto.repo.strongRef")]
        Ref(StrongRef),
    }
    let mut tagged = crate::strong_ref();
    tagged.extra.insert("$type", "com.atproto.repo.strongRef");
    assert_eq!(serde_json::to_string(&tagged).unwrap(), tagged.to_json().unwrap());
    let union = Union::Ref(tagged);
    assert_eq!(serde_json::to_string(&union).unwrap(), union.to_json().unwrap());
}

#[test]
fn a_serde_default_that_is_the_schemas_is_accepted() {
    #[derive(Serialize, Deserialize, Lexicon)]
    #[lexicon(serde = manual, allow = ["serde-form"])]
    struct Settings {
        #[serde(default)]
        #[lexicon(default = false)]
        hidden: bool,
        #[serde(default = "yes")]
        #[lexicon(default = true)]
        public: bool,
    }
    fn yes() -> bool {
        true
    }
    assert_eq!(
        Settings::from_json("{}").unwrap().to_json().unwrap(),
        r#"{"hidden":false,"public":true}"#
    );
}
