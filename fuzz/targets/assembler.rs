#![no_main]

plc_fuzz::target!("vm", |bytes| plc_fuzz::assembler(bytes));
