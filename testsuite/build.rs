#![expect(clippy::print_stdout, reason = "this is how a build script talks to cargo")]

/// The cases are embedded, and cargo cannot see that by itself.
fn main() {
    println!("cargo::rerun-if-changed=cases");
}
