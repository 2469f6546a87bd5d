//! A resolver's settings.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use super::cache::Cache;
use super::dns::Dns;
use super::web::Web;
use super::{Resolver, ResolverState, refetch};
use crate::client::{SetupError, net};

/// The settings of a [`Resolver`].
#[derive(Debug, Clone)]
#[must_use]
pub struct Builder {
    dns_server: Option<SocketAddr>,
    plc_directory: String,
    pub(super) allow_private: bool,
    pub(super) timeout: Duration,
    pub(super) total_timeout: Duration,
    pub(super) max_bytes: usize,
    pub(super) max_redirects: usize,
    pub(super) max_documents: usize,
    cache_for: Duration,
}

impl Default for Builder {
    fn default() -> Self {
        Builder {
            dns_server: None,
            plc_directory: "https://plc.directory".to_owned(),
            allow_private: false,
            timeout: Duration::from_secs(10),
            total_timeout: Duration::from_secs(120),
            max_bytes: 1 << 20,
            max_redirects: 3,
            max_documents: 200,
            cache_for: Duration::from_secs(300),
        }
    }
}

impl Builder {
    /// Sets the server for every DNS lookup. By default TXT records are asked of the servers in
    /// `/etc/resolv.conf`, so a system without that file needs this setting.
    pub fn dns_server(mut self, address: SocketAddr) -> Self {
        self.dns_server = Some(address);
        self
    }

    /// Sets the origin that resolves `did:plc`; the default is `https://plc.directory`. It is your
    /// choice and not a stranger's, so it may have a private address.
    pub fn plc_directory(mut self, origin: impl Into<String>) -> Self {
        self.plc_directory = origin.into();
        self
    }

    /// Allows private and loopback addresses, plain HTTP, `did:web:localhost`, and the
    /// environment's proxy. It is for tests, and for NSIDs, DIDs and handles that you trust.
    pub fn allow_private(mut self, allow: bool) -> Self {
        self.allow_private = allow;
        self
    }

    /// Sets how long each step may take, with its retries. The default is 10 seconds.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// Sets how long schemas and all that they reach may take. The default is 2 minutes.
    pub fn total_timeout(mut self, timeout: Duration) -> Self {
        self.total_timeout = timeout;
        self
    }

    /// Sets the size of the largest DID document or record. The default is 1 MiB.
    pub fn max_bytes(mut self, bytes: usize) -> Self {
        self.max_bytes = bytes;
        self
    }

    /// Sets how many redirects a request follows. The default is 3.
    pub fn max_redirects(mut self, redirects: usize) -> Self {
        self.max_redirects = redirects;
        self
    }

    /// Sets how many documents one call may fetch. The default is 200.
    pub fn max_documents(mut self, documents: usize) -> Self {
        self.max_documents = documents;
        self
    }

    /// Sets how long an answer is reused. The default is 5 minutes, since nothing announces a
    /// change in DNS. Zero turns the cache off.
    pub fn cache_for(mut self, lifetime: Duration) -> Self {
        self.cache_for = lifetime;
        self
    }

    /// Makes the resolver. Nothing is contacted yet.
    ///
    /// # Errors
    /// If the PLC directory is not an origin.
    pub fn build(self) -> Result<Resolver, SetupError> {
        let plc = net::origin(&self.plc_directory)
            .map_err(|why| SetupError(format!("bad PLC directory: {why}")))?;
        let dns = Dns { server: self.dns_server };
        Ok(Resolver(Arc::new(ResolverState {
            plc,
            dns,
            web: Web::new(&self, dns)?,
            publishers: Cache::new(self.cache_for, 1 << 20),
            documents: Cache::new(self.cache_for, 16 << 20),
            fetches: Cache::new(refetch::PAUSE, 4 << 20),
            handles: Cache::new(self.cache_for, 4 << 20),
            schemas: Cache::new(self.cache_for, 16 << 20),
            settings: self,
        })))
    }
}
