//! From a socket to a session that is ready: TLS, the start-up message and the password.

use super::formats;
use super::settings::{Security, Settings};
use super::socket::Socket;
use super::tls;
use super::wire::{Wire, broken, reported};
use crate::failure::{Attempt, Failure, Kind};
use bytes::BytesMut;
use postgres_protocol::authentication::md5_hash;
use postgres_protocol::authentication::sasl::{ChannelBinding, SCRAM_SHA_256, ScramSha256};
use postgres_protocol::message::backend::Message;
use postgres_protocol::message::frontend;
use ronri_machine::Interrupter;
use std::io::Read;

pub fn log_in(settings: &Settings, interrupter: Interrupter) -> Attempt<Wire> {
    let socket = Socket::connect(settings, interrupter).map_err(|error| {
        Failure::connection(format!("cannot reach {} at port {}: {error}", settings.host, settings.port))
    })?;
    let mut wire = Wire::new(socket);
    if settings.security != Security::Disabled && settings.socket().is_none() {
        secure(&mut wire, settings)?;
    }
    let parameters = [
        ("user", settings.user.as_str()),
        ("database", &settings.database),
        ("application_name", &settings.application),
    ];
    let options = settings.options.as_deref().map(|options| ("options", options));
    let parameters = parameters.into_iter().chain(formats::DEFAULTS).chain(options);
    frontend::startup_message(parameters, &mut wire.output).map_err(broken)?;
    authenticate(&mut wire, settings)?;
    wire.socket.deadline = None;
    Ok(wire)
}

fn secure(wire: &mut Wire, settings: &Settings) -> Attempt<()> {
    frontend::ssl_request(&mut wire.output);
    wire.send()?;
    // Just one byte is read, so that nothing sent in the clear can pass as having come through TLS.
    let mut answer = [0];
    wire.socket.read_exact(&mut answer).map_err(broken)?;
    match (answer, settings.security) {
        ([b'S'], _) => {
            let client = wire.tls.insert(Box::new(tls::client(settings)?));
            let advice = "sslrootcert names the authority to trust";
            let refusal = |error| Failure::connection(format!("TLS failed: {error}; {advice}"));
            client.complete_io(&mut wire.socket).map(drop).map_err(refusal)
        }
        ([b'N'], Security::IfOffered) => Ok(()),
        ([b'N'], Security::Default) if wire.socket.is_loopback() => Ok(()),
        ([b'N'], _) => Err(Failure::connection("the server offers no TLS; sslmode=disable does without it")),
        _ => Err(Failure::connection("the server does not answer as PostgreSQL does")),
    }
}

fn authenticate(wire: &mut Wire, settings: &Settings) -> Attempt<()> {
    let password = || {
        let missing = || Failure::connection("the server asks for a password, and none was given");
        settings.password.as_deref().map(str::as_bytes).ok_or_else(missing)
    };
    // An exchange that has begun must end with the server's proof that it knows the password too.
    let mut exchange: Option<ScramSha256> = None;
    loop {
        wire.send()?;
        let (message, output) = (wire.receive()?, &mut wire.output);
        match (message, &mut exchange) {
            (Message::AuthenticationOk, None) => Ok(()),
            (Message::AuthenticationCleartextPassword, None) => {
                frontend::password_message(password()?, output)
            }
            (Message::AuthenticationMd5Password(body), None) => {
                let hash = md5_hash(settings.user.as_bytes(), password()?, body.salt());
                frontend::password_message(hash.as_bytes(), output)
            }
            (Message::AuthenticationSasl(_), None) => {
                let scram = exchange.insert(ScramSha256::new(password()?, ChannelBinding::unsupported()));
                frontend::sasl_initial_response(SCRAM_SHA_256, scram.message(), output)
            }
            (Message::AuthenticationSaslContinue(body), Some(scram)) => {
                scram.update(body.data()).and_then(|()| frontend::sasl_response(scram.message(), output))
            }
            (Message::AuthenticationSaslFinal(body), Some(scram)) => {
                scram.finish(body.data()).map(|()| exchange = None)
            }
            (Message::BackendKeyData(body), None) => {
                let mut request = BytesMut::new();
                frontend::cancel_request(body.process_id(), body.secret_key(), &mut request);
                wire.socket.cancellation = Some(request.to_vec());
                Ok(())
            }
            (Message::ReadyForQuery(_), None) => return Ok(()),
            (Message::ErrorResponse(body), _) => {
                let mut failure = reported(&body);
                failure.0.kind = Kind::Connection;
                return Err(failure);
            }
            _ => {
                return Err(Failure::connection(
                    "the server asks for a way of logging in that is not supported",
                ));
            }
        }
        .map_err(broken)?;
    }
}
