//! A real clamd that knows one signature.

use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

pub(crate) struct Clamd {
    pub(crate) address: String,
    process: Child,
    _folder: TempDir,
}

/// The antivirus industry's harmless test file, in two halves so that no scanner flags this source.
pub(crate) fn eicar() -> Vec<u8> {
    [&br"X5O!P%@AP[4\PZX54(P^)7CC)7}$EICAR"[..], b"-STANDARD-ANTIVIRUS-TEST-FILE!$H+H*"].concat()
}

impl Clamd {
    /// `settings` are further lines of its configuration. `None`, with a note, without clamd.
    pub(crate) fn start(settings: &str) -> Option<Self> {
        let folder = tempfile::tempdir().unwrap();
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let (path, config) = (folder.path(), folder.path().join("clamd.conf"));
        std::fs::write(path.join("test.hdb"), "44d88612fea8a8f36de82e1278abb02f:68:Eicar-Test\n")
            .unwrap();
        let text = format!(
            "DatabaseDirectory {}\nTCPAddr 127.0.0.1\nTCPSocket {port}\nForeground yes\n{settings}\n",
            path.display()
        );
        std::fs::write(&config, text).unwrap();
        let start =
            |program| Command::new(program).arg("-c").arg(&config).stdout(Stdio::null()).spawn();
        let Ok(process) = start("clamd").or_else(|_| start("/usr/sbin/clamd")) else {
            super::missing_tool("clamd");
            return None;
        };
        let mut clamd = Self { address: format!("127.0.0.1:{port}"), process, _folder: folder };
        while TcpStream::connect(&clamd.address).is_err() {
            assert_eq!(clamd.process.try_wait().unwrap(), None, "clamd did not start");
            std::thread::sleep(Duration::from_millis(50));
        }
        Some(clamd)
    }
}

impl Drop for Clamd {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}
