//! The two examples, played as a user would.

use crate::display::{Display, eventually};
use crate::toplevel::Running;

fn start(display: &Display, example: &str) -> Running {
    Running(
        display.ronri().arg(format!("{}/examples/{example}", env!("CARGO_MANIFEST_DIR"))).spawn().unwrap(),
    )
}

fn quit(display: &Display, mut example: Running) {
    display.xdotool("key Escape");
    assert!(eventually(|| example.0.try_wait().unwrap()).success());
}

#[test]
fn the_map_is_completed_around_each_click() {
    let (pale_red, red, green) = ([0xf7, 0xcd, 0xc6], [0xe8, 0x60, 0x4c], [0x4c, 0xaf, 0x7d]);
    let (pale_yellow, size) = ([0xfb, 0xe9, 0xbb], (560, 612));
    let display = Display::start();
    let example = start(&display, "map_colouring.pl");
    let map = display.window("Four colours");
    let (brazil, argentina) = (|colour| (320, 180, colour), |colour| (170, 370, colour));
    display.await_pixels(&map, size, &[brazil(pale_red), argentina(pale_yellow)]);
    display.xdotool("mousemove 170 370 click 1");
    display.await_pixels(&map, size, &[brazil(pale_yellow), argentina(red)]);
    // Red is refused for a neighbour, and green is not.
    display.xdotool("mousemove 320 180 click 1 mousemove 438 517 click 1 mousemove 320 180 click 1");
    display.await_pixels(&map, size, &[brazil(green), argentina(red)]);
    display.xdotool("mousemove 170 370 click 3");
    display.await_pixels(&map, size, &[brazil(green), argentina(pale_red)]);
    quit(&display, example);
}

#[test]
fn the_diagnosis_shows_its_reasoning_in_a_second_window() {
    let (asking, found) = ([0xfd, 0xee, 0xb8], [0xcd, 0xee, 0xd4]);
    let display = Display::start();
    let example = start(&display, "shindan.pl");
    let (dialogue, reasoning) = (display.window("故障診断"), display.window("推論の過程"));
    let await_state = |colour, other| {
        display.await_pixels(&dialogue, (360, 440), &[(330, 85, colour)]);
        // The legend has a little of every colour.
        eventually(|| {
            display.photograph(&reasoning).filter(|it| it.count(colour) > 3000 && it.count(other) < 200)
        });
    };
    await_state(asking, found);
    display.xdotool(&format!("mousemove --window {dialogue} 180 197 click 1 key y"));
    await_state(found, asking);
    display.xdotool("key BackSpace BackSpace");
    await_state(asking, found);
    quit(&display, example);
}
