#![no_main]

plc_fuzz::target!("lpis", |bytes| plc_fuzz::frontend("lpis", bytes));
