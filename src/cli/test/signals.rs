//! Ends a run in good order, whichever signal asks for it.
//!
//! Compilers run in process groups of their own, which a signal to plc does not reach. So a signal only
//! cancels the run, which then ends its children and removes its temporary folders.

use plc_vm::Interrupt;

pub(super) struct Watch {
    #[cfg(unix)]
    caught: unix::Caught,
}

impl Watch {
    pub(super) fn start(cancelled: &Interrupt) -> Self {
        let on_ctrl_c = cancelled.clone();
        // Without a handler, a signal still ends the process.
        let _ = ctrlc::set_handler(move || on_ctrl_c.cancel());
        Self {
            #[cfg(unix)]
            caught: unix::watch(cancelled.clone()),
        }
    }

    /// Whoever sent SIGTERM or SIGHUP expects the process to die of it.
    pub(super) fn obey(&self) {
        #[cfg(unix)]
        if let Some(&signal) = self.caught.get() {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    }
}

#[cfg(unix)]
mod unix {
    use std::ffi::c_int;
    use std::sync::{Arc, OnceLock};

    use plc_vm::Interrupt;
    use signal_hook::consts::{SIGHUP, SIGTERM};
    use signal_hook::iterator::Signals;

    pub(super) type Caught = Arc<OnceLock<c_int>>;

    pub(super) fn watch(cancelled: Interrupt) -> Caught {
        let caught = Caught::default();
        let first = caught.clone();
        let heeded = [SIGTERM, SIGHUP]
            .into_iter()
            .filter(|&signal| !is_ignored(signal));
        if let Ok(mut signals) = Signals::new(heeded) {
            std::thread::spawn(move || {
                for signal in &mut signals {
                    first.get_or_init(|| signal);
                    cancelled.cancel();
                }
            });
        }
        caught
    }

    /// As SIGHUP is under `nohup`, which is how a long run survives its terminal.
    #[expect(unsafe_code, reason = "no safe interface reads a signal's action")]
    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills that in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }
}
