//! The `emcouple` command.

fn main() -> std::process::ExitCode {
    emcouple::main()
}
