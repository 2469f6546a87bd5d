//! Schemas that are loosely written, or very large.

use lexicon_types::Catalog;
use lexicon_types::schema::evolution::compare;
use lexicon_types::schema::model::SchemaKind;
use lexicon_types::schema::{Code, Loader, SchemaSet};

fn load(text: &str) -> SchemaSet {
    Loader::new().text("a.json", text).load()
}

fn document(defs: &str) -> String {
    format!(
        r#"{{"lexicon":1,"id":"com.example.a","defs":{{{defs}"end":{{"type":"object","properties":{{}}}}}}}}"#
    )
}

#[test]
fn a_lone_item_or_a_misspelt_integer_loads_with_a_warning_and_its_meaning() {
    let lists = [
        (r#"{"type":"object","required":@,"properties":{"a":{"type":"string"}}}"#, r#""a""#),
        (r#"{"type":"object","nullable":@,"properties":{"a":{"type":"string"}}}"#, r#""a""#),
        (r#"{"type":"string","enum":@}"#, r#""a""#),
        (r#"{"type":"integer","enum":@}"#, "1"),
        (r#"{"type":"string","knownValues":@}"#, r#""a""#),
        (r#"{"type":"blob","accept":@}"#, r#""image/*""#),
        (r#"{"type":"array","items":{"type":"union","closed":true,"refs":@}}"#, r##""#end""##),
        (
            r#"{"type":"permission-set","permissions":[{"type":"permission","resource":"repo","collection":@}]}"#,
            r#""a.b.c""#,
        ),
        (
            r#"{"type":"permission-set","permissions":[{"type":"permission","resource":"repo","collection":["a.b.c"],"action":@}]}"#,
            r#""create""#,
        ),
        (
            r#"{"type":"permission-set","permissions":[{"type":"permission","resource":"rpc","aud":"*","lxm":@}]}"#,
            r#""a.b.c""#,
        ),
    ];
    let mut cases: Vec<_> = lists
        .iter()
        .map(|(def, item)| (def.to_string(), item.to_string(), format!("[{item}]")))
        .collect();
    cases.push((
        r#"{"type":"query","errors":@}"#.into(),
        r#""Gone""#.into(),
        r#"[{"name":"Gone"}]"#.into(),
    ));
    let integers = [
        ("string", &["minLength", "maxLength", "minGraphemes", "maxGraphemes"][..]),
        ("integer", &["minimum", "maximum", "const", "default"]),
        ("bytes", &["minLength", "maxLength"]),
        ("blob", &["maxSize"]),
    ];
    let keyed = integers.iter().flat_map(|(kind, keys)| {
        keys.iter().map(move |key| format!(r#"{{"type":"{kind}","{key}":@}}"#))
    });
    let others = [
        r#"{"type":"integer","enum":[@]}"#,
        r#"{"type":"array","items":{"type":"string"},"maxLength":@}"#,
    ];
    for def in keyed.chain(others.map(String::from)) {
        cases.extend(["1.0", r#""1""#].map(|loose| (def.clone(), loose.into(), "1".into())));
    }
    for (def, loose, exact) in cases {
        let [loose, exact] = [loose, exact]
            .map(|value| load(&document(&format!(r#""main":{},"#, def.replace('@', &value)))));
        let [warning] = loose.diagnostics() else { panic!("{def}: {:?}", loose.diagnostics()) };
        assert!(!warning.is_error() && warning.help().unwrap().starts_with("write `"), "{warning}");
        assert_eq!((exact.diagnostics(), compare(&exact, &loose)), (&[][..], vec![]), "{def}");
    }
    for version in ["1.0", r#""1""#] {
        let set = load(&document("").replacen('1', version, 1));
        assert_eq!((set.has_errors(), set.diagnostics().len()), (false, 1));
    }
}

#[test]
fn what_has_no_clear_meaning_is_still_an_error() {
    for limit in ["1.5", r#""many""#, r#""-1""#, "[1]"] {
        assert!(
            load(&document(&format!(r#""main":{{"type":"string","maxLength":{limit}}},"#)))
                .has_errors()
        );
    }
}

#[test]
fn an_heir_adds_to_a_lone_item() {
    let base = r#"{"flexicon":1,"id":"com.example.base","object":{"required":"a","properties":{"a":{"type":"string"}}}}"#;
    let heir = r#"{"flexicon":1,"id":"com.example.heir","extends":"com.example.base","object":{"required":"b","properties":{"b":{"type":"string"}}}}"#;
    let catalog = Catalog::from_texts([base, heir]).unwrap();
    let missing = |json| catalog.def("com.example.heir").unwrap().validate_json(json).unwrap_err();
    assert_eq!(missing(r#"{"a":""}"#).path(), "/b");
    assert_eq!(missing(r#"{"b":""}"#).path(), "/a");
}

const MANY: usize = 10_000;

/// A document of many defs in this form, in which `@` is the next one's name.
fn chain(form: &str) -> SchemaSet {
    let name = |i| if i == MANY { "end".to_owned() } else { format!("d{i}") };
    load(&document(
        &(0..MANY)
            .map(|i| format!(r#""d{i}":{},"#, form.replace('@', &name(i + 1))))
            .collect::<String>(),
    ))
}

#[test]
fn long_chains_of_aliases_and_unions_lead_to_their_end() {
    for form in [
        r##"{"type":"ref","ref":"#@"}"##,
        r##"{"type":"union","closed":true,"refs":["#@","#end"]}"##,
    ] {
        let catalog = Catalog::try_from(chain(form)).unwrap();
        for i in 0..MANY {
            let validator = catalog.def(&format!("com.example.a#d{i}")).unwrap();
            assert_eq!(validator.validate_json(r#"{"$type":"com.example.a#end"}"#), Ok(()));
            assert!(validator.validate_json("1").is_err());
        }
    }
}

#[test]
fn many_dangling_refs_are_each_placed() {
    let set = chain(r##"{"type":"array","items":{"type":"ref","ref":"#x@"}}"##);
    let faults = set.diagnostics();
    assert_eq!(faults.iter().filter(|fault| fault.code() == Code::DanglingRef).count(), MANY);
    assert!(faults.iter().all(|fault| fault.column() == fault.offset().map(|offset| offset + 1)));
}

#[test]
fn unions_in_unions_keep_their_order_through_cycles_and_aliases() {
    let object = |name| format!(r#""{name}":{{"type":"object","properties":{{}}}},"#);
    let set = load(&document(&format!(
        r##""u":{{"type":"union","refs":["#a","#alias","#b","#loop"]}},"alias":{{"type":"ref","ref":"#v"}},
        "v":{{"type":"union","refs":["#c","#a"]}},"loop":{{"type":"union","refs":["#u","#end"]}},{}"##,
        ["a", "b", "c"].map(object).concat()
    )));
    let SchemaKind::Union(union) =
        &set.def(&"com.example.a#u".parse().unwrap()).unwrap().data().unwrap().kind
    else {
        panic!("`u` is a union")
    };
    assert_eq!(
        set.variants(union).iter().map(|id| id.name()).collect::<Vec<_>>(),
        ["a", "c", "b", "end"]
    );
}

#[test]
fn only_the_aliases_in_a_cycle_are_blamed_for_it() {
    let alias = |(name, target)| format!(r##""{name}":{{"type":"ref","ref":"#{target}"}},"##);
    let set = load(&document(&[("a", "b"), ("b", "c"), ("c", "b")].map(alias).concat()));
    let errors: Vec<_> = set
        .diagnostics()
        .iter()
        .filter(|fault| fault.is_error())
        .map(|fault| fault.pointer())
        .collect();
    assert_eq!(errors, ["/defs/b/ref", "/defs/c/ref"]);
}
