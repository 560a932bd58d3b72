fn main() -> Result<(), Box<dyn std::error::Error>> {
    plc_grammar::generate(plc_grammar::Nodes::Own)
}
