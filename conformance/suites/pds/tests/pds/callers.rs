//! Service tokens that the PDS signs.

use lexicon_types::prelude::*;
use lexicon_xrpc::resolve::Resolver;
use lexicon_xrpc::server::ServiceAuth;
use support::pds::{PLC, Pds};

use crate::account;

lexicon!(concat!(env!("LEXICON_CORPUS"), "/official/com/atproto/server/getServiceAuth.json"));

#[tokio::test]
async fn a_token_is_good_for_its_audience_and_its_method_once() {
    let _pds = Pds::start();
    let (client, did) = account("one.test").await;
    let resolver = Resolver::builder().plc_directory(PLC).build().unwrap();
    let auth = ServiceAuth::new(did!("did:web:example.com"), resolver);
    let auth = auth.service("waves", "WaveService").single_use();
    let method = nsid!("com.example.wave");
    let token_for = async |audience: &str, lxm: Option<&Nsid>| {
        let mut params = get_service_auth::Params::new(audience);
        params.lxm = lxm.cloned();
        client.query::<GetServiceAuth>(&params).await.unwrap().token
    };
    let refusal = async |token: &str| auth.verify(token, &method).await.unwrap_err().to_string();

    for audience in ["did:web:example.com", "did:web:example.com#waves"] {
        let token = token_for(audience, Some(&method)).await;
        assert_eq!(auth.verify(&token, &method).await.unwrap().did, did);
        assert!(refusal(&token).await.contains("used already"));
    }
    for (audience, lxm, expected) in [
        ("did:web:example.net", Some(&method), "BadJwtAudience"),
        ("did:web:example.com#other", Some(&method), "BadJwtAudience"),
        ("did:web:example.com", Some(&nsid!("com.example.bow")), "BadJwtLexiconMethod"),
        ("did:web:example.com", None, "BadJwtLexiconMethod"),
    ] {
        assert!(refusal(&token_for(audience, lxm).await).await.starts_with(expected), "{audience}");
    }
}
