//! One request to a web server. It runs on a thread of its own, so that a stalled server cannot hold up a cancellation.

use std::io::Read;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use ureq::tls::{RootCerts, TlsConfig};

use crate::{Progress, Result};

const MINUTE: Duration = Duration::from_secs(60);
const HOUR: Duration = Duration::from_secs(3600);
/// How long to wait for the server before asking again whether the work is cancelled.
const PATIENCE: Duration = Duration::from_millis(100);

/// Dropping it ends the request as soon as the server next answers, or times out.
pub(super) struct Response(Receiver<Piece>);

pub(super) enum Piece {
    /// It comes first. Zero means that the server did not say.
    Length(u64),
    Bytes(Vec<u8>),
    End,
    Failure(String),
}

impl Response {
    /// Asks for `address`, and reads at most `most_bytes` of the answer.
    pub(super) fn get(address: &str, most_bytes: u64) -> Self {
        let address = address.to_string();
        let (sender, receiver) = sync_channel(16);
        std::thread::spawn(move || {
            let last = match relay(&address, most_bytes, &sender) {
                Ok(()) => Piece::End,
                Err(cause) => Piece::Failure(cause.to_string()),
            };
            // If this fails, nobody is listening any more.
            let _ = sender.send(last);
        });
        Self(receiver)
    }

    /// Fails only if cancelled.
    pub(super) fn next_piece(&self, progress: &dyn Progress) -> Result<Piece> {
        loop {
            progress.check()?;
            match self.0.recv_timeout(PATIENCE) {
                Ok(piece) => return Ok(piece),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Ok(Piece::Failure("the request broke off".into()));
                }
            }
        }
    }
}

fn relay(
    address: &str,
    most_bytes: u64,
    sender: &SyncSender<Piece>,
) -> Result<(), Box<dyn std::error::Error>> {
    let body = request(address)?;
    sender.send(Piece::Length(body.content_length().unwrap_or(0)))?;
    let mut reader = body.into_reader().take(most_bytes);
    let mut buffer = vec![0; 1 << 16];
    while let n_read @ 1.. = reader.read(&mut buffer)? {
        sender.send(Piece::Bytes(buffer[..n_read].to_vec()))?;
    }
    Ok(())
}

/// Trusts the system's certificates, among which an institute installs that of its proxy. A bare container has none,
/// so the public authorities that are built in come second.
fn request(address: &str) -> Result<ureq::Body, ureq::Error> {
    match request_trusting(RootCerts::PlatformVerifier, address) {
        Err(error) if is_about_certificates(&error) => request_trusting(RootCerts::WebPki, address),
        result => result,
    }
}

fn is_about_certificates(error: &ureq::Error) -> bool {
    match error {
        ureq::Error::Rustls(_) => true,
        ureq::Error::Io(error) => error
            .get_ref()
            .is_some_and(|cause| cause.is::<rustls::Error>()),
        _ => false,
    }
}

fn request_trusting(roots: RootCerts, address: &str) -> Result<ureq::Body, ureq::Error> {
    #[expect(
        deprecated,
        reason = "ring has no post-quantum ciphers, which public, checksummed data do not need; it builds far faster"
    )]
    let crypto = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(crypto)
        .root_certs(roots)
        .build();
    let agent = ureq::Agent::config_builder()
        .tls_config(tls)
        .timeout_connect(Some(MINUTE))
        .timeout_recv_response(Some(MINUTE))
        .timeout_recv_body(Some(HOUR))
        .build()
        .new_agent();
    Ok(agent.get(address).call()?.into_body())
}
