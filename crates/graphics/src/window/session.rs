//! An engine's connection to its display and the two threads on it, which end with the engine.

use super::desktop::SharedDesktop;
use super::server::Server;
use super::{listener, painter};
use crate::waiting::{aside, spawn};
use ronri_builtins::access::{Access, require};
use ronri_builtins::os::Environment;
use ronri_machine::{Machine, State};
use ronri_term::{Atom, Error, Result};
use std::sync::Arc;
use std::thread::JoinHandle;

#[derive(Default)]
struct Windows {
    desktop: Arc<SharedDesktop>,
    session: Option<Session>,
}

impl State for Windows {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.desktop.lock().mark_atoms(mark);
    }
}

struct Session {
    server: Arc<Server>,
    threads: Vec<JoinHandle<()>>,
}

impl Drop for Session {
    /// Hanging up ends the listener, whose last change wakes the painter.
    fn drop(&mut self) {
        self.server.hang_up();
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

pub fn desktop(m: &mut Machine) -> Arc<SharedDesktop> {
    m.host.get::<Windows>().desktop.clone()
}

/// The server that shows the engine's windows, which is connected to if there is none or it has gone.
pub fn server(m: &mut Machine) -> Result<Arc<Server>> {
    require(m, Access::Display)?;
    let current = &mut m.host.get::<Windows>().session;
    drop(current.take_if(|session| session.server.is_gone()));
    if let Some(session) = current {
        return Ok(session.server.clone());
    }
    let server = Arc::new(connect(m)?);
    let mut session = Session { server: server.clone(), threads: Vec::new() };
    for (name, run) in [("listener", listener::run as fn(&Server, &SharedDesktop)), ("painter", painter::run)]
    {
        let (server, desktop) = (server.clone(), desktop(m));
        session.threads.push(spawn(name, move || run(&server, &desktop))?);
    }
    m.host.get::<Windows>().session = Some(session);
    Ok(server)
}

fn connect(m: &mut Machine) -> Result<Server> {
    let environment = m.host.get::<Environment>();
    let display = environment.variable("DISPLAY").unwrap_or_default();
    let reason = if display.is_empty() {
        let has_wayland = environment.variable("WAYLAND_DISPLAY").is_some();
        format!("DISPLAY is not set{}", if has_wayland { ", and Wayland needs Xwayland" } else { "" })
    } else {
        let name = display.clone();
        match aside(m, move |_| Server::connect(&name))? {
            Ok(server) => return Ok(server),
            Err(error) => error.to_string(),
        }
    };
    let advice = format!("{}; picture_save/3 draws to a file without a display", reason.trim_end());
    Err(Error::existence("display", m.atom(&display).into()).with_message(advice))
}
