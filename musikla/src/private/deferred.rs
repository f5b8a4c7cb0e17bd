//! Runs the `if`, `while` and `for` of `music!` a step at a time, as the stream asks for music.

use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use crate::music::{Extent, Generator};
use crate::{Error, Music, Position};

#[derive(Debug)]
enum Message {
    Play(Music),
    Open,
    Close,
}

/// Where the macro's code hands over its music. Each call pauses the code until more is wanted.
#[derive(Clone, Debug, Default)]
pub struct Stream(Arc<Mutex<Option<Message>>>);

impl Stream {
    pub fn play(&self, music: Music) -> Pause {
        self.send(Message::Play(music))
    }

    /// Starts a group, whose modifiers end at the matching [`close`](Self::close).
    pub fn open(&self) -> Pause {
        self.send(Message::Open)
    }

    pub fn close(&self) -> Pause {
        self.send(Message::Close)
    }

    fn send(&self, message: Message) -> Pause {
        *lock(&self.0) = Some(message);
        Pause { is_over: false }
    }
}

#[derive(Debug)]
pub struct Pause {
    is_over: bool,
}

impl Future for Pause {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<()> {
        match std::mem::replace(&mut self.is_over, true) {
            true => Poll::Ready(()),
            false => Poll::Pending,
        }
    }
}

/// One playing of the code, shared by the groups that are open in it.
#[derive(Clone)]
struct Playing {
    code: Arc<Mutex<Option<Code>>>,
    stream: Stream,
}

type Code = Pin<Box<dyn Future<Output = ()> + Send>>;

impl Generator for Playing {
    fn next(&mut self, _: &Position) -> Option<Music> {
        let mut code = lock(&self.code);
        if code
            .as_mut()?
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
            .is_ready()
        {
            *code = None;
            return None;
        }
        match lock(&self.stream.0).take() {
            Some(Message::Play(music)) => Some(music),
            Some(Message::Open) => {
                let inner = self.clone();
                Some(Music::from_generator(Extent::Open, move |_| inner.clone()).grouped())
            }
            Some(Message::Close) => None,
            None => Some(Error::value("code in `music!` cannot wait with `.await`").into()),
        }
    }
}

/// Music that runs a fresh clone of `start`, with all that it has captured, each time it is played.
pub fn deferred<F>(
    is_endless: bool,
    start: impl FnOnce(Stream) -> F + Clone + Send + Sync + 'static,
) -> Music
where
    F: Future<Output = ()> + Send + 'static,
{
    let extent = if is_endless {
        Extent::Endless
    } else {
        Extent::Open
    };
    Music::from_generator(extent, move |_| {
        let stream = Stream::default();
        let code: Code = Box::pin(start.clone()(stream.clone()));
        Playing {
            code: Arc::new(Mutex::new(Some(code))),
            stream,
        }
    })
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
