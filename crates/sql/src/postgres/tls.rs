//! TLS for a connection. There is no setting under which the server's certificate goes unverified.

use super::settings::{Security, Settings};
use crate::failure::{Attempt, Failure};
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{WebPkiServerVerifier, verify_server_name};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{
    CertificateError, ClientConfig, ClientConnection, DigitallySignedStruct, Error, RootCertStore,
    SignatureScheme,
};
use std::path::Path;
use std::sync::Arc;

/// The usual verifier, which also takes a self-signed certificate that the user has named as a root.
#[derive(Debug)]
struct Verifier {
    usual: Arc<WebPkiServerVerifier>,
    named_roots: Vec<CertificateDer<'static>>,
    checks_name: bool,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer,
        chain: &[CertificateDer],
        name: &ServerName,
        response: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let verdict = match self.usual.verify_server_cert(certificate, chain, name, response, now) {
            // Such a certificate is refused for being an authority, after its dates have been checked.
            Err(Error::InvalidCertificate(CertificateError::Other(_)))
                if self.named_roots.iter().any(|root| root == certificate) =>
            {
                verify_server_name(&ParsedCertificate::try_from(certificate)?, name)
            }
            verdict => verdict.map(drop),
        };
        match verdict {
            // The name is checked last, so the chain is good.
            Err(Error::InvalidCertificate(CertificateError::NotValidForNameContext { .. }))
                if !self.checks_name => {}
            verdict => verdict?,
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.usual.supported_verify_schemes()
    }
}

fn unreadable(path: &Path, error: impl ToString) -> Failure {
    Failure::connection(format!("cannot read {}: {}", path.display(), error.to_string()))
}

fn certificates(path: &Path) -> Attempt<Vec<CertificateDer<'static>>> {
    CertificateDer::pem_file_iter(path).and_then(Iterator::collect).map_err(|error| unreadable(path, error))
}

/// A TLS connection that has yet to shake hands.
#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds in a fraction of the time")]
pub fn client(settings: &Settings) -> Attempt<ClientConnection> {
    // Anyone can have a certificate for some name from one of the system's authorities.
    if settings.security == Security::AnyName && settings.roots.is_none() {
        return Err(Failure::connection("sslmode=verify-ca needs a file as sslrootcert"));
    }
    let (provider, mut roots) = (Arc::new(rustls::crypto::ring::default_provider()), RootCertStore::empty());
    let named_roots = settings.roots.as_deref().map(certificates).transpose()?;
    roots.add_parsable_certificates(
        named_roots.clone().unwrap_or_else(|| rustls_native_certs::load_native_certs().certs),
    );
    let usual = WebPkiServerVerifier::builder_with_provider(Arc::new(roots), provider.clone()).build();
    let verifier = Verifier {
        usual: usual
            .map_err(|_| Failure::connection("there is no root certificate to trust; set sslrootcert"))?,
        named_roots: named_roots.unwrap_or_default(),
        checks_name: settings.security != Security::AnyName,
    };
    let builder = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let builder = builder
        .map_err(Failure::connection)?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier));
    let configuration = match &settings.certificate {
        Some(chain) => {
            let missing = || Failure::connection("the client's certificate has no key; set sslkey");
            let key = settings.key.as_ref().ok_or_else(missing)?;
            let key = PrivateKeyDer::from_pem_file(key).map_err(|error| unreadable(key, error))?;
            builder.with_client_auth_cert(certificates(chain)?, key).map_err(Failure::connection)?
        }
        None => builder.with_no_client_auth(),
    };
    let name = ServerName::try_from(settings.host.clone()).map_err(Failure::connection)?;
    ClientConnection::new(Arc::new(configuration), name).map_err(Failure::connection)
}
