//! Addresses: which are of the local network, which go into a link, and which port is free.

use std::io::ErrorKind;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};

/// So many ports are tried, which is also the most instances that can have a remote.
const PORTS: u16 = 32;

/// Whether an address is this computer's, or of a kind that the internet does not route.
pub(super) fn is_local(address: IpAddr) -> bool {
    match address.to_canonical() {
        IpAddr::V4(it) => it.is_loopback() || it.is_private() || it.is_link_local(),
        IpAddr::V6(it) => it.is_loopback() || it.is_unique_local() || it.is_unicast_link_local(),
    }
}

pub(super) fn listening_address(local_network: bool) -> IpAddr {
    if local_network { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST }.into()
}

/// Where a server that listens at an address can be reached, the likeliest first.
pub(super) fn reachable_at(listening: IpAddr) -> Vec<IpAddr> {
    if !listening.is_unspecified() {
        return vec![listening];
    }
    for_links(if_addrs::get_if_addrs().unwrap_or_default().iter().map(|it| it.ip()))
}

/// Home routers hand out 192.168, and 172.16 is mostly that of virtual machines.
fn for_links(own: impl Iterator<Item = IpAddr>) -> Vec<IpAddr> {
    let rank = |address: IpAddr| match address {
        IpAddr::V4(it) if is_local(address) => {
            [192, 10, 172, 169].iter().position(|&first| first == it.octets()[0])
        }
        _ => None,
    };
    let mut ranked = Vec::from_iter(own.filter_map(|it| Some((rank(it)?, it))));
    ranked.sort();
    ranked.dedup();
    ranked.into_iter().map(|it| it.1).chain([Ipv4Addr::LOCALHOST.into()]).collect()
}

/// Listens on the port that it had `before`, or else the first that is free from the wanted one on.
pub(super) fn listen(wanted: SocketAddr, before: Option<u16>) -> Result<TcpListener, String> {
    let (first, last) = (wanted.port(), wanted.port().saturating_add(PORTS - 1));
    let before = before.filter(|it| first == 0 || (first..=last).contains(it));
    for port in before.into_iter().chain(first..=last) {
        match TcpListener::bind((wanted.ip(), port)) {
            Ok(listener) => return Ok(listener),
            Err(error) if error.kind() == ErrorKind::AddrInUse => {}
            // Windows says so of a port that another program has to itself.
            Err(error) if cfg!(windows) && error.kind() == ErrorKind::PermissionDenied => {}
            Err(error) => {
                let address = SocketAddr::new(wanted.ip(), port);
                return Err(format!("The remote cannot listen at {address}: {error}."));
            }
        }
    }
    let ports = match first == last {
        true => format!("port {first} is"),
        false => format!("ports {first} to {last} are all"),
    };
    Err(format!("The remote cannot listen: {ports} taken. Close what uses it, or choose another."))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn addresses(list: &str) -> impl Iterator<Item = IpAddr> {
        list.split(' ').map(|it| it.parse().unwrap())
    }

    #[test]
    fn the_local_network_is_what_the_internet_does_not_route() {
        let local =
            "127.0.0.1 10.1.2.3 172.31.0.9 192.168.0.7 169.254.3.4 ::1 fd00::1 ::ffff:10.0.0.1";
        assert!(addresses(local).all(is_local));
        let foreign = "172.32.0.1 192.0.2.1 100.64.0.1 2001:db8::1 ::ffff:192.0.2.1";
        assert!(!addresses(foreign).any(is_local));
        assert!(listening_address(false).is_loopback() && listening_address(true).is_unspecified());
    }

    #[test]
    fn a_home_network_has_the_first_link_and_a_public_address_has_none() {
        let own = addresses("127.0.0.1 172.17.0.1 192.0.2.1 fd00::1 192.168.1.20 10.0.0.2");
        let expected = addresses("192.168.1.20 10.0.0.2 172.17.0.1 127.0.0.1");
        assert_eq!(for_links(own), Vec::from_iter(expected));
    }
}
