//! Finding things by name: a handle's DID, a DID's document, a record on its owner's PDS, and a
//! published schema.
//!
//! For a schema, the `_lexicon` TXT record names a DID, the DID's document names a PDS, and the PDS
//! has the `com.atproto.lexicon.schema` record.
//!
//! Needs the feature `resolve`. Start at [`Resolver`].

mod builder;
mod cache;
mod did;
mod dns;
mod error;
mod guard;
mod handle;
mod published;
mod publishing;
mod refetch;
mod repo;
mod web;

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use futures_util::stream::FuturesOrdered;
use futures_util::{StreamExt, TryFutureExt};
use lexicon_types::schema::__private::STRONG_REF;
use lexicon_types::schema::Loader;
use lexicon_types::{Catalog, CidLink, Did, Handle, Nsid};
use reqwest::Url;
use tokio::sync::OnceCell;

pub use self::builder::Builder;
use self::cache::Cache;
pub use self::did::DidDocument;
#[cfg(feature = "service-auth")]
pub(crate) use self::did::web_origin;
pub use self::error::{Error, Step};
pub use self::published::Published;
use crate::client::net;

/// How many schemas are fetched at a time.
const AT_ONCE: usize = 8;

/// The account that publishes an authority's schemas, and its PDS; or why they cannot be found.
type Publisher = Result<(Did, Url), Error>;

/// Resolves handles and DIDs, and fetches schemas and records. Clones share one cache.
///
/// ```
/// use lexicon_types::prelude::*;
/// use lexicon_xrpc::resolve::Resolver;
///
/// #[tokio::main(flavor = "current_thread")]
/// async fn main() -> Result<(), Box<dyn std::error::Error>> {
///     // A stand-in for the PLC directory. Leave out `plc_directory` to use the real one.
///     let reply = r#"{"id": "did:plc:aaaaaaaaaaaaaaaaaaaaaaaa",
///         "alsoKnownAs": ["at://example.com"]}"#;
///     let routes = axum::Router::new().fallback(reply);
///     let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
///     let origin = format!("http://{}", listener.local_addr()?);
///     tokio::spawn(axum::serve(listener, routes).into_future());
///
///     let resolver = Resolver::builder().plc_directory(origin).build()?;
///     let document = resolver.did_document(&did!("did:plc:aaaaaaaaaaaaaaaaaaaaaaaa")).await?;
///     assert_eq!(document.claimed_handle(), Some(handle!("example.com")));
///     Ok(())
/// }
/// ```
///
/// | From | To | Call |
/// |---|---|---|
/// | A handle | Its DID | [`resolve_handle`](Self::resolve_handle) |
/// | A DID | Its handle | [`verified_handle`](Self::verified_handle) |
/// | A record's URI | The record, from its owner's PDS | [`get`](Self::get) |
/// | NSIDs | Their schemas, ready to validate with | [`catalog`](Self::catalog) |
///
/// A name may come from a stranger, who then chooses the hosts that are contacted. So by default
/// only public addresses are, over HTTPS, and every quantity is bounded; see [`Builder`].
///
/// A record is checked against its CID, but the repository's signature is not: the PDS is trusted.
#[derive(Debug, Clone)]
pub struct Resolver(Arc<ResolverState>);

#[derive(Debug)]
struct ResolverState {
    settings: Builder,
    plc: Url,
    dns: dns::Dns,
    web: web::Web,
    /// The publishing account and its PDS, by the authority's domain.
    publishers: Cache<String, (Did, Url)>,
    documents: Cache<Did, DidDocument>,
    /// What has lately been tried for each DID whose document was checked.
    fetches: Cache<Did, refetch::SharedAttempts>,
    /// Handles that have been verified, in lower case.
    handles: Cache<Handle, Did>,
    schemas: Cache<Nsid, Published>,
}

impl Resolver {
    /// The default settings, to change and then [`build`](Builder::build).
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Fetches the current version of one schema.
    ///
    /// # Errors
    /// If a step fails, or the record is not the one asked for.
    pub async fn fetch(&self, id: &Nsid) -> Result<Published, Error> {
        self.fetch_from(id, self.publisher(id)).await
    }

    async fn fetch_from(
        &self,
        id: &Nsid,
        publisher: impl Future<Output = Publisher>,
    ) -> Result<Published, Error> {
        if let Some(cached) = self.0.schemas.get(id) {
            return Ok(cached);
        }
        let published = self.fetch_record(id, publisher.await?, None).await?;
        self.0.schemas.put(id.clone(), published.clone(), published.json().len());
        Ok(published)
    }

    /// Fetches the version of a schema that has this CID. A PDS seldom keeps any but the current.
    ///
    /// # Errors
    /// As for [`fetch`](Self::fetch), or if the record has another CID.
    pub async fn fetch_version(&self, id: &Nsid, cid: &CidLink) -> Result<Published, Error> {
        self.fetch_record(id, self.publisher(id).await?, Some(cid)).await
    }

