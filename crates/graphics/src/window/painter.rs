//! The thread that makes the server show the windows as they should be. It paints only the latest
//! picture, so a program that draws faster than the screen can follow is not held up.

use super::desktop::{Desktop, Life, Resource, SharedDesktop, Window, WindowNumber};
use super::server::{Fallible, Server};
use crate::raster;
use crate::scene::Scene;
use std::sync::Arc;
use std::time::Duration;
use tiny_skia::{ColorU8, IntSize, Pixmap, Transform};
use x11rb::connection::Connection;
use x11rb::image::{BitsPerPixel, Image, ImageOrder, ScanlinePad};
use x11rb::properties::{WmHints, WmSizeHints, WmSizeHintsSpecification};
use x11rb::protocol::xproto::{
    AtomEnum, ConnectionExt, CreateWindowAux, EventMask, Gravity, PropMode, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{COPY_DEPTH_FROM_PARENT, COPY_FROM_PARENT};

enum Task {
    Stop,
    Destroy(Resource),
    Create(WindowNumber, Plan),
    Retitle(Resource, String),
    Paint(Resource, Frame),
}

struct Plan {
    title: String,
    position: Option<(i16, i16)>,
    pixels: IntSize,
    background: ColorU8,
}

struct Frame {
    layers: Vec<Arc<Scene>>,
    pixels: IntSize,
    background: ColorU8,
    view: Transform,
}

/// Runs until the connection ends.
pub fn run(server: &Server, shared: &SharedDesktop) {
    drop(serve(server, shared));
    server.hang_up();
}

fn serve(server: &Server, shared: &SharedDesktop) -> Fallible {
    let mut last_painted = 0;
    loop {
        let next = |desktop: &mut Desktop| {
            if server.is_gone() { Some(Task::Stop) } else { next_task(desktop, &mut last_painted) }
        };
        match shared.wait(Duration::from_secs(3600), next) {
            None => {}
            Some(Task::Stop) => return Ok(()),
            Some(Task::Destroy(resource)) => server.connection.destroy_window(resource)?.ignore_error(),
            Some(Task::Create(number, plan)) => {
                let resource = server.connection.generate_id()?;
                // The listener must know the window before its first event can come.
                if shared.change(|desktop| claim(desktop, number, resource)) {
                    create(server, resource, &plan)?;
                }
            }
            Some(Task::Retitle(resource, title)) => retitle(server, resource, &title)?,
            Some(Task::Paint(resource, frame)) => paint(server, resource, frame)?,
        }
        server.connection.flush()?;
    }
}

/// Quick tasks come first, and the windows take turns at being painted.
fn next_task(desktop: &mut Desktop, last_painted: &mut WindowNumber) -> Option<Task> {
    if let Some(resource) = desktop.doomed.pop() {
        return Some(Task::Destroy(resource));
    }
    for (&number, window) in &mut desktop.windows {
        match window.life {
            Life::Planned => {
                let (title, background) = (window.title.clone(), backdrop(window));
                let plan = Plan { title, position: window.position, pixels: window.pixels, background };
                return Some(Task::Create(number, plan));
            }
            Life::Shown(resource) if window.needs_title => {
                window.needs_title = false;
                return Some(Task::Retitle(resource, window.title.clone()));
            }
            Life::Shown(_) | Life::Closed => {}
        }
    }
    let stale = desktop.windows.iter_mut().filter_map(|(&number, window)| match window.life {
        Life::Shown(resource) if window.needs_paint => Some((number, resource, window)),
        _ => None,
    });
    let (number, resource, window) = stale.min_by_key(|&(number, ..)| (number <= *last_painted, number))?;
    (*last_painted, window.needs_paint) = (number, false);
    let (layers, background) = (window.layers.clone(), backdrop(window));
    Some(Task::Paint(resource, Frame { layers, pixels: window.pixels, background, view: window.view() }))
}

/// Says whether the window is still wanted.
fn claim(desktop: &mut Desktop, number: WindowNumber, resource: Resource) -> bool {
    let planned = desktop.windows.get_mut(&number).filter(|window| window.life == Life::Planned);
    planned.map(|window| window.life = Life::Shown(resource)).is_some()
}

/// The background as it looks over white, since a window is opaque.
fn backdrop(window: &Window) -> ColorU8 {
    let colour = window.page.background.premultiply();
    let [red, green, blue] =
        [colour.red(), colour.green(), colour.blue()].map(|it| it + (u8::MAX - colour.alpha()));
    ColorU8::from_rgba(red, green, blue, u8::MAX)
}

/// The screen's value for a colour.
fn encode(server: &Server, levels: [u8; 3]) -> u32 {
    let [red, green, blue] = levels.map(|level| u16::from(level) * 0x101);
    server.layout.encode((red, green, blue))
}

fn create(server: &Server, resource: Resource, plan: &Plan) -> Fallible {
    let Server { connection, screen, names, .. } = server;
    let Plan { position, pixels, background, .. } = *plan;
    let reports = EventMask::EXPOSURE
        | EventMask::STRUCTURE_NOTIFY
        | EventMask::KEY_PRESS
        | EventMask::BUTTON_PRESS
        | EventMask::BUTTON_RELEASE
        | EventMask::POINTER_MOTION;
    let attributes = CreateWindowAux::new()
        .background_pixel(encode(server, [background.red(), background.green(), background.blue()]))
        .bit_gravity(Gravity::NORTH_WEST)
        .event_mask(reports);
    let (x, y) = position.unwrap_or_default();
    connection.create_window(
        COPY_DEPTH_FROM_PARENT,
        resource,
        screen.root,
        x,
        y,
        pixels.width().try_into()?,
        pixels.height().try_into()?,
        0,
        WindowClass::INPUT_OUTPUT,
        COPY_FROM_PARENT,
        &attributes,
    )?;
    let replace = PropMode::REPLACE;
    connection.change_property32(
        replace,
        resource,
        names.WM_PROTOCOLS,
        AtomEnum::ATOM,
        &[names.WM_DELETE_WINDOW],
    )?;
    connection.change_property8(
        replace,
        resource,
        AtomEnum::WM_CLASS,
        AtomEnum::STRING,
        b"ronri\0Ronri\0",
    )?;
    WmHints { input: Some(true), ..WmHints::new() }.set(connection, resource)?;
    let position = position.map(|(x, y)| (WmSizeHintsSpecification::UserSpecified, x.into(), y.into()));
    WmSizeHints { position, ..WmSizeHints::new() }.set_normal_hints(connection, resource)?;
    retitle(server, resource, &plan.title)?;
    connection.map_window(resource)?;
    Ok(())
}

fn retitle(server: &Server, resource: Resource, title: &str) -> Fallible {
    let Server { connection, names, .. } = server;
    for property in [AtomEnum::WM_NAME.into(), names._NET_WM_NAME] {
        connection.change_property8(
            PropMode::REPLACE,
            resource,
            property,
            names.UTF8_STRING,
            title.as_bytes(),
        )?;
    }
    Ok(())
}

fn paint(server: &Server, resource: Resource, frame: Frame) -> Fallible {
    let Frame { layers, pixels, background, view } = frame;
    // The user can make a window of any size, so what lies far beyond the screen is left blank.
    let seen = |side: u32, screen: u16| side.min(u32::from(screen).max(8192));
    let (across, down) = (server.screen.width_in_pixels, server.screen.height_in_pixels);
    let size = IntSize::from_wh(seen(pixels.width(), across), seen(pixels.height(), down)).unwrap_or(pixels);
    if let Some(pixmap) = raster::paint(layers.iter().map(|it| &**it), size, background, view, &server.gone) {
        image(server, pixmap)?.put(&server.connection, resource, server.context, 0, 0)?;
    }
    Ok(())
}

fn image(server: &Server, pixmap: Pixmap) -> Fallible<Image<'static>> {
    let (width, height) = (pixmap.width().try_into()?, pixmap.height().try_into()?);
    let mut bytes = pixmap.take();
    for pixel in bytes.as_chunks_mut::<4>().0 {
        *pixel = encode(server, [pixel[0], pixel[1], pixel[2]]).to_le_bytes();
    }
    let depth = server.screen.root_depth;
    Ok(Image::new(
        width,
        height,
        ScanlinePad::Pad32,
        depth,
        BitsPerPixel::B32,
        ImageOrder::LsbFirst,
        bytes.into(),
    )?)
}
