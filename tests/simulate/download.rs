//! Downloads, from a server that each test starts on this computer.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, channel};

use spikecast::ErrorKind;
use spikecast::simulate::{Options, Request};

use crate::support::{Desk, TRAIN_IMAGES, outside, succeed, zipped};

/// Serves the files in `folder` until the tests end. Returns its address, and the names that it is asked for.
fn serve(folder: PathBuf) -> (String, Receiver<String>) {
    let (listener, (log, requests)) = (TcpListener::bind("127.0.0.1:0").unwrap(), channel());
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut socket in listener.incoming().map(Result::unwrap) {
            let request: Vec<_> = BufReader::new(&socket)
                .lines()
                .map(Result::unwrap)
                .take_while(|line| !line.is_empty())
                .collect();
            let name = request[0].split(['/', ' ']).nth(2).unwrap();
            log.send(name.to_string()).unwrap();
            let (status, body) = std::fs::read(folder.join(name))
                .map_or(("404 Not Found", Vec::new()), |body| ("200 OK", body));
            write!(
                socket,
                "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
                body.len()
            )
            .unwrap();
            socket.write_all(&body).unwrap();
        }
    });
    (address, requests)
}

#[test]
fn a_missing_or_wrong_file_never_enters_the_cache() {
    let desk = Desk::new();
    let (address, requests) = serve(desk.path("digits"));
    let words = format!("mnist --mirror {address} -o out");
    desk.refuses(&words, 1, &[&address, "404", "--data"]);
    desk.write(
        &format!("{TRAIN_IMAGES}.gz"),
        zipped(&desk.read(TRAIN_IMAGES)),
    );
    desk.refuses(&words, 1, &["checksum", "thrown away"]);
    assert_eq!(
        requests.try_iter().collect::<Vec<_>>(),
        ["train-images-idx3-ubyte.gz"; 2]
    );
    assert_eq!(
        std::fs::read_dir(desk.path("cache/mnist")).unwrap().count(),
        0
    );
}

#[test]
#[ignore = "needs SPIKECAST_TEST_DATA"]
fn mnist_is_fetched_once_and_a_damaged_file_again() {
    let (desk, (address, requests)) = (Desk::new(), serve(outside("mnist")));
    let words = format!(
        "mnist --mirror {address} --hidden 8 --epochs 1 --score-every 0 --perfect-prediction"
    );
    desk.run(&format!("{words} -o first"));
    assert_eq!(requests.try_iter().count(), 4);
    desk.write("cache/mnist/t10k-labels-idx1-ubyte.gz", "damaged");
    desk.run(&format!("{words} -o second"));
    assert_eq!(
        requests.try_iter().collect::<Vec<_>>(),
        ["t10k-labels-idx1-ubyte.gz"]
    );
    assert!(desk.numbers("first") == desk.numbers("second"));
}

/// The system's certificates are named by `SSL_CERT_FILE` on Linux alone.
#[cfg(target_os = "linux")]
mod certificates {
    use std::sync::Arc;

    use rustls::pki_types::PrivatePkcs8KeyDer;
    use rustls::{ServerConfig, ServerConnection, StreamOwned};

    use super::*;

    fn fixture(name: &str) -> PathBuf {
        PathBuf::from(env!("CARGO_MANIFEST_DIR"))
            .join("fixtures/certificates")
            .join(name)
    }

    /// Has no files, and a certificate from a made-up authority, as an institute's proxy has. Returns its address.
    fn serve_securely() -> String {
        let certificate = std::fs::read(fixture("server.der")).unwrap();
        let key = PrivatePkcs8KeyDer::from(std::fs::read(fixture("server-key.der")).unwrap());
        #[expect(deprecated, reason = "the program uses the same ciphers")]
        let crypto = Arc::new(rustls::crypto::ring::default_provider());
        let config = ServerConfig::builder_with_provider(crypto)
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_no_client_auth()
            .with_single_cert(vec![certificate.into()], key.into());
        let config = Arc::new(config.unwrap());
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("https://{}", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            for socket in listener.incoming() {
                let connection = ServerConnection::new(config.clone()).unwrap();
                let mut stream = StreamOwned::new(connection, socket.unwrap());
                let mut request = BufReader::new(&mut stream).lines().map_while(Result::ok);
                if request.any(|line| line.is_empty()) {
                    write!(
                        stream,
                        "HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n"
                    )
                    .unwrap();
                }
            }
        });
        address
    }

    #[test]
    fn a_server_is_trusted_just_if_the_system_trusts_its_authority() {
        let desk = Desk::new();
        let words = format!("mnist --mirror {} -o out", serve_securely());
        let message_with = |certificates: PathBuf| {
            let mut command = desk.command(&words);
            command
                .env("SSL_CERT_FILE", certificates)
                .env_remove("SSL_CERT_DIR");
            String::from_utf8(command.output().unwrap().stderr).unwrap()
        };
        let trusted = message_with(fixture("authority.pem"));
        assert!(trusted.contains("status: 404"), "{trusted}");

        // With no certificates at all, the built-in ones are asked, and do not know this authority.
        desk.write("none.pem", "");
        let untrusted = message_with(desk.path("none.pem"));
        assert!(untrusted.contains("UnknownIssuer"), "{untrusted}");
    }
}

#[test]
fn a_download_from_a_stalled_server_can_be_cancelled() {
    const CACHE: &str = "SPIKECAST_CACHE";
    // The cache's place is set by the environment, so the test runs again in a process that has its own.
    let Some(cache) = std::env::var_os("STALLED_TEST").and(std::env::var_os(CACHE)) else {
        let desk = Desk::new();
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        again.arg("a_download_from_a_stalled_server_can_be_cancelled");
        again
            .env("STALLED_TEST", "1")
            .env(CACHE, desk.path("cache"))
            .env("NO_PROXY", "127.0.0.1");
        assert!(succeed(&mut again).contains("1 passed"));
        return;
    };
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut options = Options::default();
    options.mirror = Some(format!("http://{}", listener.local_addr().unwrap()));
    let cancel = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let download = scope.spawn(|| Request::new("mnist").run(&options, &cancel));
        let (mut socket, _) = listener.accept().unwrap();
        write!(
            socket,
            "HTTP/1.1 200 OK\r\nContent-Length: 1000\r\n\r\nthe start"
        )
        .unwrap();
        cancel.store(true, Ordering::Relaxed);
        let error = download.join().unwrap().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled);
    });
    let files = std::fs::read_dir(PathBuf::from(cache).join("mnist")).unwrap();
    assert_eq!(files.count(), 0);
}
