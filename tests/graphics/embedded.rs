//! Windows of engines inside another program.

use crate::display::Display;
use crate::image::RED;
use ronri::{Access, Engine};

fn succeeds(engine: &mut Engine, goal: &str) -> bool {
    engine.query(goal).once().unwrap().is_some()
}

#[test]
fn each_engine_has_its_own_windows_which_end_with_it() {
    let display = Display::start();
    let [first, mut second] = [("one", 0), ("two", 200)].map(|(title, x)| {
        let mut engine = Engine::new().unwrap();
        let open =
            format!("window_open(fill(red, circle(50, 50, 40)), [title({title}), position({x}, 0)], _)");
        assert!(succeeds(&mut engine, &format!("setenv('DISPLAY', '{}'), {open}", display.name)));
        display.window(title);
        engine
    });
    drop(first);
    display.await_gone("one");
    display.await_pixels(&display.window("two"), (100, 100), &[(50, 50, RED)]);
    display.xdotool("mousemove 250 50 click 1");
    assert!(succeeds(
        &mut second,
        "findall(W, current_window(W), [W]), window_event(W, click(left, 50, 50, _))"
    ));
}

#[test]
fn access_and_memory_limits_hold() {
    let (display, folder) = (Display::start(), tempfile::tempdir().unwrap());
    let builder = Engine::builder().without(Access::Display).without(Access::Files).memory_limit(16 << 20);
    let mut engine = builder.build().unwrap();
    let open = format!("setenv('DISPLAY', '{}'), window_open([], [], _)", display.name);
    let save = format!("picture_save([], [], '{}')", folder.path().join("a.png").display());
    let measure = "length(L, 400), maplist(=(circle(1, 1, 1)), L), length(M, 400), maplist(=(L), M), picture_bounds(M, _)";
    for (goal, error) in [
        (&*open, "permission_error(access, resource, display)"),
        (&*save, "permission_error(access, resource, files)"),
        (measure, "resource_error(memory)"),
    ] {
        assert!(succeeds(&mut engine, &format!("catch(({goal}, fail), error({error}, _), true)")), "{goal}");
    }
}
