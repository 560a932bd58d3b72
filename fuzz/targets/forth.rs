#![no_main]

plc_fuzz::target!("forth", |bytes| plc_fuzz::frontend("forth", bytes));
