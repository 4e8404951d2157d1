//! Fetches a data set once. A file enters the cache only whole and with the right checksum.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::web::{self, Piece};
use crate::{Error, ErrorKind, Progress, Result};

/// No file is near this size, zipped or not.
const MOST_BYTES: u64 = 1 << 29;

/// A data set on the web.
pub(super) struct Remote<'a> {
    /// Its folder in the cache.
    pub(super) name: &'a str,
    pub(super) address: &'a str,
    /// Each file's name and SHA-256.
    pub(super) files: &'a [(&'a str, &'a str)],
    /// Whether the sums are of the unzipped content.
    pub(super) sums_are_of_content: bool,
}

/// `SPIKECAST_CACHE`, or else the system's usual place.
pub(super) fn cache_folder() -> Result<PathBuf> {
    let variable = |name| {
        std::env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    let in_home = if cfg!(target_os = "macos") {
        "Library/Caches"
    } else {
        ".cache"
    };
    let system = variable("XDG_CACHE_HOME")
        .or(variable("LOCALAPPDATA"))
        .or(variable("HOME").map(|home| home.join(in_home)));
    variable("SPIKECAST_CACHE")
        .or(system.map(|folder| folder.join("spikecast")))
        .ok_or_else(|| {
            Error::new(
                "cannot find a folder for downloads",
                "no home folder is set",
            )
            .remedy("set SPIKECAST_CACHE, or pass --data")
        })
}

impl Remote<'_> {
    /// Downloads whatever `cache` lacks or holds damaged, and returns the data set's folder.
    pub(super) fn fetch(
        &self,
        cache: &Path,
        mirror: Option<&str>,
        progress: &dyn Progress,
    ) -> Result<PathBuf> {
        let folder = cache.join(self.name);
        for &(name, sum) in self.files {
            let found = self.checksum(&folder.join(name), progress);
            progress.check()?;
            if !found.is_ok_and(|found| found == sum) {
                let base = mirror.unwrap_or(self.address).trim_end_matches('/');
                self.download(&format!("{base}/{name}"), &folder, (name, sum), progress)?;
            }
        }
        Ok(folder)
    }

    fn download(
        &self,
        address: &str,
        folder: &Path,
        (name, sum): (&str, &str),
        progress: &dyn Progress,
    ) -> Result<()> {
        let failed = |cause: &dyn std::fmt::Display| {
            Error::new(format!("cannot download {address}"), cause)
                .remedy("try again, pass another address with --mirror, or fetch the files yourself and pass --data")
                .of_kind(ErrorKind::Io)
        };
        let unwritable = |error: std::io::Error| Error::io("write", &folder.join(name), &error);
        fs::create_dir_all(folder).map_err(unwritable)?;
        let mut partial = tempfile::Builder::new()
            .prefix(".partial-")
            .tempfile_in(folder)
            .map_err(unwritable)?;

        let response = web::Response::get(address, MOST_BYTES);
        loop {
            match response.next_piece(progress)? {
                Piece::Length(bytes) => progress.stage(&format!("Downloading {name}"), bytes),
                Piece::Bytes(bytes) => {
                    partial.write_all(&bytes).map_err(unwritable)?;
                    progress.advance(bytes.len() as u64);
                }
                Piece::Failure(cause) => return Err(failed(&cause)),
                Piece::End => break,
            }
        }

        let found = self.checksum(partial.path(), progress);
        progress.check()?;
        let found = found.map_err(|cause| failed(&cause))?;
        if found != sum {
            return Err(failed(&format!(
                "its SHA-256 checksum is {found}, not {sum}, so it was thrown away"
            )));
        }
        partial
            .persist(folder.join(name))
            .map(drop)
            .map_err(|failure| unwritable(failure.error))
    }

    /// If the work is cancelled, this is the sum of only a part of the file.
    fn checksum(&self, path: &Path, progress: &dyn Progress) -> std::io::Result<String> {
        let reader = if self.sums_are_of_content {
            super::open(path)?
        } else {
            Box::new(File::open(path)?)
        };
        let mut hash = Sha256::new();
        let mut reader = reader.take(MOST_BYTES);
        while !progress.is_cancelled() {
            let mut block = reader.by_ref().take(super::BLOCK);
            if std::io::copy(&mut block, &mut hash)? == 0 {
                break;
            }
        }
        Ok(format!("{:x}", hash.finalize()))
    }
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader};
    use std::net::TcpListener;

    use super::*;
    use crate::Silent;

    /// Answers one request with each of `responses`, then closes its port.
    fn serve(responses: Vec<&'static str>) -> (String, std::thread::JoinHandle<()>) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("http://{}", listener.local_addr().unwrap());
        let server = std::thread::spawn(move || {
            for response in responses {
                let (mut socket, _) = listener.accept().unwrap();
                let request: Vec<_> = BufReader::new(&socket)
                    .lines()
                    .map(Result::unwrap)
                    .take_while(|line| !line.is_empty())
                    .collect();
                assert!(request[0].starts_with("GET /file "));
                write!(socket, "HTTP/1.1 {response}").unwrap();
            }
        });
        (address, server)
    }

    #[test]
    fn only_a_whole_file_with_the_right_sum_is_kept_and_it_is_fetched_once() {
        let good = "200 OK\r\nContent-Length: 4\r\n\r\ndata";
        let bad = [
            "404 Not Found\r\nContent-Length: 0\r\n\r\n",
            "200 OK\r\nContent-Length: 4\r\n\r\nda",
            "200 OK\r\nContent-Length: 4\r\n\r\nDATA",
        ];
        let (address, server) = serve([&bad[..], &[good, good]].concat());
        let (cache, sum) = (
            tempfile::tempdir().unwrap(),
            format!("{:x}", Sha256::digest("data")),
        );
        let remote = Remote {
            name: "set",
            address: &address,
            files: &[("file", &sum)],
            sums_are_of_content: true,
        };
        let fetch = || remote.fetch(cache.path(), None, &Silent);

        for cause in ["404", "cannot download", "checksum"] {
            assert!(fetch().unwrap_err().to_string().contains(cause), "{cause}");
            assert_eq!(fs::read_dir(cache.path().join("set")).unwrap().count(), 0);
        }
        let file = fetch().unwrap().join("file");
        // If this asked the server again, it would use up the answer that the repair below needs.
        fetch().unwrap();
        fs::write(&file, "damaged").unwrap();
        fetch().unwrap();
        assert_eq!(fs::read_to_string(file).unwrap(), "data");
        server.join().unwrap();
    }
}
