//! Real windows, with a mouse and a keyboard.

use crate::display::{Display, eventually};
use crate::image::{BLUE, Image, LIME, RED, WHITE};
use crate::toplevel::{Running, Toplevel};
use rustix::process::Signal;
use std::process::Stdio;

const DISC: &str = "named(disc(1), fill(red, circle(50, 50, 40)))";

/// Opens a window, which later queries find in the global variable that has the name of its title.
fn open(display: &Display, prolog: &mut Toplevel, title: &str, picture: &str, options: &str) -> String {
    prolog.run(&format!("window_open({picture}, [title({title}), {options}], W), nb_setval({title}, W)"));
    display.window(title)
}

/// The next event of any window other than a move, with that window's first title.
fn next_event(prolog: &mut Toplevel) -> String {
    prolog.ask("repeat, window_event(W, E), E \\= move(_, _, _), nb_current(Title, V), V == W, X = Title-E")
}

#[track_caller]
fn expect_events(prolog: &mut Toplevel, events: &[&str]) {
    for event in events {
        assert_eq!(next_event(prolog), *event);
    }
}

#[test]
fn two_windows_show_their_pictures_and_report_clicks_and_keys() {
    let display = Display::start();
    let mut prolog = Toplevel::start(&mut display.ronri());
    let square = "[named(四角, fill(blue, rectangle(20, 20, 60, 60))), text(10, 115, 論理)]";
    let one = open(&display, &mut prolog, "one", DISC, "size(200, 100), position(0, 0)");
    let two =
        open(&display, &mut prolog, "two", square, "size(120, 130), position(300, 0), background(lime)");
    display.await_pixels(&one, (200, 100), &[(50, 50, RED), (150, 50, WHITE)]);
    display.await_pixels(&two, (120, 130), &[(50, 50, BLUE), (5, 5, LIME)]);
    prolog.run(&format!("picture_save({square}, [size(120, 130), background(lime)], 'two.png')"));
    assert!(display.photograph(&two) == Some(Image::of_file(&prolog.file("two.png"))));

    display.xdotool("mousemove 52 48 click 1 mousemove 150 50 click 3 click 4 type aB");
    display.xdotool(
        "mousemove 330 40 mousedown 2 mousemove 310 10 mouseup 2 key ctrl+c shift+Tab Left Return space",
    );
    expect_events(
        &mut prolog,
        &[
            "one-click(left,52,48,disc(1))",
            "one-release(left,52,48,disc(1))",
            "one-click(right,150,50,none)",
            "one-release(right,150,50,none)",
            "one-scroll(up,150,50,none)",
            "one-key(a,[])",
            "one-key('B',[])",
            "two-click(middle,30,40,四角)",
            "two-release(middle,10,10,none)",
            "two-key(c,[control])",
            "two-key(tab,[shift])",
            "two-key(left,[])",
            "two-key(enter,[])",
            "two-key(space,[])",
        ],
    );

    // Waiting on one window leaves the events of the other, and a pattern passes over the rest.
    display.xdotool("mousemove 340 41 key x mousemove 60 61 key y");
    assert_eq!(prolog.ask("nb_getval(one, W), window_event(W, key(X, _))"), "y");
    assert_eq!(prolog.ask("window_event(_, X)"), "move(40,41,四角)");
    assert_eq!(prolog.ask("window_event(_, X, 60)"), "key(x,[])");
    assert_eq!(prolog.ask("window_event(_, X, 0) ; window_event(_, X, 0.05)"), "failed");

    prolog.run("nb_getval(one, W), window_draw(W, fill(blue, circle(150, 50, 40))), window_title(W, '窓 1')");
    display.await_pixels(&one, (200, 100), &[(50, 50, WHITE), (150, 50, BLUE)]);
    assert_eq!(display.window("窓 1"), one);
    prolog.run("nb_getval(one, W), window_add(W, fill(lime, circle(150, 50, 10)))");
    display.await_pixels(&one, (200, 100), &[(150, 50, LIME), (150, 30, BLUE)]);
    assert_eq!(prolog.ask("nb_getval(one, W), window_draw(W, [disc])"), "domain_error(picture,disc)");

    prolog.run("nb_getval(two, W), window_close(W), window_close(W), findall(V, current_window(V), [_])");
    display.await_gone("two");
    display.await_pixels(&one, (200, 100), &[(150, 50, LIME)]);
    assert_eq!(prolog.ask("nb_getval(two, W), window_draw(W, [])"), "existence_error(window,'$window'(2))");
    assert_eq!(prolog.errors(), "");
}

#[test]
fn keys_follow_the_layout_and_the_locks() {
    let display = Display::start();
    let mut prolog = Toplevel::start(&mut display.ronri());
    open(&display, &mut prolog, "one", "[]", "size(100, 100)");
    // By their codes: 38 is the A key, 87 is the 1 of the keypad, 47 is beside L, 108 is AltGr and 26 is E.
    display.xdotool("mousemove 50 50 key Caps_Lock 38 Caps_Lock 87 Num_Lock 87 Num_Lock F5 Prior");
    expect_events(
        &mut prolog,
        &["one-key('A',[])", "one-key(end,[])", "one-key('1',[])", "one-key(f5,[])", "one-key(page_up,[])"],
    );
    display.attempt("setxkbmap de").unwrap();
    display.xdotool("key 47 keydown 108 key 26 keyup 108");
    assert_eq!(
        prolog.ask("window_event(_, key(A, [])), window_event(_, key(B, [])), atom_concat(A, B, X)"),
        "'ö€'"
    );
}

