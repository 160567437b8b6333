//! The dataflow: parcels go through an exchange that is keyed by their addressee.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::time::{Duration, Instant};

use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{AllocatorBuilder, Hooks, WorkerGuards};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::pact;
use timely::dataflow::operators::{Exchange, Operator, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::worker::Worker;

use crate::Error;
use crate::sockets::Socket;

/// A process is never silent for longer, however busy its engine is.
const HEARTBEAT: Duration = Duration::from_millis(200);

/// What one process sends or gets in a round: a parcel for each process, or from each.
type Round = Vec<Vec<u32>>;

/// Of a parcel: its addressee, its sender, its round, its length, and its next words.
type Piece = (usize, usize, u64, usize, Vec<u32>);

/// The most words of a piece. Timely's buffers grow to the largest message, and never shrink.
const PIECE: usize = 1 << 15;
/// The epochs of a round. Timely joins the pieces of one epoch into one message.
const EPOCHS: u64 = 1 << 24;

type NoOutput = CapacityContainerBuilder<Vec<()>>;

/// A timely worker on a thread of its own.
pub(crate) struct Dataflow {
    outbox: Sender<Round>,
    inbox: Receiver<Round>,
    worker: WorkerGuards<()>,
}

impl Dataflow {
    pub fn start(sockets: Vec<Option<Socket>>, process: usize) -> Result<Self, Error> {
        let ((outbox, outgoing), (incoming, inbox)) = (mpsc::channel(), mpsc::channel());
        let mut hooks = Hooks::default();
        hooks.refill.limit = Some(0);
        let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
        let (builders, network) =
            initialize_networking_from_sockets(local, sockets, process, 1, hooks)
                .map_err(|_| Error::Broken)?;
        let builders = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
        // The one worker takes its ends of the channels, so that they close if it fails.
        let ends = Mutex::new(Some((outgoing, incoming)));
        let run = move |worker: &mut Worker| {
            if let Some((outgoing, incoming)) = ends.lock().ok().and_then(|mut ends| ends.take()) {
                relay(worker, &outgoing, &incoming);
            }
        };
        let worker =
            timely::execute::execute_from(builders, Box::new(network), Default::default(), run)
                .map_err(|_| Error::Broken)?;
        Ok(Self { outbox, inbox, worker })
    }

    /// Sends the parcels of a round, and waits for those that are sent here.
    pub fn swap(&self, parcels: Round) -> Result<Round, Error> {
        self.outbox.send(parcels).map_err(|_| Error::Broken)?;
        self.worker.guards()[0].thread().unpark();
        self.inbox.recv().map_err(|_| Error::Broken)
    }

    /// Closes the input, and waits until every process has.
    pub fn finish(self) -> Result<(), Error> {
        drop(self.outbox);
        self.worker.guards()[0].thread().unpark();
        self.worker.join().into_iter().try_for_each(|ended| ended.map_err(|_| Error::Broken))
    }
}

/// The parcels that have arrived of one round, some perhaps in part.
struct Arrived {
    parcels: Round,
    whole: usize,
}

/// An empty parcel is not sent. A round is over once the frontier has passed it, or one trip sooner
/// if every other process has sent a whole parcel.
fn relay(worker: &mut Worker, outgoing: &Receiver<Round>, incoming: &Sender<Round>) {
    let (process, processes) = (worker.index(), worker.peers());
    let (mut input, frontier) = (InputHandleVec::<u64, Piece>::new(), ProbeHandle::new());
    let mut heartbeats = InputHandleVec::<u64, usize>::new();
    let rounds = Rc::new(RefCell::new(BTreeMap::<u64, Arrived>::new()));
    let nothing = move || Arrived { parcels: vec![Vec::new(); processes], whole: 0 };
    worker.dataflow(|scope| {
        let (keyed, rounds) = (pact::Exchange::new(|it: &Piece| it.0 as u64), rounds.clone());
        let arrive = move |(_, sender, round, length, words): Piece| {
            let mut rounds = rounds.borrow_mut();
            let Arrived { parcels, whole } = rounds.entry(round).or_insert_with(nothing);
            let parcel = &mut parcels[sender];
            parcel.reserve_exact(length.saturating_sub(parcel.len()));
            parcel.extend(words);
            *whole += usize::from(parcel.len() == length);
        };
        let arrivals =
            input.to_stream(scope).unary::<NoOutput, _, _, _>(keyed, "Arrive", |_, _| {
                move |input, _| input.for_each(|_, batch| batch.drain(..).for_each(&arrive))
            });
        arrivals.probe_with(&frontier);
        heartbeats.to_stream(scope).exchange(|&to| to as u64);
    });
    let (mut round, mut own_parcel, mut last_beat) = (0, None, Instant::now());
    loop {
        match outgoing.try_recv() {
            Ok(mut parcels) => {
                own_parcel = Some(std::mem::take(&mut parcels[process]));
                for (to, parcel) in parcels.into_iter().enumerate() {
                    for (at, words) in parcel.chunks(PIECE).enumerate() {
                        if at > 0 {
                            input.advance_to(input.time() + 1);
                            worker.step();
                        }
                        input.send((to, process, round, parcel.len(), words.to_vec()));
                    }
                }
                input.advance_to((round + 1) * EPOCHS);
            }
            Err(TryRecvError::Disconnected) => return,
            Err(TryRecvError::Empty) => {}
        }
        if last_beat.elapsed() >= HEARTBEAT {
            (0..processes).for_each(|to| heartbeats.send(to));
            heartbeats.advance_to(heartbeats.time() + 1);
            last_beat = Instant::now();
        }
        worker.step_or_park(Some(HEARTBEAT / 4));
        let mut rounds = rounds.borrow_mut();
        let is_over = !frontier.less_than(&((round + 1) * EPOCHS))
            || rounds.get(&round).is_some_and(|it| it.whole + 1 == processes);
        if let Some(own_parcel) = own_parcel.take_if(|_| is_over) {
            let Arrived { mut parcels, .. } = rounds.remove(&round).unwrap_or_else(nothing);
            parcels[process] = own_parcel;
            round += 1;
            // The engine may have stopped listening.
            let _ = incoming.send(parcels);
        }
    }
}
