//! The `ronri` command.

fn main() {
    ronri::run_command()
}
