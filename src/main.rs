//! The `fpls-par` command.

fn main() -> std::process::ExitCode {
    fpls_par::cli::main()
}
