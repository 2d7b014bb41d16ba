//! The `derivant` command.

fn main() -> std::process::ExitCode {
    derivant::cli::main()
}
