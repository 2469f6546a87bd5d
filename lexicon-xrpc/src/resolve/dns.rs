//! Asking a recursive DNS server: over UDP, and over TCP if the answer is cut short.
//!
//! No resolver crate fits. `hickory-resolver` 0.26 needs Rust 1.88, and 0.25 has advisories that are
//! fixed only in 0.26. `domain` adds some 28 crates, and it too reads only `/etc/resolv.conf`.

use std::collections::BTreeSet;
use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::time::Duration;

use lexicon_types::Did;
use simple_dns::rdata::RData;
use simple_dns::{CLASS, Name, Packet, PacketFlag, Question, RCODE, TYPE};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpStream, UdpSocket};

/// How long a datagram has before it is sent again, to the next server if there are several.
const RESEND_AFTER: Duration = Duration::from_secs(2);

#[derive(Debug, Clone, Copy)]
pub(super) struct Dns {
    pub server: Option<SocketAddr>,
}

impl Dns {
    /// The DID that publishes a domain's schemas. The specification forbids trying parent domains.
    pub async fn authority(self, domain: &str) -> Result<Did, String> {
        let name = format!("_lexicon.{domain}");
        let did = self.did_at(&name).await?;
        did.ok_or_else(|| format!("{name} has no TXT record that starts with `did=`"))
    }

    /// The DID in a name's TXT record, if it has one.
    pub async fn did_at(self, name: &str) -> Result<Option<Did>, String> {
        match self.did_records(name).await?.as_slice() {
            [] => Ok(None),
            [did] => did.parse().map(Some).map_err(|error| format!("{name}: {error}")),
            dids => Err(format!("{name} names more than one DID: {dids:?}")),
        }
    }

    /// What follows `did=` in each of a name's TXT records, without repeats.
    pub async fn did_records(self, name: &str) -> Result<Vec<String>, String> {
        let answers = self.ask(name, TYPE::TXT).await.map_err(|why| format!("{name}: {why}"))?;
        let texts = answers.into_iter().filter_map(|answer| match answer {
            RData::TXT(text) => String::try_from(text).ok(),
            _ => None,
        });
        let dids: BTreeSet<_> =
            texts.filter_map(|text| Some(text.strip_prefix("did=")?.to_owned())).collect();
        Ok(Vec::from_iter(dids))
    }

    pub async fn addresses(self, host: &str) -> io::Result<Vec<IpAddr>> {
        if self.server.is_none() {
            return Ok(tokio::net::lookup_host((host, 0)).await?.map(|found| found.ip()).collect());
        }
        // RFC 6761 keeps this name out of DNS.
        if host == "localhost" {
            return Ok(vec![Ipv4Addr::LOCALHOST.into(), Ipv6Addr::LOCALHOST.into()]);
        }
        let both = futures_util::future::join(self.ask(host, TYPE::A), self.ask(host, TYPE::AAAA));
        let answers = match both.await {
            (Err(error), Err(_)) => return Err(error),
            (v4, v6) => v4.into_iter().chain(v6).flatten(),
        };
        let addresses = answers.filter_map(|answer| match answer {
            RData::A(record) => Some(Ipv4Addr::from(record.address).into()),
            RData::AAAA(record) => Some(Ipv6Addr::from(record.address).into()),
            _ => None,
        });
        Ok(addresses.collect())
    }

    /// Asks until a server answers or all have failed. The caller bounds the time.
    async fn ask(self, name: &str, kind: TYPE) -> io::Result<Vec<RData<'static>>> {
        let mut query = Packet::new_query(fastrand::u16(..));
        query.set_flags(PacketFlag::RECURSION_DESIRED);
        let name = Name::new(name).map_err(io::Error::other)?;
        query.questions.push(Question::new(name, kind.into(), CLASS::IN.into(), false));

