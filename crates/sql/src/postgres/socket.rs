//! The socket to a server. While it waits it looks for an interrupt, and then has the statement cancelled.

use super::settings::Settings;
use ronri_machine::Interrupter;
use socket2::{Domain, SockAddr, TcpKeepalive, Type};
use std::io::{self, ErrorKind, Read, Write};
use std::net::ToSocketAddrs;
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(50);
/// How long a server has to react to a cancellation before the connection is given up.
const GRACE: Duration = Duration::from_secs(3);
/// How long a connection is silent before the system checks that the server is still there.
const KEEPALIVE: Duration = Duration::from_secs(30);

pub struct Socket {
    socket: socket2::Socket,
    address: SockAddr,
    interrupter: Interrupter,
    /// The request that cancels this session's statement, once the server has given its key.
    pub cancellation: Option<Vec<u8>>,
    /// When logging in or out has taken too long.
    pub deadline: Option<Instant>,
}

/// Connects in a thread of its own, since neither a name's lookup nor a handshake can be interrupted.
fn dial(settings: &Settings, interrupter: &Interrupter) -> io::Result<(socket2::Socket, SockAddr)> {
    let (path, name, timeout) =
        (settings.socket(), (settings.host.clone(), settings.port), settings.connect_timeout);
    let attempt = move || {
        let addresses = match path {
            Some(path) => vec![SockAddr::unix(path)?],
            None => name.to_socket_addrs()?.map(SockAddr::from).collect(),
        };
        let mut outcome = Err(ErrorKind::AddrNotAvailable.into());
        for address in addresses {
            outcome = outcome.or_else(|_| Ok((open(&address, timeout)?, address)));
        }
        outcome
    };
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(attempt()).is_ok())?;
    while !interrupter.is_pending() {
        if let Ok(outcome) = receiver.recv_timeout(POLL) {
            return outcome;
        }
    }
    Err(interrupted())
}

fn open(address: &SockAddr, timeout: Duration) -> io::Result<socket2::Socket> {
    let socket = socket2::Socket::new(address.domain(), Type::STREAM, None)?;
    socket.connect_timeout(address, timeout)?;
    Ok(socket)
}

fn interrupted() -> io::Error {
    io::Error::other("it was interrupted while the server did not answer")
}

impl Socket {
    pub fn connect(settings: &Settings, interrupter: Interrupter) -> io::Result<Socket> {
        let (socket, address) = dial(settings, &interrupter)?;
        if address.domain() != Domain::UNIX {
            socket.set_tcp_nodelay(true)?;
            socket
                .set_tcp_keepalive(&TcpKeepalive::new().with_time(KEEPALIVE).with_interval(KEEPALIVE / 6))?;
        }
        socket.set_read_timeout(Some(POLL))?;
        socket.set_write_timeout(Some(POLL))?;
        let deadline = Some(Instant::now() + settings.connect_timeout);
        Ok(Socket { socket, address, interrupter, cancellation: None, deadline })
    }

    pub fn is_loopback(&self) -> bool {
        self.address.as_socket().is_some_and(|address| address.ip().is_loopback())
    }

    /// Waits until the server has passed the request on, so that it cannot hit a later statement.
    pub fn cancel(&self) -> io::Result<()> {
        let request = self.cancellation.as_ref().ok_or_else(interrupted)?;
        let mut socket = open(&self.address, GRACE)?;
        socket.set_read_timeout(Some(GRACE))?;
        socket.write_all(request)?;
        socket.read(&mut [0]).map(drop)
    }

    /// Ends the connection now, so that the server rolls back and frees its locks.
    pub fn shut_down(&self) {
        self.socket.shutdown(std::net::Shutdown::Both).ok();
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupter.is_pending()
    }

    fn patiently<T>(&mut self, mut step: impl FnMut(&mut socket2::Socket) -> io::Result<T>) -> io::Result<T> {
        let mut cancelled: Option<Instant> = None;
        loop {
            match step(&mut self.socket) {
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                outcome => return outcome,
            }
            if self.deadline.is_some_and(|deadline| deadline <= Instant::now()) {
                return Err(io::Error::other("the server did not answer in time"));
            }
            match cancelled {
                Some(time) if time.elapsed() > GRACE => return Err(interrupted()),
                None if self.is_interrupted() => {
                    cancelled = Some(self.cancel().map(|()| Instant::now()).map_err(|_| interrupted())?)
                }
                _ => {}
            }
        }
    }
}

impl Read for Socket {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.patiently(|socket| socket.read(bytes))
    }
}

impl Write for Socket {
    /// A host program may not ignore SIGPIPE, so the signal is not raised.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.patiently(|socket| socket.send_with_flags(bytes, libc::MSG_NOSIGNAL))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
