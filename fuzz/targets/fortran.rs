#![no_main]

plc_fuzz::target!("fortran", |bytes| plc_fuzz::frontend("fortran", bytes));
