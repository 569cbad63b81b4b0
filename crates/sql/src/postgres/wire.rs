//! Messages to and from a server, with or without TLS.

use super::socket::Socket;
use crate::failure::{Attempt, Failure, Kind};
use bytes::BytesMut;
use fallible_iterator::FallibleIterator;
use postgres_protocol::message::backend::{ErrorResponseBody, Message};
use rustls::{ClientConnection, Stream};
use std::io::{self, ErrorKind, Read, Write};

pub struct Wire {
    pub socket: Socket,
    pub tls: Option<Box<ClientConnection>>,
    /// Messages that `send` has yet to pass on.
    pub output: BytesMut,
    input: BytesMut,
    block: Box<[u8]>,
}

/// The failure of a connection that can no longer be used.
pub fn broken(error: io::Error) -> Failure {
    match error.kind() {
        ErrorKind::UnexpectedEof => Failure::connection("the server closed the connection"),
        _ => Failure::connection(error),
    }
}

/// The failure that a server reports, with its detail and hint.
pub fn reported(body: &ErrorResponseBody) -> Failure {
    let field = |letter: u8| {
        let found = body.fields().find(|field| Ok(field.type_() == letter)).ok()??;
        Some(String::from_utf8_lossy(found.value_bytes()).into_owned())
    };
    let code = field(b'C').unwrap_or_default();
    let kind = match code.as_str() {
        _ if matches!(field(b'V').as_deref(), Some("FATAL" | "PANIC")) => Kind::Connection,
        "55P03" | "40P01" | "40001" => Kind::Locked,
        "57014" => Kind::Interrupted,
        // A write on a read-only connection, or a statement that cannot be in a transaction.
        "25006" | "25001" => Kind::Statement,
        code => match code.get(..2) {
            Some("22") => Kind::Data,
            Some("23") => Kind::Constraint,
            Some("25" | "3B") => Kind::Transaction,
            Some("53" | "58") => Kind::Storage,
            _ => Kind::Statement,
        },
    };
    Failure::coded(
        kind,
        code,
        [b'M', b'D', b'H'].into_iter().filter_map(field).collect::<Vec<_>>().join("; "),
    )
}

impl Wire {
    pub fn new(socket: Socket) -> Wire {
        Wire {
            socket,
            tls: None,
            output: BytesMut::new(),
            input: BytesMut::new(),
            block: vec![0; 32 << 10].into(),
        }
    }

    pub fn send(&mut self) -> Attempt<()> {
        let bytes = self.output.split();
        match &mut self.tls {
            Some(tls) => {
                let mut stream = Stream::new(&mut **tls, &mut self.socket);
                stream.write_all(&bytes).and_then(|()| stream.flush())
            }
            None => self.socket.write_all(&bytes),
        }
        .map_err(broken)
    }

    /// The next message that is an answer to something.
    pub fn receive(&mut self) -> Attempt<Message> {
        loop {
            match Message::parse(&mut self.input).map_err(broken)? {
                Some(
                    Message::NoticeResponse(_)
                    | Message::ParameterStatus(_)
                    | Message::NotificationResponse(_),
                ) => {}
                Some(message) => return Ok(message),
                None => self.read().map_err(broken)?,
            }
        }
    }

    fn read(&mut self) -> io::Result<()> {
        let count = match &mut self.tls {
            Some(tls) => Stream::new(&mut **tls, &mut self.socket).read(&mut self.block)?,
            None => self.socket.read(&mut self.block)?,
        };
        self.input.extend_from_slice(&self.block[..count]);
        if count == 0 { Err(ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
    }
}
