#![no_main]

plc_fuzz::target!("lgbti", |bytes| plc_fuzz::frontend("lgbti", bytes));
