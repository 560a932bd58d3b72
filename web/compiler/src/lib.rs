//! The playground as a module of WebAssembly, which `web/site/compiler.js` loads.
//!
//! One buffer carries JSON both ways: the script asks for [`room`], writes a request there, and calls
//! [`answer`], which replaces it. That is too little to need a generator of bindings, whose command
//! would be one more tool to install, at one exact version.

#![expect(
    unsafe_code,
    reason = "linking by name is unsafe, though nothing here handles a pointer"
)]

use std::cell::RefCell;

use plc_playground::Playground;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static PLAYGROUND: RefCell<Playground> = RefCell::new(Playground::new(microseconds));
}

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Since 1970.
    safe fn milliseconds() -> f64;
    /// Takes the message of a panic, just before the module traps.
    safe fn panicked(text: *const u8, length: usize);
}

fn microseconds() -> u64 {
    (milliseconds() * 1000.0) as u64
}

#[unsafe(no_mangle)]
extern "C" fn start() {
    std::panic::set_hook(Box::new(|panic| {
        let text = panic.to_string();
        panicked(text.as_ptr(), text.len());
    }));
}

/// Gives the buffer this length, and keeps what it holds up to there.
#[unsafe(no_mangle)]
extern "C" fn room(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Gives the answer's length.
#[unsafe(no_mangle)]
extern "C" fn answer() -> usize {
    let request = serde_json::from_slice(&BUFFER.take()).map_err(|error| error.to_string());
    let answer = request
        .and_then(|request| PLAYGROUND.with_borrow_mut(|playground| playground.answer(request)));
    let json = serde_json::to_vec(&answer).expect("an answer has only strings for keys");
    let length = json.len();
    BUFFER.set(json);
    length
}
