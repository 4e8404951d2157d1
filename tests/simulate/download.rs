//! Downloads, from a server that each test starts on this computer.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};

use crate::support::{Desk, TRAIN_IMAGES, outside, zipped};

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
