//! A program's input, as the machine expects it.

use plc_frontend::decoder::Decoded;
use plc_vm::Console;

/// Runs `work` on the same streams, with the input decoded as a source is.
pub(crate) fn with_decoded_input<T>(
    console: &mut Console<'_>,
    work: impl FnOnce(&mut Console<'_>) -> T,
) -> T {
    work(&mut Console {
        input: &mut Decoded::new(&mut *console.input),
        output: &mut *console.output,
        errors: &mut *console.errors,
        line_buffered: console.line_buffered,
    })
}
