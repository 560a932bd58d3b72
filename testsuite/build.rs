/// The cases are embedded, and cargo cannot see that by itself.
fn main() {
    println!("cargo::rerun-if-changed=cases");
    println!("cargo::rerun-if-changed=ladder");
}
