#![no_main]

plc_fuzz::target!("pascal", |bytes| plc_fuzz::frontend("pascal", bytes));
