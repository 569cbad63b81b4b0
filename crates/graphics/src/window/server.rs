//! The connection to an X server, and what is asked of the server only once.

use std::error::Error;
use std::net::Shutdown;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, Ordering};
use x11rb::connection::Connection;
use x11rb::image::PixelLayout;
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, Gcontext, Screen};
use x11rb::resource_manager;
use x11rb::rust_connection::RustConnection;

pub type Fallible<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

x11rb::atom_manager! {
    pub Names: NamesCookie { UTF8_STRING, WM_DELETE_WINDOW, WM_PROTOCOLS, _NET_WM_NAME, }
}

pub struct Server {
    pub connection: RustConnection,
    pub screen: Screen,
    pub layout: PixelLayout,
    pub context: Gcontext,
    pub names: Names,
    /// How much larger the user wants everything, on a dense screen.
    pub scale: f32,
    /// Set once the connection has failed or been given up.
    pub gone: AtomicBool,
}

impl Server {
    pub fn connect(display: &str) -> Fallible<Server> {
        const USUAL_DENSITY: f32 = 96.0;
        let (connection, number) = RustConnection::connect(Some(display))?;
        let screen = connection.setup().roots.get(number).ok_or("there is no such screen")?.clone();
        let mut visuals = screen.allowed_depths.iter().flat_map(|depth| &depth.visuals);
        let layout = visuals
            .find(|visual| visual.visual_id == screen.root_visual)
            .and_then(|&visual| PixelLayout::from_visual_type(visual).ok())
            .filter(|layout| layout.depth() == screen.root_depth)
            .ok_or("the screen does not have true colour")?;
        let context = connection.generate_id()?;
        connection.create_gc(context, screen.root, &CreateGCAux::new())?;
        let names = Names::new(&connection)?.reply()?;
        let settings = resource_manager::new_from_resource_manager(&connection)?;
        let density = settings.and_then(|it| it.get_value::<f32>("Xft.dpi", "").ok().flatten());
        let scale = density.map(|it| it / USUAL_DENSITY).filter(|it| (1.0..=4.0).contains(it)).unwrap_or(1.0);
        Ok(Server { connection, screen, layout, context, names, scale, gone: AtomicBool::new(false) })
    }

    pub fn is_gone(&self) -> bool {
        self.gone.load(Ordering::Relaxed)
    }

    /// Ends every wait on the connection. The server then removes the windows.
    pub fn hang_up(&self) {
        self.gone.store(true, Ordering::Relaxed);
        // Shutting down is the same call for every kind of socket.
        let socket = self.connection.stream().as_fd().try_clone_to_owned().map(UnixStream::from);
        drop(socket.and_then(|socket| socket.shutdown(Shutdown::Both)));
    }
}
