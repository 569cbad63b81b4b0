//! The thread that files what the server reports.

use super::desktop::{Desktop, Resource, SharedDesktop, Window};
use super::event::Event;
use super::keyboard::Keyboard;
use super::server::{Fallible, Server};
use tiny_skia::IntSize;
use x11rb::connection::Connection;
use x11rb::protocol::Event as Report;

/// By the server's numbers, which start at 1. Turning a wheel presses and releases a button.
const BUTTONS: [&str; 9] = ["left", "middle", "right", "up", "down", "left", "right", "back", "forward"];
const WHEEL: std::ops::RangeInclusive<u8> = 4..=7;

/// Runs until the connection ends, which closes every window.
pub fn run(server: &Server, shared: &SharedDesktop) {
    drop(listen(server, shared));
    shared.change(|desktop| {
        server.hang_up();
        desktop.doomed.clear();
        let numbers: Vec<_> = desktop.windows.keys().copied().collect();
        numbers.into_iter().for_each(|number| desktop.close(number));
    });
}

fn listen(server: &Server, shared: &SharedDesktop) -> Fallible {
    let mut keyboard = Keyboard::of(server)?;
    loop {
        match server.connection.wait_for_event()? {
            Report::MappingNotify(_) => keyboard = Keyboard::of(server)?,
            report => shared.change(|desktop| file(server, &keyboard, desktop, report)),
        }
    }
}

fn file(server: &Server, keyboard: &Keyboard, desktop: &mut Desktop, report: Report) {
    let button = |number: u8| BUTTONS.get(usize::from(number).wrapping_sub(1)).copied();
    match report {
        Report::ButtonPress(it) => notice(desktop, it.event, |window| {
            let kind = if WHEEL.contains(&it.detail) { Event::Scroll } else { Event::Click };
            Some(kind(button(it.detail)?, window.spot(it.event_x, it.event_y)))
        }),
        Report::ButtonRelease(it) if !WHEEL.contains(&it.detail) => notice(desktop, it.event, |window| {
            Some(Event::Release(button(it.detail)?, window.spot(it.event_x, it.event_y)))
        }),
        Report::MotionNotify(it) => {
            notice(desktop, it.event, |window| Some(Event::Move(window.spot(it.event_x, it.event_y))));
        }
        Report::KeyPress(it) => notice(desktop, it.event, |_| keyboard.press(it.detail, it.state)),
        Report::Expose(it) if it.count == 0 => notice(desktop, it.window, |window| {
            window.needs_paint = true;
            None
        }),
        Report::ConfigureNotify(it) => notice(desktop, it.window, |window| {
            let pixels =
                IntSize::from_wh(it.width.into(), it.height.into()).filter(|&it| it != window.pixels)?;
            (window.pixels, window.needs_paint) = (pixels, true);
            let (width, height) = window.size();
            Some(Event::Resize(width, height))
        }),
        Report::ClientMessage(it)
            if (it.type_, it.data.as_data32()[0])
                == (server.names.WM_PROTOCOLS, server.names.WM_DELETE_WINDOW) =>
        {
            desktop.doomed.push(it.window);
            notice_closing(desktop, it.window);
        }
        Report::DestroyNotify(it) => notice_closing(desktop, it.window),
        // Errors are among these: they come of painting a window that has just gone.
        _ => {}
    }
}

/// Lets `react` see a window that is still open, and files the event that it gives.
fn notice(desktop: &mut Desktop, resource: Resource, react: impl FnOnce(&mut Window) -> Option<Event>) {
    if let Some((number, Some(event))) =
        desktop.shown(resource).map(|(number, window)| (number, react(window)))
    {
        desktop.file(number, event);
    }
}

fn notice_closing(desktop: &mut Desktop, resource: Resource) {
    if let Some((number, _)) = desktop.shown(resource) {
        desktop.close(number);
    }
}