    /// Fetches schemas and all that they refer to, eight at a time. A ref is not followed to a
    /// document that you already `have`, nor to `com.atproto.repo.strongRef`, which is built in.
    ///
    /// # Errors
    /// As for [`fetch`](Self::fetch), or if there are too many or they take too long.
    pub async fn fetch_all(
        &self,
        ids: &[Nsid],
        have: impl Fn(&Nsid) -> bool,
    ) -> Result<Vec<Published>, Error> {
        let Builder { max_documents, total_timeout, .. } = self.0.settings;
        let started = tokio::time::Instant::now();
        let mut seen = BTreeSet::new();
        let roots = ids.iter().filter(|&id| seen.insert(id.clone()));
        let mut pending: VecDeque<_> = roots.map(|id| (id.clone(), None)).collect();
        let mut fetched = Vec::new();
        let mut open = FuturesOrdered::new();
        // The schemas of one authority wait for one lookup of its PDS.
        let mut publishers: HashMap<String, Arc<OnceCell<Publisher>>> = HashMap::new();
        loop {
            while open.len() < AT_ONCE {
                let Some((id, referrer)) = pending.pop_front() else { break };
                let publisher = publishers.entry(id.domain()).or_default().clone();
                let is_surplus = fetched.len() + open.len() >= max_documents;
                open.push_back(async move {
                    let limit = |why: String| Error::new(&id, Step::Limit, why);
                    let publisher =
                        async { publisher.get_or_init(|| self.publisher(&id)).await.clone() };
                    let left = total_timeout.saturating_sub(started.elapsed());
                    let published = if is_surplus {
                        Err(limit(too_many(max_documents)))
                    } else {
                        let fetch = tokio::time::timeout(left, self.fetch_from(&id, publisher));
                        fetch.await.unwrap_or_else(|_| Err(limit(too_slow(total_timeout))))
                    };
                    published.map_err(|error| error.reached_from(referrer))
                });
            }
            let Some(published) = open.next().await.transpose()? else { break };
            let id = published.id();
            for reference in published.document().defs().iter().flat_map(|def| def.refs()) {
                let target = reference.target.nsid();
                if target != STRONG_REF && !have(target) && seen.insert(target.clone()) {
                    pending.push_back((target.clone(), Some(id.clone())));
                }
            }
            fetched.push(published);
        }
        Ok(fetched)
    }

    /// A catalog of these schemas and all that they refer to. The documents are cached, but each
    /// call links them anew, so keep the catalog while you use it.
    ///
    /// # Errors
    /// As for [`fetch_all`](Self::fetch_all), or if a ref names a def that its document lacks.
    pub async fn catalog(&self, ids: &[Nsid]) -> Result<Catalog, Error> {
        let fetched = self.fetch_all(ids, |_| false).await?;
        let add = |loader: Loader, one: &Published| loader.text(one.id().as_str(), one.json());
        Catalog::try_from(fetched.iter().fold(Loader::new(), add).load()).map_err(|error| {
            let file = error.diagnostics().first().and_then(|fault| fault.file());
            let id = file.and_then(|name| name.parse().ok());
            Error::unlinked(id, error.to_string())
        })
    }

    /// Fetches the document of a `did:plc` or a `did:web`. It is cached as a schema is, so a change
    /// may be seen only after [`Builder::cache_for`].
    ///
    /// # Errors
    /// If it cannot be fetched, or is another DID's.
    pub async fn did_document(&self, did: &Did) -> Result<DidDocument, Error> {
        self.in_time(self.document(did)).await.map_err(|why| Error::of_did(did, why))
    }

    async fn document(&self, did: &Did) -> Result<DidDocument, String> {
        match self.0.documents.get(did) {
            Some(cached) => Ok(cached),
            None => self.fetch_document(did).await,
        }
    }

    async fn fetch_document(&self, did: &Did) -> Result<DidDocument, String> {
        let ResolverState { web, plc, documents, .. } = &*self.0;
        let document = DidDocument::fetch(web, plc, did).await?;
        // The size is an estimate: the parsed tree can be many times as large as its text.
        documents.put(did.clone(), document.clone(), 16 * document.json().len());
        Ok(document)
    }

    async fn fetch_record(
        &self,
        id: &Nsid,
        (did, pds): (Did, Url),
        cid: Option<&CidLink>,
    ) -> Result<Published, Error> {
        let reply =
            self.step(id, Step::Record, published::get(&self.0.web, pds, &did, id, cid)).await?;
        Published::new(id, did, reply).map_err(|why| Error::new(id, Step::Schema, why))
    }

    async fn publisher(&self, id: &Nsid) -> Publisher {
        let ResolverState { dns, publishers, .. } = &*self.0;
        let domain = id.domain();
        if let Some(cached) = publishers.get(&domain) {
            return Ok(cached);
        }
        let did = self.step(id, Step::Dns, dns.authority(&domain)).await?;
        let pds = async {
            let document = self.document(&did).await?;
            net::origin(document.pds().ok_or("the document names no `#atproto_pds` service")?)
        };
        let pds = self.step(id, Step::Did, pds.map_err(|why| format!("{did}: {why}"))).await?;
        let size = domain.len() + did.as_str().len() + pds.as_str().len();
        publishers.put(domain, (did.clone(), pds.clone()), size);
        Ok((did, pds))
    }

    /// Runs one step of resolving a schema, within the time limit, and names the step in its error.
    async fn step<T>(
        &self,
        id: &Nsid,
        step: Step,
        work: impl Future<Output = Result<T, String>>,
    ) -> Result<T, Error> {
        self.in_time(work).await.map_err(|why| Error::new(id, step, why))
    }

    async fn in_time<T>(&self, work: impl Future<Output = Result<T, String>>) -> Result<T, String> {
        let limit: Duration = self.0.settings.timeout;
        let late =
            |_| Err(format!("timed out after {limit:?}; `Builder::timeout` raises the limit"));
        tokio::time::timeout(limit, work).await.unwrap_or_else(late)
    }
}

fn too_many(max_documents: usize) -> String {
    format!(
        "more than {max_documents} documents are needed; `Builder::max_documents` raises the limit"
    )
}

fn too_slow(total_timeout: Duration) -> String {
    format!(
        "timed out after {total_timeout:?} for all documents; `Builder::total_timeout` raises the limit"
    )
}
