//! Whose repository is written to, and logging in to it.

use std::io::{self, IsTerminal, Write};

use lexicon_types::prelude::*;
use lexicon_xrpc::client::Client;
use lexicon_xrpc::resolve::Resolver;

use crate::network::{Network, failed, in_flags};
use crate::report::failure::{Failure, Result};

const PASSWORD: &str = "ATP_PASSWORD";

#[derive(Lexicon)]
#[lexicon(id = "com.atproto.identity.resolveHandle", query, params = Name, output = Owner)]
struct ResolveHandle;

#[derive(Lexicon)]
struct Name {
    handle: Handle,
}

#[derive(Lexicon)]
struct Owner {
    did: Did,
}

pub struct Account {
    pub did: Did,
    pub pds: String,
    /// A client of its PDS, not logged in.
    pub client: Client,
}

impl Account {
    /// Resolves an account. Its PDS is `pds` if the user gave one, and else the one in its DID document.
    pub async fn find(
        name: &AtIdentifier,
        pds: Option<&str>,
        resolver: &Resolver,
        network: &Network,
    ) -> Result<Account> {
        let given =
            pds.map(Client::new).transpose().map_err(|error| Failure::new("usage", error))?;
        if let Some(pds) = pds.filter(|pds| !network.allow_private && !is_confidential(pds)) {
            let why = format!("`{pds}` is plain HTTP, which is refused without `--allow-private`");
            return Err(Failure::new("usage", why));
        }
        let given = given.map(|client| client.timeout(network.timeout()));
        let did = match (name.handle(), &given) {
            (Some(handle), Some(client)) => client
                .query::<ResolveHandle>(&Name { handle })
                .await
                .map(|owner| owner.did)
                .map_err(in_flags),
            (Some(handle), None) => resolver.resolve_handle(&handle).await.map_err(in_flags),
            (None, _) => name.as_str().parse().map_err(in_flags),
        };
        let did = did.map_err(|why| {
            failed(format_args!("cannot find the account {name}: {why}; give its DID, or `--pds`"))
        })?;
        if let Some((pds, client)) = pds.zip(given) {
            return Ok(Account { did, pds: pds.to_owned(), client });
        }
        let document = resolver.did_document(&did).await.map_err(failed)?;
        let client = resolver.__pds(&did).await.map_err(failed)?;
        Ok(Account { did, pds: document.pds().unwrap_or_default().to_owned(), client })
    }

    pub async fn log_in(&self) -> Result<Client> {
        let refused =
            |why: String| Failure::new("login", format!("cannot log in as {}: {why}", self.did));
        let password = match std::env::var(PASSWORD).ok().filter(|password| !password.is_empty()) {
            Some(password) => password,
            None if io::stdin().is_terminal() => rpassword::prompt_password("App password: ")
                .map_err(|error| refused(error.to_string()))?,
            None => return Err(refused(format!("set `{PASSWORD}` to an app password"))),
        };
        let client = self
            .client
            .login(&self.did, password)
            .await
            .map_err(|error| refused(in_flags(error)))?;
        match client.session().filter(|session| session.did != self.did) {
            Some(other) => Err(refused(format!("the service gave a session of {}", other.did))),
            None => Ok(client),
        }
    }
}

/// Whether a password sent to `url` is encrypted, or stays on this machine.
fn is_confidential(url: &str) -> bool {
    let Ok(url) = url::Url::parse(url) else { return false };
    url.scheme() == "https"
        || match url.host() {
            Some(url::Host::Domain(name)) => name == "localhost",
            Some(url::Host::Ipv4(address)) => address.is_loopback(),
            Some(url::Host::Ipv6(address)) => address.is_loopback(),
            None => false,
        }
}

/// Asks a yes-or-no question at the terminal.
pub fn confirm(question: &str) -> Result<bool> {
    if !io::stdin().is_terminal() {
        return Err(Failure::new(
            "usage",
            "there is no terminal to ask at; give `--yes` to go on, or `--dry-run`",
        ));
    }
    let mut answer = String::new();
    let asked =
        write!(io::stderr(), "{question} [y/N] ").and_then(|()| io::stdin().read_line(&mut answer));
    asked.map_err(|error| Failure::new("usage", format!("cannot ask at the terminal: {error}")))?;
    Ok(["y", "yes"].contains(&answer.trim().to_ascii_lowercase().as_str()))
}
