#![no_main]

plc_fuzz::target!("ggo", |bytes| plc_fuzz::frontend("ggo", bytes));