#[test]
fn windows_are_served_while_prolog_computes_and_while_the_toplevel_waits() {
    let display = Display::start();
    let mut prolog = Toplevel::start(&mut display.ronri());
    let one = open(&display, &mut prolog, "one", DISC, "size(100, 100), fit(true)");
    display.xdotool(&format!("windowunmap --sync {one} windowmap --sync {one} windowsize {one} 300 200"));
    display.await_pixels(&one, (300, 200), &[(220, 100, RED), (60, 100, WHITE)]);

    prolog.begin("repeat, fail");
    display.xdotool(&format!("windowsize {one} 400 400"));
    display.await_pixels(&one, (400, 400), &[(350, 200, RED), (60, 60, WHITE)]);
    display.xdotool("mousemove 200 100 click 1");
    prolog.process.signal(Signal::INT);
    assert_eq!(prolog.answer(), "'$interrupt'");
    expect_events(&mut prolog, &["one-resize(400,400)", "one-click(left,50,25,disc(1))"]);
    assert_eq!(prolog.ask("nb_getval(one, W), window_size(W, Width, Height), X = Width/Height"), "400/400");
}

#[test]
fn an_interrupt_or_a_time_limit_ends_a_wait() {
    let display = Display::start();
    let mut prolog = Toplevel::start(&mut display.ronri());
    open(&display, &mut prolog, "one", DISC, "size(100, 100)");
    assert_eq!(prolog.ask("call_with_time_limit(0.05, window_event(_, close))"), "time_limit_exceeded");
    prolog.begin("window_event(_, close)");
    prolog.process.signal(Signal::INT);
    assert_eq!(prolog.answer(), "'$interrupt'");
}

#[test]
fn the_user_closes_a_window_through_the_window_manager() {
    let display = Display::start();
    let _manager = Running(
        display.tool("evilwm").args(["-fn", "fixed"]).stderr(Stdio::null()).spawn().expect("evilwm starts"),
    );
    eventually(|| display.attempt("xprop -root _NET_SUPPORTING_WM_CHECK").filter(|it| it.contains("0x")));
    let mut prolog = Toplevel::start(&mut display.ronri());
    let close = |title: &str| {
        let window = display.window(title);
        display.xdotool(&format!("mousemove --window {window} 50 50"));
        eventually(|| display.attempt("xdotool getwindowfocus").filter(|focus| *focus == window));
        display.xdotool("key ctrl+alt+Escape");
        display.await_gone(title);
    };
    open(&display, &mut prolog, "one", DISC, "position(300, 300)");
    close("one");
    // The program may draw until it has been told.
    prolog.run("nb_getval(one, W), \\+ current_window(W), window_draw(W, []), window_event(W, close)");
    assert_eq!(prolog.ask("nb_getval(one, W), window_event(W, _)"), "existence_error(window,'$window'(1))");
    assert_eq!(prolog.ask("window_event(_, _)"), "existence_error(window,any)");

    prolog.begin(&format!("picture_show({DISC}, [title(shown), position(20, 20)])"));
    close("shown");
    assert_eq!(prolog.answer(), "succeeded");
}

#[test]
fn a_lost_display_closes_its_windows_and_another_can_follow() {
    let (first, second) = (Display::start(), Display::with_depth(16));
    let mut prolog = Toplevel::start(&mut first.ronri());
    let one = open(&first, &mut prolog, "one", DISC, "position(0, 0)");
    open(&first, &mut prolog, "two", DISC, "position(200, 0)");
    first.xdotool(&format!("windowclose {one}"));
    expect_events(&mut prolog, &["one-close"]);
    drop(first);
    expect_events(&mut prolog, &["two-close"]);
    prolog.run(&format!("setenv('DISPLAY', '{}')", second.name));
    let three = open(&second, &mut prolog, "three", DISC, "size(100, 100)");
    second.await_pixels(&three, (100, 100), &[(50, 50, RED), (2, 2, WHITE)]);
}

#[test]
fn sizes_follow_the_screen() {
    let display = Display::start();
    let mut settings = display.tool("xprop");
    settings.args(["-root", "-f", "RESOURCE_MANAGER", "8s", "-set", "RESOURCE_MANAGER", "Xft.dpi: 192"]);
    assert!(settings.status().unwrap().success());
    let mut prolog = Toplevel::start(&mut display.ronri());
    let dense = open(&display, &mut prolog, "dense", DISC, "position(0, 0)");
    display.await_pixels(&dense, (200, 200), &[(170, 100, RED)]);
    display.xdotool("mousemove 170 100 click 1");
    expect_events(&mut prolog, &["dense-click(left,85,50,disc(1))"]);
    let huge = open(&display, &mut prolog, "huge", &format!("scale(1000, {DISC})"), "position(150, 0)");
    eventually(|| display.photograph(&huge).filter(|it| it.size == (720, 720) && it.at(400, 400) == RED));
}

#[test]
fn names_outlive_the_collection_of_atoms() {
    let display = Display::start();
    let mut prolog = Toplevel::start(&mut display.ronri());
    let churn = "forall(between(1, 20000, N), atomic_concat(other, N, _)), garbage_collect_atoms";
    prolog
        .run("atomic_concat(fresh, 7, Name), window_open(named(Name, circle(50, 50, 40)), [title(one)], _)");
    prolog.run(&format!("garbage_collect_atoms, {churn}"));
    display.window("one");
    // Once the later event of the other window has come, only the click holds the name.
    open(&display, &mut prolog, "two", "[]", "size(50, 50), position(200, 0)");
    display.xdotool("mousemove 50 50 click 1 mousemove 220 20 key a");
    prolog
        .run("nb_getval(two, W), window_event(W, key(a, _)), forall(current_window(V), window_draw(V, []))");
    prolog.run(&format!("garbage_collect_atoms, {churn}"));
    assert_eq!(prolog.ask("window_event(_, click(_, _, _, X))"), "fresh7");
}