        let mut servers = self.server.map_or_else(system_servers, |server| vec![server]);
        let mut failure = io::Error::other("/etc/resolv.conf names no DNS server; set one");
        // An unanswered query stays open beside the next, so that a slow server is still heard.
        let mut open = futures_util::stream::FuturesUnordered::new();
        while let Some(&server) = servers.first() {
            let query = &query;
            open.push(async move { (server, exchange(server, query).await) });
            servers.rotate_left(1);
            let next = futures_util::StreamExt::next(&mut open);
            match tokio::time::timeout(RESEND_AFTER, next).await {
                Ok(Some((_, Ok(answers)))) => return Ok(answers),
                Ok(Some((server, Err(error)))) => {
                    failure = io::Error::other(format!("the DNS server {server} failed: {error}"));
                    servers.retain(|&other| other != server);
                }
                _ => {}
            }
        }
        Err(failure)
    }
}

fn system_servers() -> Vec<SocketAddr> {
    servers_in(&std::fs::read_to_string("/etc/resolv.conf").unwrap_or_default())
}

fn servers_in(resolv_conf: &str) -> Vec<SocketAddr> {
    let values = resolv_conf.lines().filter_map(|line| line.strip_prefix("nameserver"));
    let server = |text: &str| match text.split_once('%') {
        // For an address with a zone, such as `fe80::1%eth0`, the system turns the zone's name into
        // its number. It makes no DNS lookup for that.
        Some((address, _)) if address.parse::<Ipv6Addr>().is_ok() => {
            (text, 53).to_socket_addrs().ok()?.next()
        }
        _ => Some(SocketAddr::new(text.parse().ok()?, 53)),
    };
    values.filter_map(|value| server(value.split_whitespace().next()?)).collect()
}

/// Asks one server once, and gives the records of its answer.
async fn exchange(server: SocketAddr, query: &Packet<'_>) -> io::Result<Vec<RData<'static>>> {
    let request = query.build_bytes_vec().map_err(io::Error::other)?;
    let any: IpAddr =
        if server.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
    let socket = UdpSocket::bind((any, 0)).await?;
    socket.connect(server).await?;
    socket.send(&request).await?;
    let mut reply = vec![0; 4096];
    // A datagram with another id is stale or forged.
    let len = loop {
        let len = socket.recv(&mut reply).await?;
        if len >= 12 && reply[..2] == request[..2] {
            break len;
        }
    };
    reply.truncate(len);
    // The flag is read from the header alone, since a reply that was cut short may not parse.
    if simple_dns::header_buffer::has_flags(&reply, PacketFlag::TRUNCATION).unwrap_or_default() {
        let mut stream = TcpStream::connect(server).await?;
        let len = u16::try_from(request.len()).map_err(io::Error::other)?;
        stream.write_all(&[&len.to_be_bytes()[..], &request].concat()).await?;
        reply.resize(stream.read_u16().await?.into(), 0);
        stream.read_exact(&mut reply).await?;
    }
    let reply = Packet::parse(&reply).map_err(io::Error::other)?;
    let asked = |packet: &Packet<'_>| {
        packet.questions.first().map(|asked| (asked.qname.to_string().to_lowercase(), asked.qtype))
    };
    match reply.rcode() {
        RCODE::NoError | RCODE::NameError if asked(&reply) != asked(query) => {
            Err(io::Error::other("it answered another question"))
        }
        // The server has followed any CNAME, so the records' own names may differ.
        RCODE::NoError | RCODE::NameError => {
            Ok(reply.answers.into_iter().map(|answer| answer.rdata.into_owned()).collect())
        }
        code => Err(io::Error::other(format!("it answered {code:?}"))),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn name_servers_are_read_from_resolv_conf() {
        let text =
            "# nameserver 127.0.0.9\nsearch lan\nnameserver 127.0.0.1 # a\nnameserver\t::1\n";
        let expected = ["127.0.0.1:53", "[::1]:53"].map(|address| address.parse().unwrap());
        assert_eq!(super::servers_in(text), expected);
    }

    #[test]
    #[cfg(unix)]
    fn a_name_server_keeps_its_zone() {
        let loopback = if cfg!(target_os = "linux") { "lo" } else { "lo0" };
        let text = format!("nameserver fe80::1%{loopback}\nnameserver fe80::1%1\n");
        assert_eq!(super::servers_in(&text), ["[fe80::1%1]:53".parse().unwrap(); 2]);
    }
}
