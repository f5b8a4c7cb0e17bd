//! Buffers saved as a script that people can edit.

use std::{
    collections::BTreeMap,
    io::Write,
    path::{Path, PathBuf},
    sync::Arc,
};

use musikla_syntax::diagnostic::quoted;

use crate::{
    Error, ErrorKind, Music, Result, Var,
    format::{Dialect, Staged},
    keyboard::{
        Action, Buffer, IntoTrigger, Keyboard,
        command::{Notice, Question},
        notify,
    },
    script::{Engine, Script, files::Use, source::Source},
    theory::Time,
};

const MARK: &str = "# musikla buffers ";
const VERSION: u32 = 1;

impl Buffer {
    /// Writes buffers as an editable script, which replaces the file only once it is complete.
    ///
    /// It keeps timing, velocities, programs, pedals and bends. It needs the `script` feature.
    ///
    /// ```
    /// use musikla::{keyboard::*, music};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("loops.mkl");
    /// let buffers = [Buffer::new([Keyboard::piano()])];
    /// buffers[0].set_music(music! { :violin V80 C E G })?;
    /// Buffer::save_all(&path, &buffers)?;
    /// buffers[0].clear();
    /// Buffer::load_all(&path, &buffers)?;
    /// assert_eq!(buffers[0].to_music().notes()?.len(), 3);
    /// # Ok::<(), musikla::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save_all(path: impl AsRef<Path>, buffers: &[Self]) -> Result<()> {
        let path = path.as_ref();
        let mut text = format!("{MARK}{VERSION}\n$buffers = @{{}};\n");
        for (index, buffer) in buffers.iter().enumerate() {
            if buffer.duration() > Time::ZERO {
                let notation = buffer.to_music().to_notation(Dialect::Script)?;
                text += &format!("\n$buffers::set({index}; {{\n{notation}}});\n");
            }
        }
        let mut staged = Staged::create(path)?;
        let written = staged
            .write_all(text.as_bytes())
            .and_then(|()| staged.publish());
        written.map_err(|cause| Error::io("write", path, cause))
    }

    /// Fills buffers from a saved script, by their places. Those that it leaves out are emptied.
    ///
    /// # Errors
    /// If the file cannot be read, has a mistake, is of a later version, or has music for more
    /// buffers than these. No buffer is then changed.
    pub fn load_all(path: impl AsRef<Path>, buffers: &[Self]) -> Result<()> {
        load(path.as_ref(), buffers, false)
    }
}

/// A file with no version mark may be the Python version's, and follows `is_legacy`.
pub(super) fn load(path: &Path, buffers: &[Buffer], is_legacy: bool) -> Result<()> {
    let damaged = |message: String| Error::new(ErrorKind::Format, message).in_file(path.display());
    let source = Source::read(path)?;
    let version = source.text.lines().find_map(|line| line.strip_prefix(MARK));
    if let Some(version) = version.filter(|version| version.trim().parse() != Ok(VERSION)) {
        let message = format!(
            "these buffers are of version {}, and only {VERSION} is known",
            quoted(version)
        );
        return Err(damaged(message).with_help("a later Musikla has written them"));
    }
    let engine = Engine::new()
        .legacy(is_legacy && version.is_none())
        .on_print(|_| {});
    let slots: BTreeMap<String, Option<Music>> = Script::run(&engine, &source, Some(path))?
        .get("buffers")
        .map_err(|error| error.in_file(path.display()))?;

    let staged: Vec<_> = buffers.iter().map(|_| Buffer::tapping([])).collect();
    for (slot, music) in slots
        .into_iter()
        .filter_map(|(slot, music)| Some((slot, music?)))
    {
        let buffer = slot.parse().ok().and_then(|index: usize| staged.get(index));
        let missing = || {
            damaged(format!(
                "slot {} is not one of the {} buffers, which count from 0",
                quoted(&slot),
                buffers.len()
            ))
        };
        buffer
            .ok_or_else(missing)?
            .set_music(music)
            .map_err(|error| error.in_file(path.display()))?;
    }
    buffers
        .iter()
        .zip(staged)
        .try_for_each(|(buffer, staged)| buffer.set_music(staged.to_music()))
}

impl Keyboard {
    /// Two keys that save and load buffers. Each asks for a path on the studio's screen, and offers
    /// the last one. It needs the `script` feature.
    ///
    /// ```
    /// use musikla::keyboard::{Buffer, Keyboard};
    ///
    /// let piano = Keyboard::piano();
    /// let buffers = [Buffer::new([&piano]), Buffer::new([&piano])];
    /// let files = Keyboard::buffer_files(&buffers, "loops.mkl", "f8", "f7");
    /// let looper = piano + Keyboard::bufpad(["f1", "f2"].into_iter().zip(buffers)) + files;
    /// ```
    pub fn buffer_files(
        buffers: &[Buffer],
        path: impl Into<PathBuf>,
        save_key: impl IntoTrigger,
        load_key: impl IntoTrigger,
    ) -> Self {
        let shelf = Shelf {
            buffers: buffers.to_vec(),
            path: Var::new(path.into()),
            is_legacy: false,
            reach: Arc::new(|path, _| Ok(path)),
        };
        shelf.keyboard(save_key, load_key)
    }
}

/// Buffers with the file that they were last saved to or loaded from.
#[derive(Clone)]
pub(super) struct Shelf {
    pub buffers: Vec<Buffer>,
    pub path: Var<PathBuf>,
    pub is_legacy: bool,
    /// Gives the path back if this use of it is allowed.
    pub reach: Arc<dyn Fn(PathBuf, Use) -> Result<PathBuf> + Send + Sync>,
}

impl Shelf {
    pub fn keyboard(self, save_key: impl IntoTrigger, load_key: impl IntoTrigger) -> Keyboard {
        Keyboard::new()
            .bind(
                load_key,
                self.clone()
                    .asking("Load buffers from", Use::Read)
                    .label("load"),
            )
            .bind(
                save_key,
                self.asking("Save buffers to", Use::Write).label("save"),
            )
    }

    fn asking(self, title: &'static str, purpose: Use) -> Action {
        notify(move || {
            let shelf = self.clone();
            Notice::Ask(Question {
                title: title.into(),
                default: self.path.get().display().to_string(),
                answer: Arc::new(move |path| shelf.answer(path.into(), purpose)),
            })
        })
    }

    fn answer(&self, path: PathBuf, purpose: Use) -> Result<String> {
        if path.as_os_str().is_empty() {
            return Err(Error::value("no file was named"));
        }
        // No shell has read it.
        let in_home = path.strip_prefix("~").ok().zip(std::env::home_dir());
        let path = in_home.map(|(rest, home)| home.join(rest)).unwrap_or(path);
        let path = (self.reach)(path, purpose)?;
        let done = match purpose {
            Use::Read => load(&path, &self.buffers, self.is_legacy).map(|()| "loaded")?,
            Use::Write => Buffer::save_all(&path, &self.buffers).map(|()| "saved")?,
        };
        self.path.set(path.clone());
        Ok(format!("{done} {}", path.display()))
    }
}
