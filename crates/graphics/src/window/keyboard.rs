//! From the code of a key to what it says, by the server's own layout.

use super::event::Event;
use super::server::{Fallible, Server};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, GetKeyboardMappingReply, KeyButMask, Keycode};
use xkeysym::Keysym;

const NUM_LOCK: KeyButMask = KeyButMask::MOD2;
const ALT_GRAPH: KeyButMask = KeyButMask::MOD5;
/// Where the symbols that AltGr gives start, among those of a key.
const ALT_GRAPH_COLUMN: u8 = 4;
const MODIFIERS: [(KeyButMask, &str); 4] = [
    (KeyButMask::MOD1, "alt"),
    (KeyButMask::CONTROL, "control"),
    (KeyButMask::SHIFT, "shift"),
    (KeyButMask::MOD4, "super"),
];

pub struct Keyboard {
    first: Keycode,
    mapping: GetKeyboardMappingReply,
}

impl Keyboard {
    pub fn of(server: &Server) -> Fallible<Keyboard> {
        let (first, last) = (server.connection.setup().min_keycode, server.connection.setup().max_keycode);
        Ok(Keyboard {
            first,
            mapping: server.connection.get_keyboard_mapping(first, last - first + 1)?.reply()?,
        })
    }

    fn symbol(&self, code: Keycode, column: u8) -> Option<Keysym> {
        let Keyboard { first, mapping } = self;
        let symbol = xkeysym::keysym(
            code.into(),
            column,
            (*first).into(),
            mapping.keysyms_per_keycode,
            &mapping.keysyms,
        );
        symbol.filter(|&it| it != Keysym::NoSymbol)
    }

    /// The event for a press, unless the key only modifies others.
    pub fn press(&self, code: Keycode, state: KeyButMask) -> Option<Event> {
        let is_alternative = state.contains(ALT_GRAPH) && self.symbol(code, ALT_GRAPH_COLUMN).is_some();
        let column = if is_alternative { ALT_GRAPH_COLUMN } else { 0 };
        let plain = self.symbol(code, column)?;
        let shifted = self.symbol(code, column + 1).unwrap_or(plain);
        let is_locked = state.contains(NUM_LOCK) && shifted.is_keypad_key()
            || state.contains(KeyButMask::LOCK) && plain.key_char().is_some_and(char::is_lowercase);
        let symbol = if state.contains(KeyButMask::SHIFT) == is_locked { plain } else { shifted };
        if plain.is_modifier_key() {
            return None;
        }
        let character = symbol.key_char().filter(|it| !it.is_control() && *it != ' ');
        // A character already shows whether Shift was down.
        let counts = |mask| state.contains(mask) && (mask != KeyButMask::SHIFT || character.is_none());
        let modifiers = MODIFIERS.iter().filter(|it| counts(it.0)).map(|it| it.1).collect();
        Some(Event::Key(character.map(String::from).or_else(|| name(symbol))?, modifiers))
    }
}

/// The name of a key that gives no visible character. Those of the keypad have the names of their twins.
fn name(symbol: Keysym) -> Option<String> {
    let name = symbol.name()?.trim_start_matches("XK_").trim_start_matches("KP_").to_lowercase();
    Some(match &*name {
        "return" => "enter".into(),
        "prior" => "page_up".into(),
        "next" => "page_down".into(),
        "iso_left_tab" => "tab".into(),
        _ => name,
    })
}
