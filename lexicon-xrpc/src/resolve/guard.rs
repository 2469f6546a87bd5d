//! Keeping a stranger's URL away from private networks.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use reqwest::Url;
use reqwest::dns::{Addrs, Name, Resolve, Resolving};

use super::dns::Dns;
use crate::client::Permanent;

/// Checks what can be told from a URL alone. A name is checked by [`GuardedLookup`].
pub(super) fn check_url(url: &Url) -> Result<(), String> {
    // The URL parser has already turned every spelling of an address into the canonical one.
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    if let Ok(address) = host.parse() {
        check_address(address)?;
    }
    match url.scheme() {
        "https" => Ok(()),
        _ => Err("only HTTPS is used unless private addresses are allowed".to_owned()),
    }
}

fn check_address(address: IpAddr) -> Result<(), String> {
    let public = match address {
        IpAddr::V4(address) => is_public_v4(address),
        IpAddr::V6(address) => is_public_v6(address),
    };
    if public { Ok(()) } else { Err(format!("{address} is a private address, which is refused")) }
}

/// Whether an address is outside IANA's special-purpose ranges, multicast, and the reserved block
/// above multicast.
fn is_public_v4(address: Ipv4Addr) -> bool {
    !(address.is_private()
        || address.is_loopback()
        || address.is_link_local()
        || address.is_documentation()
        || matches!(
            address.octets(),
            [0 | 224.., ..] | [100, 64..=127, ..] | [192, 0, 0, _] | [192, 88, 99, _]
        )
        || matches!(address.octets(), [198, 18 | 19, ..]))
}

fn is_public_v6(address: Ipv6Addr) -> bool {
    match address.segments() {
        // Mapped and NAT64 addresses lead to the IPv4 address in their last 32 bits.
        [0, 0, 0, 0, 0, 0xffff, ..] | [0x64, 0xff9b, 0, 0, 0, 0, ..] => {
            is_public_v4(Ipv4Addr::from(address.to_bits() as u32))
        }
        // Teredo and other protocol assignments, 6to4, and documentation.
        [0x2001, ..0x200 | 0xdb8, ..] | [0x2002, ..] | [0x3fff, ..0x1000, ..] => false,
        [first, ..] => (0x2000..0x4000).contains(&first),
    }
}

/// Name lookup for the HTTP client. The addresses that are checked are the very ones that it
/// connects to, so a name cannot change its answer in between.
pub(super) struct GuardedLookup {
    pub dns: Dns,
    pub public_only: bool,
}

impl Resolve for GuardedLookup {
    fn resolve(&self, name: Name) -> Resolving {
        let GuardedLookup { dns, public_only } = *self;
        Box::pin(async move {
            let addresses = dns.addresses(name.as_str()).await?;
            if addresses.is_empty() {
                return Err(Permanent(format!("{} has no address", name.as_str())).into());
            }
            if public_only {
                addresses.iter().copied().try_for_each(check_address).map_err(Permanent)?;
            }
            Ok(Box::new(addresses.into_iter().map(|ip| SocketAddr::new(ip, 0))) as Addrs)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Only text is judged here: no socket is opened.
    fn passes(host: &str) -> bool {
        check_url(&format!("https://{host}").parse().unwrap()).is_ok()
    }

    #[test]
    fn special_ranges_are_refused_in_any_spelling() {
        let hosts = "127.0.0.1 127.1 2130706433 0x7f.0.0.1 0.0.0.0 10.0.0.1 172.16.0.1 192.168.0.1 \
                     169.254.0.1 100.64.0.1 198.18.0.1 192.0.2.1 224.0.0.1 255.255.255.255 [::1] \
                     [::] [fc00::1] [fe80::1] [ff02::1] [::ffff:10.0.0.1] [64:ff9b::a00:1] \
                     [2002:a00:1::] [2001::1] [2001:db8::1]";
        for host in hosts.split_whitespace() {
            assert!(!passes(host), "{host}");
        }
    }

    #[test]
    fn their_neighbours_are_public() {
        for host in ["11.0.0.1", "172.32.0.1", "100.128.0.1", "[2001:200::1]", "[::ffff:11.0.0.1]"]
        {
            assert!(passes(host), "{host}");
        }
    }
}
