//! The `netknit` command: flags in, text out.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
