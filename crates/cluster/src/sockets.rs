//! Connecting every process to every other.
//!
//! Timely can do that too, but it waits for ever, a second at a time, and prints to standard
//! output. It is handed these sockets instead.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use timely::communication::allocator::zero_copy::stream::Stream;

use crate::Error;

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// Every version must keep this length, and the words of [`Greeting::line`].
const GREETING_BYTES: usize = 96;
/// How long something that connects has to say that it is a process of ours.
const STRANGER_PATIENCE: Duration = Duration::from_secs(2);

/// What each end of a connection says first.
struct Greeting {
    version: String,
    process: usize,
    processes: usize,
}

impl Greeting {
    fn line(&self) -> String {
        let Self { version, process, processes } = self;
        format!("{:GREETING_BYTES$}", format!("certreach {version} {process} {processes}"))
    }

    /// Greets the other end. `None` if that is no process of ours.
    fn swap(&self, stream: &mut TcpStream, patience: Duration) -> Option<Self> {
        let mut heard = [0; GREETING_BYTES];
        stream.set_nonblocking(false).and_then(|()| stream.set_nodelay(true)).ok()?;
        stream.set_read_timeout(Some(patience)).ok()?;
        stream
            .write_all(self.line().as_bytes())
            .and_then(|()| stream.read_exact(&mut heard))
            .ok()?;
        let words: Vec<&str> = str::from_utf8(&heard).ok()?.split_whitespace().collect();
        let ["certreach", version, process, processes] = words[..] else { return None };
        let (process, processes) = (process.parse().ok()?, processes.parse().ok()?);
        Some(Self { version: version.escape_debug().to_string(), process, processes })
    }

    fn require_same_job(&self, other: &Self) -> Result<(), Error> {
        let what = if other.version != self.version {
            format!("their versions ({} and {})", other.version, self.version)
        } else if other.processes != self.processes || other.process >= self.processes {
            "their hosts".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::Differs { process: other.process, what })
    }
}

/// A socket to each other process, on which a read fails after `patience`. A process calls those
/// before it, and is called by those after it.
pub(crate) fn connect(
    hosts: &[String],
    process: usize,
    patience: Duration,
) -> Result<Vec<Option<Socket>>, Error> {
    let started = Instant::now();
    let own = Greeting { version: VERSION.to_owned(), process, processes: hosts.len() };
    let listener = TcpListener::bind(&hosts[process])
        .and_then(|listener| listener.set_nonblocking(true).map(|()| listener))
        .map_err(|cause| Error::Listen { address: hosts[process].clone(), cause })?;
    let mut sockets: Vec<Option<Socket>> = hosts.iter().map(|_| None).collect();
    while let Some(awaited) = (0..hosts.len()).find(|&it| it != process && sockets[it].is_none()) {
        let left = patience.saturating_sub(started.elapsed());
        if left.is_zero() {
            let address = hosts[awaited].clone();
            return Err(Error::Absent { process: awaited, address, waited: patience });
        }
        let (stream, wait) = match awaited < process {
            true => (call(&hosts[awaited], left), left),
            false => (listener.accept().map(|(stream, _)| stream), left.min(STRANGER_PATIENCE)),
        };
        let greeted = stream.ok().and_then(|mut it| Some((own.swap(&mut it, wait)?, it)));
        let Some((other, stream)) = greeted else {
            std::thread::sleep((started.elapsed() / 8).min(Duration::from_millis(100)));
            continue;
        };
        own.require_same_job(&other)?;
        if other.process == process || sockets[other.process].is_some() {
            return Err(Error::Twice(other.process));
        } else if awaited < process && other.process != awaited {
            return Err(Error::Differs { process: other.process, what: "their hosts".to_owned() });
        }
        stream.set_read_timeout(Some(patience)).map_err(|_| Error::Broken)?;
        sockets[other.process] = Some(Socket(stream));
    }
    Ok(sockets)
}

fn call(address: &str, patience: Duration) -> io::Result<TcpStream> {
    let mut streams =
        address.to_socket_addrs()?.filter_map(|it| TcpStream::connect_timeout(&it, patience).ok());
    // A call to a free port of this machine can be answered by the caller's own socket.
    streams
        .find(|stream| stream.local_addr().ok() != stream.peer_addr().ok())
        .ok_or_else(|| io::ErrorKind::ConnectionRefused.into())
}

/// A connection that survives a pause of this process.
///
/// A read with a timeout fails as interrupted once its process has been stopped and continued, even
/// though no signal is handled. Timely would take that for the end of the link.
pub(crate) struct Socket(TcpStream);

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                outcome => return outcome,
            }
        }
    }
}

/// Timely writes by `write_all`, which tries again by itself.
impl Write for Socket {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.0.write(buffer)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Stream for Socket {
    fn try_clone(&self) -> io::Result<Self> {
        self.0.try_clone().map(Self)
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.0.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        self.0.shutdown(how)
    }
}
