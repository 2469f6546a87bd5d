//! The options of every command that reaches the network.

use std::net::SocketAddr;
use std::time::Duration;

use lexicon_xrpc::resolve::Resolver;

use crate::report::failure::{Failure, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Network")]
pub struct Network {
    /// The DNS server, with its port [default: the system's]
    #[arg(long, value_name = "ADDRESS")]
    dns: Option<SocketAddr>,
    /// The directory that resolves did:plc [default: the public one]
    #[arg(long, value_name = "URL")]
    plc: Option<String>,
    /// Allow private addresses and plain HTTP
    #[arg(long)]
    pub allow_private: bool,
    /// How long each step may take
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    timeout: u64,
    /// How long fetching all the schemas may take
    #[arg(long, value_name = "SECONDS", default_value_t = 120)]
    total_timeout: u64,
    /// How many schemas may be fetched
    #[arg(long, value_name = "COUNT", default_value_t = 2000)]
    pub max_documents: usize,
    /// The size of the largest schema or DID document
    #[arg(long, value_name = "BYTES", default_value_t = 1 << 20)]
    max_bytes: usize,
}

impl Network {
    pub fn timeout(&self) -> Duration {
        Duration::from_secs(self.timeout)
    }

    pub fn total_timeout(&self) -> Duration {
        Duration::from_secs(self.total_timeout)
    }

    /// Runs `work` to completion, with a resolver that has these settings.
    pub fn run<T>(&self, work: impl AsyncFnOnce(Resolver) -> Result<T>) -> Result<T> {
        let mut builder = Resolver::builder()
            .allow_private(self.allow_private)
            .timeout(self.timeout())
            .total_timeout(self.total_timeout())
            .max_documents(self.max_documents)
            .max_bytes(self.max_bytes);
        if let Some(dns) = self.dns {
            builder = builder.dns_server(dns);
        }
        if let Some(plc) = &self.plc {
            builder = builder.plc_directory(plc);
        }
        let resolver = builder.build().map_err(failed)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        runtime.map_err(failed)?.block_on(work(resolver))
    }
}

/// The failure for an error from `lexicon-xrpc`, reworded by [`in_flags`].
pub fn failed(error: impl ToString) -> Failure {
    Failure::new("resolve", in_flags(error))
}

/// Rewords an error from `lexicon-xrpc` so that it names our flags, and not the library's settings.
pub fn in_flags(error: impl ToString) -> String {
    let flags = [
        ("Builder::timeout", "--timeout"),
        ("Client::timeout", "--timeout"),
        ("Builder::total_timeout", "--total-timeout"),
        ("Builder::max_documents", "--max-documents"),
        ("Builder::max_bytes", "--max-bytes"),
        ("which is refused", "which is refused without `--allow-private`"),
    ];
    let mut text = error.to_string();
    for (setting, flag) in flags {
        text = text.replace(setting, flag);
    }
    // Any setting that is still named has no flag, so the advice to change it is cut off.
    for advice in ["; `Builder::", "; `Client::"] {
        if let Some((message, _)) = text.split_once(advice) {
            return message.to_owned();
        }
    }
    text
}
